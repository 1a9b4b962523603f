//! GLSL and HLSL, through the glslang on `PATH`.

use crate::{Language, ReadOptions, Stage, text};
use planish_ir::{Error, ErrorKind, Result, Version};
use std::ffi::OsString;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

/// glslang's words for a uniform that is in no block, which OpenGL allows and Vulkan does not.
const OPENGL_ONLY: [&str; 4] =
    ["non-opaque uniforms outside a block", "gl_VertexID", "gl_InstanceID", "atomic counter"];

pub fn compile(
    source: &str,
    language: Language,
    path: Option<&Path>,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
    includes: &mut Vec<PathBuf>,
) -> Result<Vec<u32>> {
    let stage = options.stage.or(path.and_then(Stage::from_path)).or_else(|| stage_in(source));
    let stage = stage.ok_or_else(|| {
        Error::input("the shader's stage is not known")
            .with_help("give --stage, or put the stage in the file's name, as in `blur.frag.glsl`")
    })?;
    let mut args = arguments(language, stage, path, options);
    let text = if language == Language::Glsl { for_vulkan(source) } else { source.to_owned() };
    let mut outcome = run(&text, &args)?;
    if outcome.words.is_none() && OPENGL_ONLY.iter().any(|sign| outcome.log.contains(sign)) {
        args.push("-R".into());
        outcome = run(&text, &args)?;
    }
    let notes = outcome.log.lines().filter_map(|line| line.strip_prefix("WARNING: "));
    if language == Language::Hlsl && outcome.log.contains("Entry point not found") {
        let name = options.entry.as_deref().unwrap_or("main");
        let error = Error::input(format!("there is no function `{name}`"));
        return Err(error.with_help("name the entry point with --entry"));
    }
    warnings.extend(notes.map(|note| format!("glslang: {}", note.trim())));
    includes.extend(dependencies(&outcome.rule));
    let mut words = outcome.words.ok_or_else(|| explain(source, &outcome.log))?;
    if let (Some(path), true) = (path, options.source_lines) {
        name_the_file(&mut words, &path.to_string_lossy());
    }
    Ok(words)
}

/// The stage that a `#pragma shader_stage(...)` names, or that only one stage's source could have.
fn stage_in(source: &str) -> Option<Stage> {
    if let Some((_, rest)) = source.split_once("#pragma shader_stage(") {
        return rest.split(')').next()?.trim().parse().ok();
    }
    let signs = [
        (Stage::Compute, &["local_size_x", "[numthreads"][..]),
        (Stage::Fragment, &["gl_FragCoord", "gl_FragColor", "SV_Target", "SV_TARGET"]),
        (Stage::Vertex, &["gl_Position"]),
    ];
    let mut fitting =
        signs.iter().filter(|(_, words)| words.iter().any(|word| source.contains(word)));
    let others = ["gl_in[", "EmitVertex", "gl_TessCoord", "mesh_shader"];
    let is_clear = !others.iter().any(|word| source.contains(word));
    fitting.next().filter(|_| is_clear && fitting.next().is_none()).map(|&(stage, _)| stage)
}

/// Raises WebGL 2's `#version 300 es` to the first version that can be compiled for Vulkan.
fn for_vulkan(source: &str) -> String {
    let raise = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["#version", "300", "es", ..] => line.replacen("300", "310", 1),
        _ => line.to_owned(),
    };
    source.split_inclusive('\n').map(raise).collect()
}

fn arguments(
    language: Language,
    stage: Stage,
    path: Option<&Path>,
    options: &ReadOptions,
) -> Vec<OsString> {
    let version =
        options.version.unwrap_or(if stage.is_recent() { Version::V1_5 } else { Version::V1_3 });
    let vulkan = ["1.0", "1.1", "1.1", "1.1", "1.1", "1.2", "1.3"][usize::from(version.minor())];
    let fixed = format!(
        "--stdin -S {stage} -V --amb --aml --target-env vulkan{vulkan} --target-env spirv{version}"
    );
    let mut args: Vec<OsString> = fixed.split(' ').map(Into::into).collect();
    let entry = options.entry.as_deref().unwrap_or("main");
    match language {
        Language::Hlsl => args.extend(["-D", "-e", entry].map(Into::into)),
        _ if entry != "main" => {
            args.extend(["-e", entry, "--source-entrypoint", "main"].map(Into::into))
        }
        _ => {}
    }
    args.extend(options.as_written.then(|| "-Od".into()));
    args.extend(options.source_lines.then(|| "-g".into()));
    args.extend(options.defines.iter().map(|(name, value)| format!("-D{name}={value}").into()));
    // glslang searches the last folder first.
    let beside = path.and_then(Path::parent).map(|folder| Path::new(".").join(folder));
    for folder in options.includes.iter().rev().chain(&beside) {
        args.push([OsString::from("-I"), folder.into()].into_iter().collect());
    }
    args
}

