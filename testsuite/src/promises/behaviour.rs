//! Runs a shader with probes that show what it does on the way to its results.
//!
//! One invocation cannot tell that a volatile read was dropped, nor that a conversion ran out of
//! range before a select threw its result away. So, as a sanitizer does, this adds code before each
//! such instruction. Each invocation keeps a hash of its volatile accesses and a flag for an operand
//! out of range, and adds them to a buffer of their own as it ends.

use crate::failure::{Check, Failure};
use crate::instructions;
use crate::job::{BUFFER, job_for};
use planish::ir::spirv::{Decoration as Kind, MemoryAccess, Scope, StorageClass};
use planish::ir::{Builder, Decoration, Module, Op, Scalar, ScalarKind, Subject, Type, Value};
use planish::runtime::{Binding, Data, Program, Specialization};
use planish::{Device, Shader};
use std::collections::BTreeMap;

const WORD: Scalar = Scalar { kind: ScalarKind::Uint, width: 32 };

/// The set of the probes' buffer, which no test uses.
const PROBE_SET: u32 = 31;

/// The words of a buffer or an image. An undefined one has no value.
type Words = Vec<Option<u32>>;

/// What a shader did in one run of the interpreter.
pub struct Behaviour {
    /// The buffer at set 0, binding 0, and each other buffer and image that it changed.
    memory: BTreeMap<Binding, Words>,
    /// The hash of its volatile and coherent accesses.
    accesses: Option<u32>,
    /// Whether an operand was out of range. An undefined one is not known to be.
    overshoots: bool,
}

fn words_of(data: &Data) -> Words {
    let offsets = (0..data.bytes.len()).step_by(4);
    offsets.map(|offset| data.get(offset, WORD).map(|bits| bits as u32)).collect()
}

impl Behaviour {
    fn of(module: &Module, input: &[u32], constants: &Specialization) -> planish::Result<Self> {
        let mut shader = Shader::new(module.clone());
        Probes::declare(&mut shader.module).place(&mut shader.module);
        let program = Program::new(&shader.module, &shader.module.entry_points[0], constants)?;
        let mut job = job_for(&program, input)?;
        let probe_buffer = Binding::at(PROBE_SET, 0);
        job.buffers.insert(probe_buffer, vec![0; 8]);
        let mut results = Device::interpreter().run(&shader, &program, &job)?.memory;
        let probed = results.remove(&probe_buffer).map_or(vec![Some(0); 2], |it| words_of(&it));

        let mut memory = BTreeMap::from([(BUFFER, input.iter().copied().map(Some).collect())]);
        for (binding, data) in results {
            let image = job.images.get(&binding).map(|image| image.bytes());
            let first = image.or(job.buffers.get(&binding).map(Vec::as_slice)).unwrap_or_default();
            let words = words_of(&data);
            if data.bytes != first || words.contains(&None) {
                memory.insert(binding, words);
            }
        }
        let overshoots = probed[1].is_some_and(|count| count > 0);
        Ok(Behaviour { memory, accesses: probed[0], overshoots })
    }

    /// What a program does before any pass has run. All of it must be defined.
    pub fn expected(
        module: &Module,
        input: &[u32],
        constants: &Specialization,
    ) -> Result<Self, Failure> {
        let behaviour =
            Self::of(module, input, constants).map_err(|it| Check::Defined.failure(it))?;
        if behaviour.overshoots {
            return Err(Check::Defined.failure("an operand is out of range"));
        }
        if behaviour.memory.values().any(|words| words.contains(&None)) {
            return Err(Check::Defined.failure("a result is undefined"));
        }
        Ok(behaviour)
    }

    /// The words that an [expected](Self::expected) run leaves at set 0, binding 0.
    pub fn output(&self) -> Vec<u32> {
        self.memory[&BUFFER].iter().flatten().copied().collect()
    }

