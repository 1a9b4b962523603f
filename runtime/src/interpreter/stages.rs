//! Starts the invocations of each stage, and gathers their outputs.

use super::machine::{Invocation, Machine, State};
use crate::{Job, Lane, MOST_SCALARS, Place, Results, Stage, too_large};
use planish_ir::Result;
use planish_ir::spirv::BuiltIn::{self, *};

/// The most invocations in a workgroup, and the most cells in all of them.
const MOST_INVOCATIONS: usize = 4096;
const MOST_GROUP_CELLS: usize = 1 << 26;

/// Of a compute shader, it runs the `workgroups` in their order. It gives the stage's outputs.
pub fn run(
    machine: &mut Machine,
    job: &Job,
    workgroups: impl Iterator<Item = [u32; 3]>,
) -> Result<Results> {
    let interface = machine.program.interface();
    let work = job.work(machine.program.interface().stage);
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
    Ok(run.results)
}

/// Each point of a box, the first axis fastest.
pub fn points([width, height, depth]: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
}

/// One word of a built-in that tells an invocation its place in its subgroup.
fn of_subgroup(built_in: BuiltIn, word: usize, lane: usize, size: usize) -> Option<f64> {
    let below = |count: usize| u128::MAX.unbounded_shr(128 - count as u32);
    let mask = match built_in {
        SubgroupSize => return Some(size as f64),
        SubgroupLocalInvocationId => return Some(lane as f64),
        SubgroupEqMask => 1 << lane,
        SubgroupLtMask => below(lane),
        SubgroupLeMask => below(lane + 1),
        SubgroupGtMask => below(size) & !below(lane + 1),
        SubgroupGeMask => below(size) & !below(lane),
        _ => return None,
    };
    Some(f64::from(mask.unbounded_shr(32 * word as u32) as u32))
}

struct Run<'m, 'r> {
    machine: &'m mut Machine<'r>,
    job: &'m Job,
    results: Results,
}

impl Run<'_, '_> {
    /// Gives an invocation its inputs. A built-in that `known` has no value for comes from the job.
    fn feed(
        &self,
        invocation: &mut Invocation,
        uv: [f64; 2],
        known: impl Fn(BuiltIn, usize) -> Option<f64>,
    ) {
        for port in &self.machine.program.interface().inputs {
            let value = match port.lane.place {
                Place::BuiltIn(built_in) => {
                    let component = port.lane.component as usize;
                    let size = self.machine.subgroup_size;
                    known(built_in, component)
                        .or_else(|| of_subgroup(built_in, component, invocation.lane, size))
                }
                _ => None,
            };
            let bits = value.map(|value| port.scalar.bits_of(value));
            let bits = bits.or_else(|| Some(self.job.inputs.get(&port.lane)?.at(port, uv)));
            invocation.own.set(self.machine.code.variables[&port.variable] + port.cell, bits);
        }
    }

    fn gather(&mut self, invocation: &Invocation, index: usize) {
        let is_kept = invocation.state == State::Done && !invocation.is_helper;
        let code = self.machine.code;
        let outputs = self.machine.program.interface().outputs.iter().map(|port| {
            let cell = code.variables[&port.variable] + port.cell;
            if is_kept {
                self.machine.note_output(invocation, cell);
            }
            (port.lane, if is_kept { invocation.own.get(cell) } else { Some(0) })
        });
        for (lane, value) in outputs.chain([(Lane::KEPT, Some(is_kept.into()))]) {
            if let Some(values) = self.results.outputs.get_mut(&lane) {
                values[index] = value.filter(|_| invocation.state != State::Lost);
            }
        }
    }

    fn compute(&mut self, workgroup: [u32; 3], ids: impl Iterator<Item = [u32; 3]>) -> Result<()> {
        let count = self.machine.program.invocations();
        // Invocations that never wait for each other can take turns with one set of cells.
        let at_once = if self.machine.code.has_meetings() { count } else { 1 };
        if count > MOST_INVOCATIONS
            || at_once.saturating_mul(self.machine.code.own.len()) > MOST_GROUP_CELLS
        {
            return Err(too_large("the workgroup"));
        }
        let mut group = vec![Invocation::default(); at_once];
        let mut locals: Vec<(usize, [u32; 3])> = points(workgroup).enumerate().collect();
        if at_once == 1 && self.machine.options().is_reversed {
            locals.reverse();
        }
        let groups = self.job.groups;
        let size = self.machine.subgroup_size;
        for place in ids {
            let id = [0, 1, 2].map(|axis| self.job.first_group[axis] + place[axis]);
            self.machine.start_group();
            for batch in locals.chunks(at_once) {
                for (&(index, local), invocation) in batch.iter().zip(&mut group) {
                    self.machine.reset(invocation, index % size);
                    self.feed(invocation, [0.0; 2], |built_in, axis| {
                        let of = |point: [u32; 3]| point.get(axis).copied().map(f64::from);
                        match built_in {
                            NumWorkgroups => of(groups),
                            WorkgroupId => of(id),
                            WorkgroupSize => of(workgroup),
                            LocalInvocationId => of(local),
                            GlobalInvocationId => Some(of(id)? * of(workgroup)? + of(local)?),
                            LocalInvocationIndex => Some(index as f64),
                            NumSubgroups => Some(count.div_ceil(size) as f64),
                            SubgroupId => Some((index / size) as f64),
                            _ => None,
                        }
                    });
                }
                self.machine.run(&mut group)?;
            }
        }
        Ok(())
    }

    fn vertices(&mut self) -> Result<()> {
        let mut group = [Invocation::default()];
        for index in 0..self.job.vertices {
            self.machine.start_group();
            self.machine.reset(&mut group[0], 0);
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
            self.machine.start_group();
            for ([right, down, _], invocation) in points([2, 2, 1]).zip(&mut quad) {
                self.machine.reset(invocation, (2 * down + right) as usize);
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
