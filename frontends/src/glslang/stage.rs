//! Works out the stage of a source. As in glslc, a flag comes before `#pragma shader_stage`, and that
//! before the name of the file.

use super::command::Glslang;
use crate::Stage;
use crate::clike::lexer::{Lexeme, Lexer, texts};
use crate::clike::sources::{FileId, Sources};
use planish_ir::{Error, Result};

pub fn of(glslang: &Glslang) -> Result<Stage> {
    if let Some(stage) = glslang.options.stage {
        return Ok(stage);
    }
    if glslang.sources.mention("shader_stage") {
        // An `#if` may choose among pragmas. The stage that it is preprocessed as hardly matters.
        let provisional = guessed(glslang.sources).unwrap_or(Stage::Vertex);
        if let Some(stage) = by_pragma(&glslang.preprocess(provisional)?)? {
            return Ok(stage);
        }
    }
    guessed(glslang.sources)
}

fn by_pragma(text: &str) -> Result<Option<Stage>> {
    let mut found: Option<Stage> = None;
    for lexeme in Lexer::new(text) {
        if let Lexeme::Directive(tokens) = lexeme
            && let ["pragma", "shader_stage", "(", name, ")"] = texts(&tokens)[..]
        {
            let stage = match name {
                "intersect" => Stage::Intersection,
                "closest" => Stage::ClosestHit,
                "miss" => Stage::Miss,
                "callable" => Stage::Callable,
                _ => name.parse().map_err(|error: Error| {
                    error.clone().within(error.kind(), "#pragma shader_stage")
                })?,
            };
            if let Some(other) = found.replace(stage).filter(|&other| other != stage) {
                return Err(Error::input(format!(
                    "#pragma shader_stage says both {other} and {stage}"
                )));
            }
        }
    }
    Ok(found)
}

/// The stage that the file's name says, or that only one stage's source could have.
pub fn guessed(sources: &Sources) -> Result<Stage> {
    let main = sources.file(FileId::MAIN);
    main.path.as_deref().and_then(Stage::from_path).or_else(|| by_built_ins(&main.text)).ok_or_else(
        || {
            Error::input("the shader's stage is not known").with_help(
                "give --stage, or put the stage in the file's name, as in `blur.frag.glsl`",
            )
        },
    )
}

fn by_built_ins(source: &str) -> Option<Stage> {
    let has_any = |words: &[&str]| words.iter().any(|word| source.contains(word));
    if has_any(&["gl_in[", "EmitVertex", "gl_TessCoord", "mesh_shader"]) {
        return None;
    }
    let is_compute = has_any(&["local_size_x", "[numthreads"]);
    let is_fragment = has_any(&["gl_FragCoord", "gl_FragColor", "SV_Target", "SV_TARGET"]);
    match (is_compute, is_fragment, has_any(&["gl_Position"])) {
        (true, false, false) => Some(Stage::Compute),
        (false, true, false) => Some(Stage::Fragment),
        (false, false, true) => Some(Stage::Vertex),
        _ => None,
    }
}
