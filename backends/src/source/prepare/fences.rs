//! Brings memory ordering into the forms that source has.
//!
//! GLSL and HLSL have fences, and atomics that are all relaxed, so an ordered atomic gets fences
//! around it. WGSL and MSL have only barriers that every invocation must reach. There a fence can
//! merge into a barrier beside it, and is otherwise refused.

use super::super::{SourceLanguage, lacks};
use planish_ir::spirv::{Decoration, MemorySemantics as Semantics, Scope, StorageClass};
use planish_ir::{Block, Builder, Module, Op, Props, Result, Subject, TypeKind, Value};

const ACQUIRES: Semantics =
    Semantics::ACQUIRE.union(Semantics::ACQUIRE_RELEASE).union(Semantics::SEQUENTIALLY_CONSISTENT);
const RELEASES: Semantics =
    Semantics::RELEASE.union(Semantics::ACQUIRE_RELEASE).union(Semantics::SEQUENTIALLY_CONSISTENT);

/// A barrier or a fence, whose operands are all constants.
#[derive(Clone, Copy)]
pub struct Barrier {
    /// Which invocations wait for each other. A fence has none.
    pub execution: Option<Scope>,
    memory: Scope,
    pub semantics: Semantics,
}

fn constant(m: &Module, operand: Value) -> Result<u32> {
    m.index_value(operand)
        .ok_or_else(|| lacks("a scope or memory semantics that a specialization constant sets"))
}

fn scope(m: &Module, operand: Value) -> Result<Scope> {
    Ok(Scope::from_u32(constant(m, operand)?).unwrap_or(Scope::Device))
}

fn semantics(m: &Module, operand: Value) -> Result<Semantics> {
    constant(m, operand).map(Semantics::from_bits_retain)
}

impl Barrier {
    pub fn of(m: &Module, inst: Value) -> Result<Option<Barrier>> {
        let (execution, memory, ordering) = match (m.op(inst), m.args(inst)) {
            (Op::ControlBarrier, &[execution, memory, ordering]) => {
                (Some(scope(m, execution)?), memory, ordering)
            }
            (Op::MemoryBarrier, &[memory, ordering]) => (None, memory, ordering),
            _ => return Ok(None),
        };
        Ok(Some(Barrier {
            execution,
            memory: scope(m, memory)?,
            semantics: semantics(m, ordering)?,
        }))
    }

    fn reaches_other_workgroups(self) -> bool {
        let is_wide =
            !matches!(self.memory, Scope::Workgroup | Scope::Subgroup | Scope::Invocation);
        is_wide && self.semantics.intersects(Semantics::UNIFORM_MEMORY | Semantics::IMAGE_MEMORY)
    }
}

pub fn lower(m: &mut Module, language: SourceLanguage) -> Result<()> {
    let mut blocks = Vec::new();
    let mut has_device_atomics = false;
    for &function in m.functions() {
        blocks.push(m.body(function));
        m.walk(m.body(function), &mut |inst| {
            blocks.extend(m.blocks(inst));
            if m.op(inst).is_atomic()
                && let Some(pointer) = m.pointer_operand(inst)
            {
                has_device_atomics |= m.class_of(pointer) != Some(StorageClass::Workgroup);
            }
        });
    }
    let is_coherent =
        m.all_decorations().any(|(_, decoration)| decoration.kind == Decoration::Coherent);
    let lowering = Lowering {
        language,
        shared: shared_memory(m),
        workgroups_communicate: has_device_atomics && is_coherent,
    };
    for block in blocks {
        lowering.block(m, block)?;
    }
    Ok(())
}

/// The classes of memory that the module has any of. A fence on another class orders nothing.
fn shared_memory(m: &Module) -> Semantics {
    let memory_of = |&global: &Value| {
        let Some(class) = m.class_of(global) else { return Semantics::empty() };
        let held = m.innermost_element(m.pointee_of(global));
        match (class, m.kind(held)) {
            (StorageClass::Workgroup, _) => Semantics::WORKGROUP_MEMORY,
            (StorageClass::StorageBuffer, _) => Semantics::UNIFORM_MEMORY,
            _ if m.has_decoration(Subject::Type(held), Decoration::BufferBlock) => {
                Semantics::UNIFORM_MEMORY
            }
            (_, TypeKind::Image(image)) if image.sampled != 1 => Semantics::IMAGE_MEMORY,
            _ => Semantics::empty(),
        }
    };
    m.globals().iter().map(memory_of).collect()
}

