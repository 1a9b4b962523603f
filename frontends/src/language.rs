//! Tells a shader's language and stage from its name or its text.

use planish_ir::Error;
use planish_ir::spirv::ExecutionModel;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A language or a format that a shader can be read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A SPIR-V binary.
    Spirv,
    /// SPIR-V assembly.
    Assembly,
    /// WGSL, which naga compiles.
    Wgsl,
    /// GLSL, which glslang compiles.
    Glsl,
    /// HLSL, which the [chosen compiler](crate::HlslCompiler) compiles.
    Hlsl,
    /// Planish's IR as text.
    Ir,
    /// Slang, which slangc compiles.
    Slang,
    /// SPIR-V as a C array or a list of numbers.
    WordList,
}

/// Each language's file extension comes first among its names.
const LANGUAGES: [(&str, Language); 11] = [
    ("spv", Language::Spirv),
    ("spirv", Language::Spirv),
    ("spvasm", Language::Assembly),
    ("wgsl", Language::Wgsl),
    ("glsl", Language::Glsl),
    ("hlsl", Language::Hlsl),
    ("fx", Language::Hlsl),
    ("pir", Language::Ir),
    ("ir", Language::Ir),
    ("slang", Language::Slang),
    ("c", Language::WordList),
];

impl Language {
    /// The language that a file's extension stands for. A bare stage, as in `x.frag`, means GLSL.
    pub fn from_path(path: &Path) -> Option<Language> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        let is_stage = STAGES.iter().any(|(_, names)| names[0] == extension);
        // Most C files are not shaders, so a list of words is known only by its text.
        let named = extension.parse().ok().filter(|&language| language != Language::WordList);
        named.or(is_stage.then_some(Language::Glsl))
    }

    /// The language that a text looks like.
    pub(crate) fn from_text(text: &str) -> Option<Language> {
        let starts = |word| text.lines().any(|line| line.trim_start().starts_with(word));
        let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
        if starts("planish ") || starts("fn %") {
            Some(Language::Ir)
        } else if starts("OpCapability") {
            Some(Language::Assembly)
        } else if starts("#version") {
            Some(Language::Glsl)
        } else if has(&["@compute", "@fragment", "@vertex"]) {
            Some(Language::Wgsl)
        } else {
            has(&["SV_", "[numthreads"]).then_some(Language::Hlsl)
        }
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = LANGUAGES.iter().find(|(name, _)| *name == text).map(|&(_, language)| language);
        found.ok_or_else(|| {
            let error = Error::input(format!("`{text}` is no language that Planish reads"));
            error.with_help("use spv, spvasm, c, wgsl, glsl, hlsl, slang or ir")
        })
    }
}

/// A stage of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// A vertex shader.
    Vertex,
    /// A tessellation control shader, which HLSL calls a hull shader.
    TessControl,
    /// A tessellation evaluation shader, which HLSL calls a domain shader.
    TessEvaluation,
    /// A geometry shader.
    Geometry,
    /// A fragment shader, which HLSL calls a pixel shader.
    Fragment,
    /// A compute shader.
    Compute,
    /// A task shader, which HLSL calls an amplification shader.
    Task,
    /// A mesh shader.
    Mesh,
    /// The shader that starts rays.
    RayGeneration,
    /// The shader that tests a ray against procedural geometry.
    Intersection,
    /// The shader that accepts or ignores each hit of a ray.
    AnyHit,
    /// The shader that runs for the nearest hit of a ray.
    ClosestHit,
    /// The shader that runs for a ray that hits nothing.
    Miss,
    /// A shader that the other ray tracing stages call.
    Callable,
}

/// glslang's name for each stage comes first.
const STAGES: [(Stage, &[&str]); 14] = [
    (Stage::Vertex, &["vert", "vertex", "vs", "vsh"]),
    (Stage::TessControl, &["tesc", "tesscontrol", "hull", "hs"]),
    (Stage::TessEvaluation, &["tese", "tesseval", "domain", "ds"]),
    (Stage::Geometry, &["geom", "geometry", "gs"]),
    (Stage::Fragment, &["frag", "fragment", "pixel", "fs", "ps", "fsh"]),
    (Stage::Compute, &["comp", "compute", "cs"]),
    (Stage::Task, &["task"]),
    (Stage::Mesh, &["mesh"]),
    (Stage::RayGeneration, &["rgen", "raygen"]),
    (Stage::Intersection, &["rint"]),
    (Stage::AnyHit, &["rahit", "anyhit"]),
    (Stage::ClosestHit, &["rchit", "closesthit"]),
    (Stage::Miss, &["rmiss"]),
    (Stage::Callable, &["rcall"]),
];

impl Stage {
    /// The last stage in a file's name: `blur.frag`, `blur.frag.glsl`, `blur_ps.hlsl`.
    pub fn from_path(path: &Path) -> Option<Stage> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        name.rsplit(['.', '_', '-']).find_map(|part| part.parse().ok())
    }

    pub(crate) fn of_model(model: ExecutionModel) -> Option<Stage> {
        Some(match model {
            ExecutionModel::Vertex => Stage::Vertex,
            ExecutionModel::TessellationControl => Stage::TessControl,
            ExecutionModel::TessellationEvaluation => Stage::TessEvaluation,
            ExecutionModel::Geometry => Stage::Geometry,
            ExecutionModel::Fragment => Stage::Fragment,
            ExecutionModel::GLCompute => Stage::Compute,
            ExecutionModel::TaskEXT | ExecutionModel::TaskNV => Stage::Task,
            ExecutionModel::MeshEXT | ExecutionModel::MeshNV => Stage::Mesh,
            ExecutionModel::RayGenerationKHR => Stage::RayGeneration,
            ExecutionModel::IntersectionKHR => Stage::Intersection,
            ExecutionModel::AnyHitKHR => Stage::AnyHit,
            ExecutionModel::ClosestHitKHR => Stage::ClosestHit,
            ExecutionModel::MissKHR => Stage::Miss,
            ExecutionModel::CallableKHR => Stage::Callable,
            _ => return None,
        })
    }

    pub(crate) fn slang_name(self) -> &'static str {
        match self {
            Stage::Vertex => "vertex",
            Stage::TessControl => "hull",
            Stage::TessEvaluation => "domain",
            Stage::Geometry => "geometry",
            Stage::Fragment => "fragment",
            Stage::Compute => "compute",
            Stage::Task => "amplification",
            Stage::Mesh => "mesh",
            Stage::RayGeneration => "raygeneration",
            Stage::Intersection => "intersection",
            Stage::AnyHit => "anyhit",
            Stage::ClosestHit => "closesthit",
            Stage::Miss => "miss",
            Stage::Callable => "callable",
        }
    }

    /// Whether the stage needs SPIR-V 1.4 or later.
    pub(crate) fn is_recent(self) -> bool {
        self as u8 >= Stage::Task as u8
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(STAGES[*self as usize].1[0])
    }
}

impl FromStr for Stage {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = STAGES.iter().find(|(_, names)| names.contains(&text)).map(|&(stage, _)| stage);
        found.ok_or_else(|| {
            let names = STAGES.map(|(_, names)| names[0]).join(", ");
            Error::input(format!("`{text}` is no stage")).with_help(format!("use one of {names}"))
        })
    }
}
