//! Optimizes the stages of one pipeline together.
//!
//! The stages are put in order and [joined](join), and their uniforms are baked. Each boundary is then linked,
//! from the last to the first, so that a dead varying takes with it those that only fed it. Last, each stage goes
//! through the optimizer's pipeline on its own.

#[cfg(feature = "cli")]
pub(crate) mod draw;
mod join;

use crate::optimizer::{Optimizer, Output};
use crate::text::stage_name;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Error, ErrorKind, HashSet, Result, Splitter};
use planish_opt::guarded;
use planish_passes::{Uniforms, Varyings, link_stages};
use planish_spirv::Shader;

/// One stage of a pipeline, after [`Optimizer::link`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkedStage {
    /// Which stage it is.
    pub stage: ExecutionModel,
    /// The index of the shader that it came from.
    pub source: usize,
    /// The stage, which works only with the others of this pipeline.
    pub output: Output,
    /// What it handed to the next stage before linking. For the last stage, these are its own outputs.
    pub varyings_before: Varyings,
    /// What it hands on now.
    pub varyings_after: Varyings,
}

/// One entry point, alone in its shader.
#[derive(Clone)]
pub(crate) struct Stage {
    source: usize,
    shader: Shader,
}

impl Stage {
    fn model(&self) -> ExecutionModel {
        self.shader.module.entry_points[0].stage
    }
}

impl Optimizer {
    /// Optimizes shaders that have been [read](Optimizer::read) as the stages of one graphics pipeline. They may
    /// come in any order, and one may hold several stages. The results are in the pipeline's order.
    pub fn link(&self, shaders: Vec<Shader>) -> Result<Vec<LinkedStage>> {
        guarded(|| self.link_joined(joined_stages(shaders)?))
    }

    pub(crate) fn link_joined(&self, mut stages: Vec<Stage>) -> Result<Vec<LinkedStage>> {
        let optimizers = self.for_each_stage(&stages)?;
        bake(self.baked_uniforms(), &mut stages)?;
        let before: Vec<_> =
            stages.iter().map(|it| Varyings::written_by(&it.shader.module)).collect();
        for later in (1..stages.len()).rev() {
            let (earlier, rest) = stages.split_at_mut(later);
            let producer = &mut earlier[later - 1].shader.module;
            link_stages(producer, &mut rest[0].shader.module, self.settings())?;
        }
        let mut linked = Vec::new();
        for ((stage, optimizer), varyings_before) in stages.into_iter().zip(optimizers).zip(before)
        {
            let model = stage.model();
            let Stage { source, mut shader } = stage;
            let varyings_after = Varyings::written_by(&shader.module);
            let output =
                optimizer.run(&mut shader, &mut |_| {}).and_then(|_| optimizer.output(shader));
            let output = output.map_err(|error| in_stage(error, model))?;
            linked.push(LinkedStage {
                stage: model,
                source,
                output,
                varyings_before,
                varyings_after,
            });
        }
        Ok(linked)
    }

    /// An optimizer for each stage, which bakes nothing more. Each preshader gets a binding of its own that no
    /// stage has, since the stages share one layout.
    fn for_each_stage(&self, stages: &[Stage]) -> Result<Vec<Optimizer>> {
        let base = self.clone().already_baked();
        let Some(options) = self.settings().preshader else { return Ok(vec![base; stages.len()]) };
        let mut taken = HashSet::default();
        for m in stages.iter().map(|stage| &stage.shader.module) {
            taken.extend(m.globals().iter().filter_map(|&global| m.descriptor_slot(global)));
        }
        let in_set_zero = taken.iter().filter(|&&(set, _)| set == 0);
        let after_last = in_set_zero.map(|&(_, binding)| binding.saturating_add(1)).max();
        let [set, first] = options.chosen_binding().unwrap_or([0, after_last.unwrap_or(0)]);
        let mut all = Vec::new();
        for index in 0..stages.len() as u32 {
            let Some(binding) = first.checked_add(index).filter(|&it| !taken.contains(&(set, it)))
            else {
                let message = format!(
                    "the preshaders need {} free bindings from {set}:{first}",
                    stages.len()
                );
                let error = Error::new(ErrorKind::Target, message);
                return Err(error.with_help("give them another place with --preshader-binding"));
            };
            all.push(base.clone().preshader(options.binding(set, binding)));
        }
        Ok(all)
    }
}