    /// Fails unless `output` does the same.
    pub fn check(
        &self,
        output: &Module,
        input: &[u32],
        constants: &Specialization,
    ) -> Result<(), Failure> {
        let found = Self::of(output, input, constants).map_err(|it| Check::Runs.failure(it))?;
        if !found.memory.keys().eq(self.memory.keys()) {
            return Err(Check::Memory.failure("other buffers or images are changed"));
        }
        for (binding, expected) in &self.memory {
            let pairs = found.memory[binding].iter().zip(expected);
            if let Some((at, (found, expected))) = pairs.enumerate().find(|(_, (a, b))| a != b) {
                let show =
                    |word: &Option<u32>| word.map_or("undefined".into(), |it| format!("{it:#x}"));
                let slot = binding.slot;
                let message =
                    format!("word {at} of {slot} is {} and not {}", show(found), show(expected));
                return Err(Check::Memory.failure(message));
            }
        }
        if found.accesses != self.accesses {
            let message = "a volatile or coherent access is dropped, added or moved";
            return Err(Check::Accesses.failure(message));
        }
        if found.overshoots {
            let message =
                "a conversion, a shift or a bit field op runs with an operand out of range";
            return Err(Check::Guards.failure(message));
        }
        Ok(())
    }
}

/// The variables that the added code uses.
struct Probes {
    hash: Value,
    overshoots: Value,
    buffer: Value,
}

impl Probes {
    fn declare(m: &mut Module) -> Self {
        let [hash, overshoots] = [Type::U32, Type::BOOL].map(|ty| {
            let pointer = m.pointer(StorageClass::Private, ty);
            let zero = m.null(ty);
            m.add_global(Op::Global, pointer, &[zero])
        });
        let block = m.declare_struct();
        m.define_struct(block, vec![Type::U32; 2]);
        m.decorate(block, Decoration::new(Kind::Block, &[]));
        for member in 0..2 {
            m.set_decoration_word(Subject::Member(block, member), Kind::Offset, 4 * member);
        }
        let pointer = m.pointer(StorageClass::StorageBuffer, block);
        let buffer = m.add_global(Op::Global, pointer, &[]);
        m.set_decoration_word(buffer, Kind::DescriptorSet, PROBE_SET);
        m.set_decoration_word(buffer, Kind::Binding, 0);
        Probes { hash, overshoots, buffer }
    }

    fn place(&self, m: &mut Module) {
        m.resolve_aliases();
        let mut returns = Vec::new();
        m.walk(m.body(m.entry_points[0].function), &mut |inst| {
            if m.op(inst) == Op::Return {
                returns.push(inst);
            }
        });
        for inst in instructions(m) {
            let access = volatile_access(m, inst);
            let b = &mut Builder::before(m, inst);
            if let Some(access) = access {
                self.record_access(b, access);
            } else if let Some(is_out_of_range) = test_range(b, inst) {
                self.record_overshoot(b, is_out_of_range);
            }
        }
        for inst in returns {
            self.report(&mut Builder::before(m, inst));
        }
    }

    /// Each scalar is recorded by itself, since `scalarize` may access them one after another.
    fn record_access(&self, b: &mut Builder, access: VolatileAccess) {
        let [odd, code] = [0x0100_0193, access.code].map(|word| b.module.u32(word));
        let mut hash = b.op(Op::Load, &[self.hash]);
        for _ in 0..access.scalars {
            let spread = b.op(Op::IMul, &[hash, odd]);
            hash = b.op(Op::IAdd, &[spread, code]);
        }
        b.effect(Op::Store, &[self.hash, hash]);
    }

    fn record_overshoot(&self, b: &mut Builder, lanes: Value) {
        let is_vector = b.module.vector_len(b.module.ty(lanes)).is_some();
        let here = if is_vector { b.op(Op::Any, &[lanes]) } else { lanes };
        let earlier = b.op(Op::Load, &[self.overshoots]);
        let either = b.op(Op::Or, &[earlier, here]);
        b.effect(Op::Store, &[self.overshoots, either]);
    }

