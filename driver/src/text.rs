//! Words numbers and stages for people to read.

use planish_ir::spirv::ExecutionModel;

/// A number with its noun, as in `1 shader` and `2 shaders`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A number of bytes in binary units, as in `900 B` and `1.50 KiB`.
pub fn byte_size(bytes: u64) -> String {
    let mut amount = bytes as f64;
    let mut text = format!("{bytes} B");
    for unit in ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"] {
        if amount < 1024.0 {
            break;
        }
        amount /= 1024.0;
        text = format!("{amount:.2} {unit}");
    }
    text
}

/// A stage as GLSL's file names spell it, as in `frag`.
pub fn stage_name(stage: ExecutionModel) -> String {
    use ExecutionModel::*;
    let name = match stage {
        Vertex => "vert",
        TessellationControl => "tesc",
        TessellationEvaluation => "tese",
        Geometry => "geom",
        Fragment => "frag",
        GLCompute => "comp",
        TaskEXT | TaskNV => "task",
        MeshEXT | MeshNV => "mesh",
        RayGenerationKHR => "rgen",
        IntersectionKHR => "rint",
        AnyHitKHR => "rahit",
        ClosestHitKHR => "rchit",
        MissKHR => "rmiss",
        CallableKHR => "rcall",
        other => return format!("{other:?}").to_lowercase(),
    };
    name.into()
}
