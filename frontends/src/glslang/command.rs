//! Runs glslang on the copies of a source.

use super::copies::{copied_file, copy_name, write_copies};
use super::messages;
use crate::clike::embedded_text;
use crate::clike::sources::{FileId, Sources};
use crate::clike::tool::{Tool, WorkFolder};
use crate::{Language, ReadOptions, Stage};
use planish_ir::{Environment, Error, Result, Version};
use std::ffi::OsString;
use std::path::PathBuf;

const GLSLANG: Tool = Tool {
    programs: &["glslang", "glslangValidator"],
    missing: "reading GLSL and HLSL needs `glslang` or `glslangValidator` on PATH",
    how_to_install: "install glslang (Debian: `apt install glslang-tools`), or the Vulkan SDK",
};

/// The oldest Vulkan for each version of SPIR-V that GLSL has features of, in order.
pub const TARGETS: [Environment; 5] = [
    Environment::VULKAN_1_0,
    Environment::VULKAN_1_1,
    Environment::VULKAN_1_1_SPIRV_1_4,
    Environment::VULKAN_1_2,
    Environment::VULKAN_1_3,
];

/// The oldest Vulkan that takes SPIR-V of this version.
fn vulkan_for(version: Version) -> Environment {
    TARGETS
        .into_iter()
        .find(|target| target.version() >= version)
        .unwrap_or(Environment::VULKAN_1_3)
}

/// glslang's words for what OpenGL allows and Vulkan does not.
const OPENGL_ONLY: [&str; 4] =
    ["non-opaque uniforms outside a block", "gl_VertexID", "gl_InstanceID", "atomic counter"];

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
        let folder = write_copies(sources, language)?;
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
        let vulkan = format!("vulkan1.{}", vulkan_for(version).vulkan_minor().unwrap_or(0));
        let spirv = format!("spirv{version}");
        let mut words =
            vec!["-V", "--amb", "--aml", "--target-env", &vulkan, "--target-env", &spirv];
        if self.language == Language::Hlsl {
            words.extend(["-e", self.entry()]);
        } else if self.entry() != "main" {
            words.extend(["-e", self.entry(), "--source-entrypoint", "main"]);
        }
        if self.options.as_written {
            words.push("-Od");
        }
        if self.options.is_library {
            words.push("--keep-uncalled");
        }
        if self.options.source_lines {
            words.push("-g");
        }
        let mut args: Vec<OsString> = words.into_iter().map(Into::into).collect();
        if self.language == Language::Hlsl
            && let Some(overloads) = bitcast_overloads(self.sources)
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

/// glslang folds `asuint` and `asint` of a constant as if it were a float, and `asfloat` as if it
/// were an integer. These overloads take the other cases away from it.
fn bitcast_overloads(sources: &Sources) -> Option<String> {
    let casts = [("uint", &["int", "uint"][..]), ("int", &["int", "uint"]), ("float", &["float"])];
    let mut text = String::new();
    for (to, from) in casts.into_iter().filter(|(to, _)| sources.mention(&format!("as{to}"))) {
        for from in from {
            for lanes in ["", "2", "3", "4"] {
                text +=
                    &format!("{to}{lanes} as{to}({from}{lanes} x) {{ return ({to}{lanes})x; }} ");
            }
        }
    }
    Some(text).filter(|text| !text.is_empty())
}