fn in_stage(error: Error, stage: ExecutionModel) -> Error {
    let kind = error.kind();
    error.within(kind, format_args!("in the `{}` stage", stage_name(stage)))
}

/// The entry points in order, with what OpenGL would join by name at one place.
pub(crate) fn joined_stages(shaders: Vec<Shader>) -> Result<Vec<Stage>> {
    let mut stages = Vec::new();
    for (source, mut shader) in shaders.into_iter().enumerate() {
        shader.words = None;
        shader.module.resolve_aliases();
        match shader.module.entry_points.len() {
            0 => return Err(Error::input("a library is no stage of a pipeline")),
            1 => stages.push(Stage { source, shader }),
            _ => {
                let splitter = Splitter::new(&shader.module);
                for entry in &shader.module.entry_points {
                    let mut alone = Shader::new(splitter.module_of(entry));
                    alone.warnings.clone_from(&shader.warnings);
                    if shader.module.debug_info().is_some() {
                        alone.warnings.push("a stage that is split off keeps only the lines of rich debug information".into());
                    }
                    stages.push(Stage { source, shader: alone });
                }
            }
        }
    }
    stages.sort_by_key(|stage| position(stage.model()));
    require_pipeline(&stages)?;
    join::bindings(&mut stages);
    join::locations(&mut stages)?;
    keep_shared_warnings(&mut stages);
    Ok(stages)
}

fn position(stage: ExecutionModel) -> Option<u8> {
    use ExecutionModel::*;
    match stage {
        Vertex | TaskEXT | TaskNV => Some(0),
        TessellationControl | MeshEXT | MeshNV => Some(1),
        TessellationEvaluation => Some(2),
        Geometry => Some(3),
        Fragment => Some(4),
        _ => None,
    }
}

fn require_pipeline(stages: &[Stage]) -> Result<()> {
    use ExecutionModel::*;
    let help = "give each stage of one graphics pipeline once; `planish opt --entry` takes one out of a file";
    if stages.len() < 2 {
        return Err(Error::input("linking needs at least two stages").with_help(help));
    }
    for [earlier, later] in stages.array_windows() {
        let follows = matches!(
            (earlier.model(), later.model()),
            (Vertex, TessellationControl | Geometry | Fragment)
                | (TessellationControl, TessellationEvaluation)
                | (TessellationEvaluation, Geometry | Fragment)
                | (TaskEXT, MeshEXT)
                | (TaskNV, MeshNV)
                | (Geometry | MeshEXT | MeshNV, Fragment)
        );
        if !follows {
            let [earlier, later] = [earlier, later].map(|stage| stage_name(stage.model()));
            let message =
                format!("no pipeline has a `{later}` stage right after a `{earlier}` stage");
            return Err(Error::input(message).with_help(help));
        }
    }
    Ok(())
}

/// A specialization constant that any stage has is not missing.
fn keep_shared_warnings(stages: &mut [Stage]) {
    let all: Vec<Vec<String>> = stages.iter().map(|stage| stage.shader.warnings.clone()).collect();
    for stage in stages {
        stage.shader.warnings.retain(|warning| {
            !warning.starts_with(planish_opt::NO_SUCH_CONSTANT)
                || all.iter().all(|it| it.contains(warning))
        });
    }
}

/// A name is missing only if no stage has it.
fn bake(uniforms: &Uniforms, stages: &mut [Stage]) -> Result<()> {
    let mut missing = Vec::new();
    for stage in &mut *stages {
        let model = stage.model();
        let baking =
            uniforms.find_in(&stage.shader.module).map_err(|error| in_stage(error, model))?;
        baking.apply(&mut stage.shader.module).map_err(|error| in_stage(error, model))?;
        missing.push(baking.missing);
    }
    for (name, _) in &missing[0] {
        let lacks = missing.iter().filter_map(|own| own.iter().find(|(other, _)| other == name));
        let helps: Vec<&str> = lacks.filter_map(|(_, error)| error.help()).collect();
        if helps.len() == missing.len() {
            let suggestion = helps.iter().find(|help| help.ends_with('?'));
            let help = suggestion.unwrap_or(&"`planish reflect` lists the uniforms of each");
            return Err(Error::input(format!("no stage has a uniform `{name}`")).with_help(*help));
        }
    }
    Ok(())
}
