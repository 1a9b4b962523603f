//! Guards against what glslang's HLSL front end drops or gets wrong.

use super::command::Glslang;
use super::messages;
use crate::Stage;
use crate::clike::lexer::{Lexer, Token, texts};
use crate::clike::sources::Sources;
use planish_ir::{Error, Result};

const USE_SLANGC: &str = "remove it, or compile with --hlsl-compiler slangc";

/// The attributes that do not change what a shader computes or how it is bound.
const HINTS: [&str; 4] = ["shader", "rootsignature", "noinline", "forceinline"];

/// glslang's HLSL has no ray tracing and no mesh shading, and gives invalid SPIR-V for them.
pub fn refuse_recent_stage(stage: Stage) -> Result<()> {
    if stage.is_recent() {
        Err(Error::input(format!("glslang cannot compile HLSL for the stage {stage}"))
            .with_help("compile with --hlsl-compiler slangc"))
    } else {
        Ok(())
    }
}

/// Makes an error of glslang's warning that it has skipped an attribute, a layout or a register.
pub fn refuse_ignored_attributes(sources: &Sources, log: &str) -> Result<()> {
    for warning in messages::parse_warnings(sources, log) {
        // A warning reads `'subject' : reason`.
        let (subject, reason) = warning.text.split_once(" : ").unwrap_or(("", warning.text));
        let subject = subject.trim_matches('\'');
        let name = if reason.starts_with("unrecognized attribute") {
            subject.to_owned()
        } else if reason.starts_with("ignored") || reason.starts_with("ignoring unrecognized") {
            format!("{subject}(...)")
        } else {
            continue;
        };
        if !HINTS.contains(&&*name.to_lowercase()) {
            let error = Error::input(format!(
                "glslang ignores `{}` here",
                spelled(&warning, sources, &name)
            ));
            return Err(warning.locate(sources, error.with_help(USE_SLANGC)));
        }
    }
    Ok(())
}

/// glslang names an attribute without its namespace.
fn spelled(warning: &messages::Message, sources: &Sources, name: &str) -> String {
    let line = warning.source_line(sources).unwrap_or_default();
    let mut qualified = ["vk", "spv"].map(|namespace| format!("{namespace}::{name}")).into_iter();
    qualified.find(|qualified| line.contains(qualified)).unwrap_or(name.into())
}

/// glslang knows one name for `vk::builtin`, and skips any other without a word.
pub fn refuse_unknown_built_ins(glslang: &Glslang, stage: Stage) -> Result<()> {
    let sources = glslang.sources;
    if !sources.mention("builtin") {
        return Ok(());
    }
    let expanded = glslang.preprocess(stage)?;
    let tokens: Vec<Token> = Lexer::new(&expanded).code().collect();
    for window in tokens.windows(6) {
        if let ["vk", ":", ":", "builtin", "(", name] = texts(window)[..]
            && name != "\"PointSize\""
        {
            let error = Error::input(format!("glslang ignores `vk::builtin({name})`"))
                .with_help(USE_SLANGC);
            let written = sources.files().find_map(|(id, file)| Some((id, file.text.find(name)?)));
            return Err(match written {
                Some((file, start)) => sources.locate(error, file, start..start + name.len()),
                None => error,
            });
        }
    }
    Ok(())
}
