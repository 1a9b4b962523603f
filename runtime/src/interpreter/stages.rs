//! Starts the invocations of each stage, and gathers their outputs.

use super::machine::{Invocation, Machine, State};
use crate::{Job, Lane, MOST_SCALARS, Place, Results, Stage, too_large, unsupported};
use planish_ir::Result;
use planish_ir::spirv::BuiltIn::{self, *};

/// The most invocations in a workgroup, and the most cells in all of them.
const MOST_INVOCATIONS: usize = 4096;
const MOST_GROUP_CELLS: usize = 1 << 26;

/// Of a compute shader, it runs the `workgroups` in their order.
pub fn run(
    machine: Machine,
    job: &Job,
    workgroups: impl Iterator<Item = [u32; 3]>,
) -> Result<Results> {
    let interface = machine.program.interface();
    let work = job.work(machine.program.interface().stage);
    let is_of_subgroup = |built_in| {
        (SubgroupSize..=SubgroupLocalInvocationId).contains(&built_in)
            || (SubgroupEqMask..=SubgroupLtMask).contains(&built_in)
    };
    for port in interface.inputs.iter().filter(|port| machine.program.used.contains(&port.variable))
    {
        if let Place::BuiltIn(built_in) = port.lane.place
            && is_of_subgroup(built_in)
        {
            return Err(unsupported(format!(
                "the interpreter has no subgroups, and so no `{built_in:?}`"
            )));
        }
    }
    if work.saturating_mul(interface.outputs.len() as u64) > MOST_SCALARS as u64 {
        return Err(too_large("the frame"));
    }
    let mut run = Run { machine, job, results: Results::default() };
    for port in &interface.outputs {
        run.results.outputs.insert(port.lane, vec![None; work as usize]);
    }
    if interface.stage == Stage::Fragment {
        run.results.outputs.insert(Lane::KEPT, vec![None; work as usize]);
    }
    match interface.stage {
        Stage::Compute { workgroup } => run.compute(workgroup, workgroups),
        Stage::Vertex => run.vertices(),
        Stage::Fragment => run.fragments(),
    }?;
    Ok(Results { memory: run.machine.memory.into_storage(), ..run.results })
}

/// Each point of a box, the first axis fastest.
pub fn points([width, height, depth]: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
}

struct Run<'r> {
    machine: Machine<'r>,
    job: &'r Job,
    results: Results,
}

impl Run<'_> {
    /// Gives an invocation its inputs. A built-in that `known` has no value for comes from the job.
    fn feed(
        &self,
        invocation: &mut Invocation,
        uv: [f64; 2],
        known: impl Fn(BuiltIn, usize) -> Option<f64>,
    ) {
        for port in &self.machine.program.interface().inputs {
            let value = match port.lane.place {
                Place::BuiltIn(built_in) => known(built_in, port.lane.component as usize),
                _ => None,
            };
            let bits = value.map(|value| port.scalar.bits_of(value));
            let bits = bits.or_else(|| Some(self.job.inputs.get(&port.lane)?.at(port, uv)));
            invocation.own.set(self.machine.code.variables[&port.variable] + port.cell, bits);
        }
    }

    fn gather(&mut self, invocation: &Invocation, index: usize) {
        let is_kept = invocation.state == State::Done && !invocation.is_helper;
        let outputs = self.machine.program.interface().outputs.iter().map(|port| {
            let cell = self.machine.code.variables[&port.variable] + port.cell;
            (port.lane, if is_kept { invocation.own.get(cell) } else { Some(0) })
        });
        for (lane, value) in outputs.chain([(Lane::KEPT, Some(is_kept.into()))]) {
            if let Some(values) = self.results.outputs.get_mut(&lane) {
                values[index] = value.filter(|_| invocation.state != State::Lost);
            }
        }
    }

    fn compute(&mut self, workgroup: [u32; 3], ids: impl Iterator<Item = [u32; 3]>) -> Result<()> {
        let count = workgroup.iter().fold(1usize, |all, &side| all.saturating_mul(side as usize));
        if count > MOST_INVOCATIONS
            || count.saturating_mul(self.machine.code.own.len()) > MOST_GROUP_CELLS
        {
            return Err(too_large("the workgroup"));
        }
        let mut group = vec![Invocation::default(); count];
        let groups = self.job.groups;
        for id in ids {
            self.machine.reset(&mut group);
            for ((index, local), invocation) in points(workgroup).enumerate().zip(&mut group) {
                self.feed(invocation, [0.0; 2], |built_in, axis| {
                    let of = |point: [u32; 3]| point.get(axis).copied().map(f64::from);
                    match built_in {
                        NumWorkgroups => of(groups),
                        WorkgroupId => of(id),
                        WorkgroupSize => of(workgroup),
                        LocalInvocationId => of(local),
                        GlobalInvocationId => Some(of(id)? * of(workgroup)? + of(local)?),
                        LocalInvocationIndex => Some(index as f64),
                        _ => None,
                    }
                });
            }
            self.machine.run(&mut group)?;
        }
        Ok(())
    }

    fn vertices(&mut self) -> Result<()> {
        let mut group = [Invocation::default()];
        for index in 0..self.job.vertices {
            self.machine.reset(&mut group);
            self.feed(&mut group[0], [index.into(), 0.0], |built_in, _| {
                (built_in == VertexIndex).then_some(index.into())
            });
            self.machine.run(&mut group)?;
            self.gather(&group[0], index as usize);
        }
        Ok(())
    }

    fn fragments(&mut self) -> Result<()> {
        let [width, height] = self.job.size;
        let mut quad = <[Invocation; 4]>::default();
        for [column, row, _] in points([width.div_ceil(2), height.div_ceil(2), 1]) {
            self.machine.reset(&mut quad);
            for ([right, down, _], invocation) in points([2, 2, 1]).zip(&mut quad) {
                let [x, y] = [2 * column + right, 2 * row + down];
                let is_helper = x >= width || y >= height;
                let centre = [f64::from(x) + 0.5, f64::from(y) + 0.5, 0.5, 1.0];
                invocation.pixel = [x, y];
                invocation.is_helper = is_helper;
                let uv = [centre[0] / f64::from(width), centre[1] / f64::from(height)];
                self.feed(invocation, uv, |built_in, axis| match built_in {
                    FragCoord => centre.get(axis).copied(),
                    HelperInvocation => Some(u8::from(is_helper).into()),
                    FrontFacing | SampleMask => Some(1.0),
                    SamplePosition => Some(0.5),
                    _ => None,
                });
            }
            self.machine.run(&mut quad)?;
            for invocation in
                quad.iter().filter(|one| one.pixel[0] < width && one.pixel[1] < height)
            {
                self.gather(
                    invocation,
                    (invocation.pixel[1] * width + invocation.pixel[0]) as usize,
                );
            }
        }
        Ok(())
    }
}