struct Outcome {
    words: Option<Vec<u32>>,
    log: String,
    /// What the output depends on, as a rule for Make.
    rule: String,
}

/// The files after the output and the source, in a rule where `\` and `$` are escapes.
fn dependencies(rule: &str) -> Vec<PathBuf> {
    let (mut words, mut chars) = (vec![String::new()], rule.trim_end().chars());
    while let Some(next) = chars.next() {
        match (next, words.last_mut()) {
            ('\\' | '$', Some(word)) => word.extend(chars.next()),
            (' ', _) | (_, None) => words.push(String::new()),
            (_, Some(word)) => word.push(next),
        }
    }
    let tidy = |word: &String| {
        Path::new(word)
            .components()
            .skip_while(|part| *part == std::path::Component::CurDir)
            .collect()
    };
    words.iter().skip(2).map(tidy).collect()
}

fn run(source: &str, args: &[OsString]) -> Result<Outcome> {
    let attempt = |program: &str| -> io::Result<(Option<Vec<u8>>, String, String)> {
        let folder = tempfile::tempdir()?;
        let (mut input, output) = (tempfile::tempfile()?, folder.path().join("out.spv"));
        input.write_all(source.as_bytes())?;
        input.rewind()?;
        let (mut command, rule) = (Command::new(program), folder.path().join("out.d"));
        if source.contains("include") {
            command.arg("--depfile").arg(&rule);
        }
        let result = command.args(args).arg("-o").arg(&output).stdin(input).output()?;
        let log = String::from_utf8_lossy(&[result.stdout, result.stderr].concat()).into_owned();
        Ok((
            std::fs::read(output).ok().filter(|_| result.status.success()),
            log,
            std::fs::read_to_string(rule).unwrap_or_default(),
        ))
    };
    let is_missing = |error: &io::Error| error.kind() == io::ErrorKind::NotFound;
    let result = attempt("glslang")
        .or_else(|error| if is_missing(&error) { attempt("glslangValidator") } else { Err(error) });
    let (bytes, log, rule) = result.map_err(|error| match is_missing(&error) {
        true => Error::new(
            ErrorKind::Missing,
            "reading GLSL and HLSL needs `glslang` or `glslangValidator` on PATH",
        )
        .with_help("install glslang (Debian: `apt install glslang-tools`), or the Vulkan SDK"),
        false => Error::new(ErrorKind::Io, format!("cannot run glslang: {error}")),
    })?;
    Ok(Outcome { words: bytes.map(|bytes| crate::spirv::words(&bytes)).transpose()?, log, rule })
}

/// glslang's first error, which is `ERROR: file:line: message` where it has a place.
fn explain(source: &str, log: &str) -> Error {
    let Some(first) = log.lines().find_map(|line| line.strip_prefix("ERROR: ")) else {
        return Error::input(format!(
            "glslang failed: {}",
            log.trim().trim_start_matches("stdin").trim()
        ));
    };
    if first.contains("Recursion detected") {
        let cycle =
            log.lines().find_map(|line| line.split_once(" calling ")?.0.trim().split('(').next());
        return Error::recursion(format!(
            "`{}` calls itself, directly or through others",
            cycle.unwrap_or("a function")
        ));
    }
    let in_source = first.strip_prefix("0:").or(first.strip_prefix("stdin:"));
    let located = in_source.and_then(|rest| {
        let (line, message) = rest.split_once(':')?;
        let message = message.trim().trim_start_matches("'' :").trim();
        Some(Error::input(message).at(source, text::line_span(source, line.parse().ok()?)?))
    });
    located.unwrap_or_else(|| Error::input(first.trim()))
}

/// Gives the file its name in the `OpString` that says `stdin`, or nothing.
fn name_the_file(words: &mut Vec<u32>, name: &str) {
    let mut at = 5;
    while let Some(&first) = words.get(at).filter(|&&first| first >> 16 != 0) {
        let end = (at + (first >> 16) as usize).min(words.len());
        if first & 0xffff == rspirv::spirv::Op::String as u32 && end > at + 2 {
            let bytes = [name.as_bytes(), &[0; 4]].concat();
            let packed = bytes.as_chunks::<4>().0.iter().map(|&chunk| u32::from_le_bytes(chunk));
            words[at] = ((packed.len() as u32 + 2) << 16) | (first & 0xffff);
            words.splice(at + 2..end, packed);
            return;
        }
        at = end;
    }
}
