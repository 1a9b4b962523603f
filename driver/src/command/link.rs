//! The files of `planish link`.

use crate::batch::overwrite::Outputs;
use crate::batch::{Input, preshader};
use crate::link::{LinkedStage, draw, joined_stages};
use crate::optimizer::{Optimizer, Output};
use crate::table::Table;
use crate::text::stage_name;
use crate::{Shader, files, guarded};
use planish_ir::Result;
use std::path::{Path, PathBuf};

pub use crate::link::draw::Drawing;

/// Links the stages, and draws them before and after if it `checks`.
pub fn link(
    optimizer: &Optimizer,
    shaders: Vec<Shader>,
    checks: bool,
) -> Result<(Vec<LinkedStage>, Option<Drawing>)> {
    guarded(|| {
        let stages = joined_stages(shaders)?;
        let originals = checks.then(|| stages.clone());
        let linked = optimizer.link_joined(stages)?;
        let drawing =
            originals.map(|before| draw::compare(optimizer, &before, &linked)).transpose()?;
        Ok((linked, drawing))
    })
}

/// Where each stage goes: `a.vert` and `a.vert.spv` to `a.vert.spv`, and a stage of `a.wgsl` to `a.wgsl.vert.spv`.
pub fn paths(folder: &Path, inputs: &[Input], stages: &[LinkedStage]) -> Vec<PathBuf> {
    let name = |stage: &LinkedStage| {
        let name = inputs[stage.source].relative_path();
        let is_binary = name.extension().is_some_and(|it| it.eq_ignore_ascii_case("spv"));
        if is_binary { name.with_extension("") } else { name.into() }
    };
    let path = |stage: &LinkedStage| {
        let mut path = folder.join(name(stage));
        if stages.iter().filter(|other| name(other) == name(stage)).count() > 1 {
            path.add_extension(stage_name(stage.stage));
        }
        path.with_added_extension("spv")
    };
    stages.iter().map(path).collect()
}

/// Where a shader and its preshader go. Its side outputs go beside it.
pub struct Files {
    /// The shader.
    pub shader: PathBuf,
    /// Its preshader, if it has one.
    pub preshader: PathBuf,
}

impl Files {
    /// The preshader goes in the folder `preshaders`, or else beside the shader.
    pub fn new(shader: PathBuf, preshaders: Option<&Path>) -> Files {
        let beside = shader.with_extension("pre.spv");
        let elsewhere = preshaders.zip(beside.file_name()).map(|(folder, name)| folder.join(name));
        Files { shader, preshader: elsewhere.unwrap_or(beside) }
    }

    /// Declares the files that [`Files::write`] writes.
    pub fn declare(&self, outputs: &mut Outputs, input: &Input, output: &Output) -> Result<()> {
        outputs.add(&format!("the output of {}", input.name()), Some(&self.shader))?;
        for side in &output.side_outputs {
            outputs.add("a side output", Some(self.shader.with_added_extension(side.suffix)))?;
        }
        match output.preshader {
            Some(_) => preshader::declare(outputs, &self.preshader, input),
            None => Ok(()),
        }
    }

    /// Writes the shader last.
    pub fn write(&self, output: &Output) -> Result<()> {
        if let Some(hoisted) = &output.preshader {
            preshader::write(&self.preshader, hoisted)?;
        }
        for side in &output.side_outputs {
            files::write(&self.shader.with_added_extension(side.suffix), &side.bytes)?;
        }
        files::write(&self.shader, &output.bytes())
    }
}

/// A table of the varyings at each boundary.
pub fn summary(stages: &[LinkedStage]) -> String {
    let mut table = Table::new(["varyings", "components", "after", "locations", "after"]);
    for [earlier, later] in stages.array_windows() {
        let LinkedStage { varyings_before: before, varyings_after: after, .. } = earlier;
        let boundary = format!("{} to {}", stage_name(earlier.stage), stage_name(later.stage));
        let counts = [before.components, after.components, before.locations, after.locations];
        table.row([boundary].into_iter().chain(counts.map(|count| count.to_string())));
    }
    table.to_string()
}
