//! Runs glslang.
//!
//! Its search for headers is not glslc's, and it reads only UTF-8. So it gets a copy of each file, in
//! a temporary folder, with every `#include` changed to name the copy of the right header.

use super::{hlsl, messages};
use crate::clike::embedded_text;
use crate::clike::sources::{File, FileId, Sources};
use crate::clike::tool::{Tool, WorkFolder};
use crate::{Language, ReadOptions, Stage};
use planish_ir::{Error, Result, Version};
use std::ffi::OsString;
use std::path::PathBuf;

const GLSLANG: Tool = Tool {
    programs: &["glslang", "glslangValidator"],
    missing: "reading GLSL and HLSL needs `glslang` or `glslangValidator` on PATH",
    how_to_install: "install glslang (Debian: `apt install glslang-tools`), or the Vulkan SDK",
};

/// glslang's words for what OpenGL allows and Vulkan does not.
const OPENGL_ONLY: [&str; 4] =
    ["non-opaque uniforms outside a block", "gl_VertexID", "gl_InstanceID", "atomic counter"];

/// What an `#include` names in a copy, if its header was not found.
pub const MISSING_HEADER: &str = "planish-missing-header";

fn copy_name(file: FileId) -> String {
    format!("planish-copy-{}.src", file.0)
}

/// The file whose copy a text names first.
pub fn copied_file(sources: &Sources, text: &str) -> Option<FileId> {
    let (_, rest) = text.split_once("planish-copy-")?;
    let index = rest.split_once(".src")?.0.parse().ok()?;
    sources.files().nth(index).map(|(id, _)| id)
}

pub struct Glslang<'s> {
    pub sources: &'s Sources,
    pub language: Language,
    pub options: &'s ReadOptions,
    folder: WorkFolder,
}

pub struct Compiled {
    pub words: Vec<u32>,
    pub log: String,
    /// The headers that were included under these defines.
    pub includes: Vec<PathBuf>,
}

impl<'s> Glslang<'s> {
    pub fn new(sources: &'s Sources, language: Language, options: &'s ReadOptions) -> Result<Self> {
        let folder = WorkFolder::new()?;
        for (id, file) in sources.files() {
            let mut text = with_copied_headers(file);
            if language == Language::Glsl && id == FileId::MAIN {
                text = for_vulkan(&text);
            }
            folder.write(copy_name(id), &text)?;
        }
        Ok(Glslang { sources, language, options, folder })
    }

    fn has_includes(&self) -> bool {
        !self.sources.file(FileId::MAIN).includes.is_empty()
    }

    /// What preprocessing needs, and compiling too.
    fn common_arguments(&self, stage: Stage) -> Vec<OsString> {
        let mut args: Vec<OsString> = vec!["-S".into(), stage.to_string().into()];
        if self.language == Language::Hlsl {
            args.push("-D".into());
        } else if self.has_includes() {
            args.push("-P#extension GL_GOOGLE_include_directive : enable".into());
        }
        args.extend(
            self.options.defines.iter().map(|(name, value)| format!("-D{name}={value}").into()),
        );
        args.push(self.folder.path(copy_name(FileId::MAIN)).into());
        args
    }

    /// The text with its headers and macros expanded.
    pub fn preprocess(&self, stage: Stage) -> Result<String> {
        let mut args = self.common_arguments(stage);
        // glslang preprocesses only for OpenGL.
        args.extend(["-E", "-DVULKAN=100"].map(Into::into));
        let run = GLSLANG.run(&args)?;
        // That may make it object to an extension of Vulkan's, and go on.
        if !run.succeeded && run.stdout.trim().is_empty() {
            return Err(messages::first_error(self.sources, &run.stderr));
        }
        Ok(run.stdout)
    }

    pub fn compile(&self, stage: Stage, version: Version) -> Result<Compiled> {
        let mut args = self.common_arguments(stage);
        args.extend(self.compile_arguments(version));
        let mut run = GLSLANG.run(&args)?;
        if !run.succeeded
            && OPENGL_ONLY.iter().any(|sign| run.stdout.contains(sign) || run.stderr.contains(sign))
        {
            args.push("-R".into());
            run = GLSLANG.run(&args)?;
        }
        let log = run.stdout + &run.stderr;
        if self.language == Language::Hlsl && log.contains("Entry point not found") {
            let error = Error::input(format!("there is no function `{}`", self.entry()));
            return Err(error.with_help("name the entry point with --entry"));
        }
        if !run.succeeded {
            return Err(messages::first_error(self.sources, &log));
        }
        let mut words = self.folder.read_words("out.spv")?;
        if self.options.source_lines {
            words = embedded_text::restore(&words, self.sources, |name| {
                copied_file(self.sources, name)
            });
        }
        let rule = std::fs::read_to_string(self.folder.path("out.d")).unwrap_or_default();
        let included =
            self.sources.files().skip(1).filter(|&(id, _)| rule.contains(&copy_name(id)));
        let mut includes: Vec<PathBuf> =
            included.filter_map(|(_, file)| file.path.clone()).collect();
        includes.sort();
        Ok(Compiled { words, log, includes })
    }

    fn entry(&self) -> &str {
        self.options.entry.as_deref().unwrap_or("main")
    }

    fn compile_arguments(&self, version: Version) -> Vec<OsString> {
        let vulkan = match version {
            Version::V1_0 => "vulkan1.0",
            Version::V1_5 => "vulkan1.2",
            Version::V1_6 => "vulkan1.3",
            _ => "vulkan1.1",
        };
        let spirv = format!("spirv{version}");
        let mut words =
            vec!["-V", "--amb", "--aml", "--target-env", vulkan, "--target-env", &spirv];
        if self.language == Language::Hlsl {
            words.extend(["-e", self.entry()]);
        } else if self.entry() != "main" {
            words.extend(["-e", self.entry(), "--source-entrypoint", "main"]);
        }
        if self.options.as_written {
            words.push("-Od");
        }
        if self.options.source_lines {
            words.push("-g");
        }
        let mut args: Vec<OsString> = words.into_iter().map(Into::into).collect();
        if self.language == Language::Hlsl
            && let Some(overloads) = hlsl::bitcast_overloads(self.sources)
        {
            args.push(format!("-P{overloads}").into());
        }
        if self.has_includes() {
            args.extend(["--depfile".into(), self.folder.path("out.d").into()]);
        }
        args.extend(["-o".into(), self.folder.path("out.spv").into()]);
        args
    }
}

fn with_copied_headers(file: &File) -> String {
    let mut text = String::new();
    let mut done = 0;
    for include in &file.includes {
        let name = include.file.map_or(MISSING_HEADER.into(), copy_name);
        text.extend([&file.text[done..include.span.start], "\"", &name, "\""]);
        done = include.span.end;
    }
    // glslang wants the end of a line after an `#include`.
    text + &file.text[done..] + "\n"
}

/// Raises WebGL 2's `#version 300 es` to the first version that can be compiled for Vulkan.
fn for_vulkan(source: &str) -> String {
    let raise = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["#version", "300", "es", ..] => line.replacen("300", "310", 1),
        _ => line.to_owned(),
    };
    source.split_inclusive('\n').map(raise).collect()
}
