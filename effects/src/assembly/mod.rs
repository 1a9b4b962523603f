//! Stage 4: orders the passes, compiles their shaders, and makes the list of commands.

pub mod limits;
mod order;
mod plan;
mod pool;

use crate::expansion::RenderGraph;
use crate::kernel::{Bind, Kernel, Linker, Work};
use crate::{Code, Result};
pub use plan::{Command, Plan};
use plan::{PlannedPass, PlannedProgram};
use planish_ir::HashMap;
use planish_runtime::{Format, Preshader, Program};

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub optimizes: bool,
    pub pools: bool,
    pub has_compute: bool,
    pub fast_math: bool,
}

/// A texture that has been found fit.
#[derive(Clone, Copy, Debug)]
pub struct Image {
    pub size: [u32; 2],
    pub format: Format,
    pub clear: [f32; 4],
    /// Whether no definition gives its format.
    pub is_implicit: bool,
}

pub fn assemble(graph: RenderGraph, source: &str, options: Options) -> Result<Plan> {
    for (index, write) in graph.surfaces.iter().enumerate() {
        if graph.surfaces[..index].iter().any(|earlier| earlier.surface == write.surface) {
            let error = Code::SurfaceMultiwrite
                .error(format!("`{}` is written twice in one frame", write.surface));
            return Err(error
                .help("write another surface, or keep the chain in a variable until it is done")
                .at(source, &write.span));
        }
    }
    let (passes, mut images) = (
        order::sorted(&graph.passes)?,
        graph.textures.iter().map(limits::image).collect::<Result<Vec<_>>>()?,
    );
    let mut linker = Linker::new(options, graph.size, &mut images);
    let mut kernels =
        passes.into_iter().map(|pass| linker.link(pass)).collect::<Result<Vec<_>>>()?;
    let Linker { mut polisher, warnings, .. } = linker;
    if options.optimizes {
        order::drop_unread(&mut kernels, graph.render);
        kernels = order::merged(kernels, graph.render, &images, &mut polisher)?;
        kernels.iter_mut().try_for_each(|kernel| polisher.finish(kernel))?;
        order::drop_unread(&mut kernels, graph.render);
    }
    let (textures, pool) = pool::allocate(&graph, &kernels, &images, options.pools);
    let (passes, programs, warnings) =
        (Vec::new(), Vec::new(), [graph.warnings, warnings].concat());
    let mut plan = Plan {
        size: graph.size,
        passes,
        programs,
        textures,
        images: pool,
        commands: vec![Command::SetGlobal],
        render: graph.render,
        warnings,
    };
    let mut known = HashMap::default();
    kernels.into_iter().try_for_each(|kernel| plan.add(kernel, &images, &mut known))?;
    Ok(plan)
}

impl Plan {
    /// `known` has the programs that have each SPIR-V.
    fn add(
        &mut self,
        kernel: Kernel,
        images: &[Image],
        known: &mut HashMap<Vec<u32>, Vec<usize>>,
    ) -> Result<()> {
        let made = program(&kernel)?;
        let alike = known.entry(made.words.clone()).or_default();
        let code = |program: &PlannedProgram| {
            program
                .preshader
                .as_ref()
                .map(|preshader| planish_ir::text::print(preshader.program().module()))
        };
        let same = alike.iter().copied().find(|&index| {
            self.programs[index].tables == made.tables && code(&self.programs[index]) == code(&made)
        });
        let program = same.unwrap_or_else(|| {
            self.programs.push(made);
            *alike.push_mut(self.programs.len() - 1)
        });
        self.commands.push(Command::BindProgram { program });
        for (unit, bind) in kernel.used() {
            match *bind {
                Bind::Texture(read, sampler) => self.commands.extend([
                    Command::BindTexture { unit, read },
                    Command::BindSampler { unit, sampler },
                ]),
                Bind::Sampler(sampler) => {
                    self.commands.push(Command::BindSampler { unit, sampler })
                }
                Bind::Output(texture) => self.commands.push(Command::BindStorage { unit, texture }),
                Bind::Uniforms(_) => {}
            }
        }
        // What an image of the pool held before must never show.
        let bare = kernel.outputs.iter().filter(|_| !kernel.covers(images));
        self.commands.extend(
            bare.map(|&texture| Command::Clear { texture, colour: images[texture.0].clear }),
        );
        match kernel.work {
            Work::Draw(viewport) => self.commands.extend(
                kernel
                    .outputs
                    .iter()
                    .map(|&texture| Command::BindTarget { texture })
                    .chain([Command::Draw { viewport }]),
            ),
            Work::Dispatch(workgroups) => self.commands.push(Command::Dispatch { workgroups }),
        }
        self.passes.push(PlannedPass {
            inputs: kernel.reads(),
            merged: kernel.passes,
            program,
            outputs: kernel.outputs,
        });
        Ok(())
    }
}

fn program(kernel: &Kernel) -> Result<PlannedProgram> {
    let mut module = kernel.module.clone();
    let first = module.preshader.take();
    let preshader = first
        .as_deref()
        .map(Preshader::new)
        .transpose()?
        .filter(|preshader| preshader.binding().is_some());
    let program = Program::new(&module, &module.entry_points[0], &Default::default())?;
    let resources =
        program.interface().used_resources().chain(preshader.iter().flat_map(Preshader::inputs));
    let slots: Vec<_> = resources.map(|resource| resource.slot).collect();
    let is_read = |&(binding, _): &(usize, _)| {
        slots.contains(&planish_runtime::Binding::at(0, binding as u32).slot)
    };
    let tables = kernel.bindings.iter().enumerate().filter_map(|(binding, bind)| {
        if let Bind::Uniforms(words) = bind { Some((binding, words.clone())) } else { None }
    });
    let tables = tables.filter(is_read).collect();
    let (operations, preshader_operations) =
        (module.operation_count(), first.map_or(0, |first| first.operation_count()));
    Ok(PlannedProgram {
        operations,
        preshader_operations,
        words: planish_spirv::write(module)?,
        program,
        tables,
        preshader,
    })
}
