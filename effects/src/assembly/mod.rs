//! Stage 4: orders the passes, compiles their shaders, and makes the list of commands.

mod order;
mod plan;
mod pool;

use crate::expansion::RenderGraph;
use crate::image::Image;
use crate::kernel::{Bind, Kernel, Linker, Work};
use crate::options::Options;
use crate::{Code, Result};
pub use plan::{Command, Plan};
use plan::{PlannedPass, PlannedProgram};
use planish_ir::HashMap;
use planish_runtime::{Binding, Preshader, Program};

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
    let passes = order::sorted(&graph.passes)?;
    let mut images = graph.textures.iter().map(Image::of).collect::<Result<Vec<_>>>()?;
    let mut linker = Linker::new(options, graph.size, &mut images);
    let mut kernels =
        passes.into_iter().map(|pass| linker.link(pass)).collect::<Result<Vec<_>>>()?;
    let Linker { mut optimizer, warnings, .. } = linker;
    if options.optimizes {
        order::drop_unread(&mut kernels, graph.render);
        kernels = order::merged(kernels, graph.render, &images, &mut optimizer)?;
        for kernel in &mut kernels {
            optimizer.optimize(&mut kernel.module, kernel.bindings.len() as u32)?;
        }
        order::drop_unread(&mut kernels, graph.render);
    }
    let (textures, pool) = pool::allocate(&graph, &kernels, &images, options.pools);
    let mut plan = Plan {
        size: graph.size,
        passes: Vec::new(),
        programs: Vec::new(),
        textures,
        images: pool,
        commands: vec![Command::SetGlobal],
        render: graph.render,
        warnings: [graph.warnings, warnings].concat(),
    };
    let mut programs_by_words = HashMap::default();
    for kernel in kernels {
        let program = plan.intern(program(&kernel)?, &mut programs_by_words);
        plan.add_pass(kernel, program, &images);
    }
    Ok(plan)
}

impl Plan {
    /// The index of a program equal to `program`, which is added if there is none. Programs with the
    /// same SPIR-V may still differ in their uniforms or their preshaders.
    fn intern(
        &mut self,
        program: PlannedProgram,
        by_words: &mut HashMap<Vec<u32>, Vec<usize>>,
    ) -> usize {
        let preshader_text = |program: &PlannedProgram| {
            let preshader = program.preshader.as_ref()?;
            Some(planish_ir::text::print(preshader.program().module()))
        };
        let candidates = by_words.entry(program.words.clone()).or_default();
        for &index in candidates.iter() {
            let known = &self.programs[index];
            if known.tables == program.tables && preshader_text(known) == preshader_text(&program) {
                return index;
            }
        }
        let index = self.programs.len();
        self.programs.push(program);
        candidates.push(index);
        index
    }

    /// Appends the commands that bind a kernel's resources and run it.
    fn add_pass(&mut self, kernel: Kernel, program: usize, images: &[Image]) {
        self.commands.push(Command::BindProgram { program });
        for (unit, bind) in kernel.used() {
            match *bind {
                Bind::Texture(read, sampler) => {
                    self.commands.push(Command::BindTexture { unit, read });
                    self.commands.push(Command::BindSampler { unit, sampler });
                }
                Bind::Sampler(sampler) => {
                    self.commands.push(Command::BindSampler { unit, sampler })
                }
                Bind::Output(texture) => self.commands.push(Command::BindStorage { unit, texture }),
                Bind::Uniforms(_) => {}
            }
        }
        // What an image of the pool held before must never show.
        if !kernel.covers(images) {
            for &texture in &kernel.outputs {
                self.commands.push(Command::Clear { texture, colour: images[texture.0].clear });
            }
        }
        match kernel.work {
            Work::Draw(viewport) => {
                for &texture in &kernel.outputs {
                    self.commands.push(Command::BindTarget { texture });
                }
                self.commands.push(Command::Draw { viewport });
            }
            Work::Dispatch(workgroups) => self.commands.push(Command::Dispatch { workgroups }),
        }
        self.passes.push(PlannedPass {
            inputs: kernel.reads(),
            merged: kernel.passes,
            program,
            outputs: kernel.outputs,
        });
    }
}

/// Reflects and encodes a kernel's shader, and keeps the tables of uniforms that it or its
/// preshader reads.
fn program(kernel: &Kernel) -> Result<PlannedProgram> {
    let mut module = kernel.module.clone();
    let mut preshader = None;
    let mut preshader_operations = 0;
    if let Some(hoisted) = module.preshader.take() {
        preshader_operations = hoisted.operation_count();
        preshader = Some(Preshader::new(&hoisted)?).filter(|found| found.binding().is_some());
    }
    let program = Program::new(&module, &module.entry_points[0], &Default::default())?;
    let resources =
        program.interface().used_resources().chain(preshader.iter().flat_map(Preshader::inputs));
    let read_slots: Vec<_> = resources.map(|resource| resource.slot).collect();
    let mut tables = Vec::new();
    for (binding, bind) in kernel.bindings.iter().enumerate() {
        if let Bind::Uniforms(words) = bind
            && read_slots.contains(&Binding::at(0, binding as u32).slot)
        {
            tables.push((binding, words.clone()));
        }
    }
    Ok(PlannedProgram {
        operations: module.operation_count(),
        preshader_operations,
        words: planish_spirv::write(module)?,
        program,
        tables,
        preshader,
    })
}