struct Lowering {
    language: SourceLanguage,
    shared: Semantics,
    /// Whether the shader has what it takes for one workgroup to read what another has written.
    workgroups_communicate: bool,
}

impl Lowering {
    fn has_fences(&self) -> bool {
        matches!(self.language, SourceLanguage::Glsl | SourceLanguage::Hlsl)
    }

    fn block(&self, m: &mut Module, block: Block) -> Result<()> {
        // The barriers and fences since the last instruction that may touch memory.
        let mut run = Vec::new();
        for inst in m.insts(block).collect::<Vec<_>>() {
            match Barrier::of(m, inst).map_err(|error| m.blame(inst, error))? {
                Some(mut barrier) => {
                    if barrier.execution.is_none() {
                        barrier.semantics &= self.shared;
                        if barrier.semantics.is_empty() || barrier.memory == Scope::Invocation {
                            m.remove(inst);
                            continue;
                        }
                        set_semantics(m, inst, barrier.semantics | Semantics::ACQUIRE_RELEASE);
                    }
                    run.push((inst, barrier));
                }
                None if m.op(inst).is(Props::PURE) => {}
                None => {
                    self.merge(m, &std::mem::take(&mut run))?;
                    if m.op(inst).is_atomic() {
                        self.atomic(m, inst).map_err(|error| m.blame(inst, error))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Merges the fences of a run into its barrier, in a language that has no fences.
    fn merge(&self, m: &mut Module, run: &[(Value, Barrier)]) -> Result<()> {
        if self.has_fences() {
            return Ok(());
        }
        let of_scope = |scope| run.iter().find(|(_, barrier)| barrier.execution == Some(scope));
        let mut host = of_scope(Scope::Workgroup).or(of_scope(Scope::Subgroup)).copied();
        for &(inst, fence) in run.iter().filter(|(_, fence)| fence.execution.is_none()) {
            let covers = |(_, barrier): &&mut (Value, Barrier)| {
                barrier.execution == Some(Scope::Workgroup) || fence.memory == Scope::Subgroup
            };
            let Some((host_inst, barrier)) = host.as_mut().filter(covers) else {
                return Err(m.blame(inst, lacks("a memory fence with no barrier beside it")));
            };
            if self.workgroups_communicate && fence.reaches_other_workgroups() {
                return Err(
                    m.blame(inst, lacks("a memory fence that orders writes for other workgroups"))
                );
            }
            barrier.semantics |= fence.semantics;
            set_semantics(m, *host_inst, barrier.semantics);
            m.remove(inst);
        }
        Ok(())
    }

    fn atomic(&self, m: &mut Module, inst: Value) -> Result<()> {
        let &[_, scope, ordering, ..] = m.args(inst) else { return Ok(()) };
        let ordering = semantics(m, ordering)?;
        let classes = ordering & self.shared;
        if !ordering.intersects(ACQUIRES | RELEASES) || classes.is_empty() {
            return Ok(());
        }
        if !self.has_fences() {
            return Err(lacks("an atomic that acquires or releases"));
        }
        let fence = [scope, m.u32((classes | Semantics::ACQUIRE_RELEASE).bits())];
        if ordering.intersects(RELEASES) {
            Builder::before(m, inst).effect(Op::MemoryBarrier, &fence);
        }
        if let Some(next) = m.after(inst).filter(|_| ordering.intersects(ACQUIRES)) {
            Builder::before(m, next).effect(Op::MemoryBarrier, &fence);
        }
        Ok(())
    }
}

fn set_semantics(m: &mut Module, barrier: Value, semantics: Semantics) {
    let constant = m.u32(semantics.bits());
    if let Some(operand) = m.args_mut(barrier).last_mut() {
        *operand = constant;
    }
}