    fn report(&self, b: &mut Builder) {
        let [zero, one, device] = [0, 1, Scope::Device as u32].map(|word| b.module.u32(word));
        let hash = b.op(Op::Load, &[self.hash]);
        let overshoots = b.op(Op::Load, &[self.overshoots]);
        let count = b.op(Op::Select, &[overshoots, one, zero]);
        for (member, word) in [(zero, hash), (one, count)] {
            let pointer = b.op(Op::Access, &[self.buffer, member]);
            b.inst(Op::AtomicAdd, Type::U32, &[pointer, device, zero, word]);
        }
    }
}

/// An access that must stay as it is written.
struct VolatileAccess {
    /// A number for its op and its binding.
    code: u32,
    scalars: u32,
}

/// A 64-bit scalar counts as two, since a target that lacks it moves a pair of words.
fn count_scalars(m: &Module, ty: Type) -> u32 {
    let is_wide = m.shape(ty).is_some_and(|shape| shape.scalar.width == 64);
    let Some(count) = m.part_count(ty) else { return if is_wide { 2 } else { 1 } };
    (0..count).filter_map(|index| m.part_type(ty, index)).map(|it| count_scalars(m, it)).sum()
}

/// This does not ask the passes' own analysis, since that is among what is being tested.
fn volatile_access(m: &Module, inst: Value) -> Option<VolatileAccess> {
    let (place, moved, memory_operands) = if let Some(load) = m.as_load(inst) {
        (load.pointer, inst, load.memory_operands)
    } else if let Some(store) = m.as_store(inst) {
        (store.pointer, store.value, store.memory_operands)
    } else {
        let access = m.as_image_op(inst)?;
        (access.image, access.texel.unwrap_or(inst), &[][..])
    };
    // To load an image's handle touches none of its texels.
    if m.is_handle(m.ty(moved)) {
        return None;
    }
    let is_marked =
        |it: Subject| m.has_decoration(it, Kind::Volatile) || m.has_decoration(it, Kind::Coherent);
    let variable = m.variable_behind(place);
    let member = m.access_path(place).first().and_then(|&index| m.index_value(index));
    let is_volatile = is_marked(variable.into())
        || member.is_some_and(|member| is_marked(Subject::Member(m.pointee_of(variable), member)))
        || memory_operands
            .first()
            .is_some_and(|&it| m.word(it) & MemoryAccess::VOLATILE.bits() != 0);
    let binding = m.decoration_word(variable, Kind::Binding).unwrap_or(0);
    let code = binding << 16 | m.op(inst).index() as u32;
    is_volatile.then(|| VolatileAccess { code, scalars: count_scalars(m, m.ty(moved)) })
}

/// Builds a test of each lane of `inst` for an operand that it is not defined for.
fn test_range(b: &mut Builder, inst: Value) -> Option<Value> {
    let width = b.module.shape(b.module.ty(inst))?.scalar.width;
    let op = b.module.op(inst);
    match (op, &b.module.copy_args(inst)[..]) {
        (Op::Shl | Op::UShr | Op::SShr, &[_, amount]) => {
            let width = b.module.splat(b.module.ty(amount), width.into());
            Some(b.op(Op::UGe, &[amount, width]))
        }
        (Op::BitInsert | Op::SBitExtract | Op::UBitExtract, &[.., offset, count]) => {
            let width = b.module.splat(b.module.ty(offset), width.into());
            let starts_outside = b.op(Op::UGt, &[offset, width]);
            let room = b.op(Op::ISub, &[width, offset]);
            let ends_outside = b.op(Op::UGt, &[count, room]);
            Some(b.op(Op::Or, &[starts_outside, ends_outside]))
        }
        (Op::FToS | Op::FToU, &[float]) => {
            let ty = b.module.ty(float);
            let scalar = b.module.shape(ty)?.scalar;
            let span = 2f64.powi(width.into());
            let least = if op == Op::FToS { -span / 2.0 } else { 0.0 };
            let [least, end] =
                [least, least + span].map(|it| b.module.splat(ty, scalar.encode(it)));
            let whole = b.op(Op::Trunc, &[float]);
            let is_below = b.op(Op::FUnordLt, &[whole, least]);
            let is_above = b.op(Op::FGe, &[whole, end]);
            Some(b.op(Op::Or, &[is_below, is_above]))
        }
        _ => None,
    }
}
