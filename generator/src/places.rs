//! Generates pointers into variables and into the buffer, and the loads and stores through them.

use super::declarations::SINK_WORDS;
use super::{Feature, Floats, Generator, Subset};
use planish_ir::spirv::MemoryAccess;
use planish_ir::{Flags, Op, ScalarKind, Type, Value};

impl Generator {
    pub fn held(&self, pointer: Value) -> Type {
        self.m.pointee(self.m.ty(pointer)).expect("it is a pointer").1
    }

    /// Whether `part` is `whole`, or is somewhere in it.
    pub fn holds(&self, whole: Type, part: Type) -> bool {
        whole == part || self.parts(whole).into_iter().any(|inner| self.holds(inner, part))
    }

    /// A type that is somewhere in a composite one.
    pub fn some_part(&mut self, whole: Type) -> Type {
        let part = self.pick(&self.parts(whole));
        if self.parts(part).is_empty() || self.rng.bool() { part } else { self.some_part(part) }
    }

    /// Indices that lead from `whole` to a `part` that it holds.
    pub fn path(&mut self, mut whole: Type, part: Type) -> Vec<u32> {
        let mut path = Vec::new();
        while whole != part {
            let ways: Vec<(u32, Type)> = (0..)
                .zip(self.parts(whole))
                .filter(|&(_, inner)| self.holds(inner, part))
                .collect();
            let (index, inner) = self.pick(&ways);
            path.push(index);
            whole = inner;
        }
        path
    }

    /// An index below `len`, which is seldom a constant.
    pub fn index(&mut self, len: u32) -> Value {
        let known = self.known(Type::U32, 4);
        let value = self.pick(&known);
        let len = self.m.u32(len);
        self.b().op(Op::UMod, &[value, len])
    }

    /// A pointer to a `part` of what `pointer` points to, in one access chain or several.
    pub fn access(&mut self, pointer: Value, part: Type) -> Value {
        let mut args = vec![pointer];
        let mut ty = self.held(pointer);
        for index in self.path(ty, part) {
            if args.len() > 1 && self.chance(20) {
                args = vec![self.b().op(Op::Access, &args)];
            }
            let is_dynamic = self.m.members(ty).is_empty() && self.chance(25);
            args.push(if is_dynamic {
                self.index(self.parts(ty).len() as u32)
            } else {
                self.m.u32(index)
            });
            ty = self.parts(ty)[index as usize];
        }
        if args.len() > 1 { self.b().op(Op::Access, &args) } else { pointer }
    }

    pub fn some_buffer(&mut self) -> Value {
        let takes_second = self.chance(if self.has(Feature::Volatile) { 35 } else { 17 });
        self.buffers[usize::from(takes_second)]
    }

    /// A word of the buffer that each invocation finds in another place.
    fn own_word(&mut self, buffer: Value, invocation: Value) -> Value {
        let first = self.m.u32(0);
        let offset = self.m.u32(self.rng.u32(..=SINK_WORDS - super::subgroups::INVOCATIONS));
        let mut b = self.b();
        let own = b.op(Op::Load, &[invocation]);
        let index = b.op(Op::IAdd, &[own, offset]);
        b.op(Op::Access, &[buffer, first, index])
    }

    /// A word of the buffer, or of the uniforms.
    pub fn buffer_word(&mut self) -> Value {
        let buffer =
            self.uniforms.filter(|_| self.chance(70)).unwrap_or_else(|| self.some_buffer());
        if let Some(invocation) = self.invocation {
            return self.own_word(buffer, invocation);
        }
        if Some(buffer) == self.uniforms || self.chance(75) {
            return self.access(buffer, Type::U32);
        }
        let member = self.m.u32(3);
        let literal = self.m.literal(3);
        let len = self.b().inst(Op::ArrayLength, Type::U32, &[buffer, literal]);
        let index = self.index(64);
        let index = self.b().op(Op::UMod, &[index, len]);
        self.b().op(Op::Access, &[buffer, member, index])
    }

    /// A word that results may go to.
    pub fn sink_word(&mut self) -> Value {
        if self.writes_shared_memory() {
            self.buffer_word()
        } else {
            self.access(self.sinks[0], Type::U32)
        }
    }

    /// A word of the buffer that is no lane of a vector, where WGSL could have no atomic.
    pub fn atomic_word(&mut self) -> Value {
        if self.subset != Subset::Wgsl {
            return self.buffer_word();
        }
        let args = [self.some_buffer(), self.m.u32(0), self.index(SINK_WORDS)];
        self.b().op(Op::Access, &args)
    }

    /// A `ty` in a variable, in a pointer parameter or in one of `others`.
    pub fn place(&mut self, ty: Type, others: &[Value]) -> Option<Value> {
        let mut fitting = [&self.pointers, others].concat();
        fitting.retain(|&pointer| self.holds(self.held(pointer), ty));
        let pointer = self.rng.choice(fitting)?;
        Some(self.access(pointer, ty))
    }

    /// The memory operands of a load or a store. WGSL marks only whole buffers.
    fn memory_operands(&mut self) -> Option<Value> {
        let is_volatile =
            self.has(Feature::Volatile) && self.subset != Subset::Wgsl && self.chance(6);
        is_volatile.then(|| self.m.literal(MemoryAccess::VOLATILE.bits()))
    }

    pub fn read(&mut self, pointer: Value) -> Value {
        let mut args = vec![pointer];
        args.extend(self.memory_operands());
        let value = self.b().op(Op::Load, &args);
        if self.may_relax(self.m.ty(value)) {
            self.m.add_flags(value, Flags::RELAXED);
        }
        value
    }

    pub fn write(&mut self, pointer: Value, value: Value) {
        let mut args = vec![pointer, value];
        args.extend(self.memory_operands());
        self.b().effect(Op::Store, &args);
    }

    pub fn load(&mut self, ty: Type) -> Option<Value> {
        if ty == Type::U32 && self.invocation.is_some() && self.rng.bool() {
            let pointer = self.buffer_word();
            return Some(self.read(pointer));
        }
        let mut others = self.narrow_buffers.clone();
        others
            .push(self.uniforms.filter(|_| self.rng.bool()).unwrap_or_else(|| self.some_buffer()));
        let pointer = self.place(ty, &others)?;
        Some(self.read(pointer))
    }

    pub fn store(&mut self, value: Value) {
        let mut others = vec![self.pick(&self.sinks.clone())];
        // A half in a buffer would show the sign of a zero, which only `Floats::Any` defines.
        let shows_sign = self.is_half(self.m.ty(value)) && self.floats != Floats::Any;
        if self.writes_shared_memory() && !shows_sign {
            others.extend(&self.narrow_buffers);
        }
        match self.place(self.m.ty(value), &others) {
            Some(pointer) => self.write(pointer, value),
            None => self.observe(value),
        }
    }

    /// Loads and stores of one word, some of which would be needless if it were not volatile.
    pub fn repeated_access(&mut self) {
        let pointer = self.buffer_word();
        for _ in 0..self.rng.u8(2..=3) {
            if self.writes_shared_memory() && self.chance(40) {
                let word = self.value(Type::U32, 0);
                self.write(pointer, word);
            } else {
                let word = self.read(pointer);
                self.values.push(word);
            }
        }
    }

    /// Makes the buffer depend on some scalars of `value`.
    pub fn observe(&mut self, value: Value) {
        let ty = self.m.ty(value);
        if self.is_storage_only(ty) || self.is_half(ty) {
            let wide = self.widened(value);
            return self.observe(wide);
        }
        let parts = self.parts(ty);
        if !parts.is_empty() {
            for _ in 0..self.rng.u8(1..=2) {
                let index = self.rng.u32(..parts.len() as u32);
                let part = self.b().extract(value, &[index]);
                self.observe(part);
            }
            return;
        }
        let scalar = self.shape(ty).scalar;
        let [one, zero, odd] = [1, 0, 31].map(|word| self.m.u32(word));
        let word = match scalar.kind {
            ScalarKind::Bool => self.b().op(Op::Select, &[value, one, zero]),
            ScalarKind::Float => self.integer_from(value, Type::U32),
            _ => self.b().inst(
                if scalar.width == 32 { Op::Bitcast } else { Op::UConvert },
                Type::U32,
                &[value],
            ),
        };
        // What was there stays in the mix, so a later store does not hide an earlier mistake.
        let pointer = self.sink_word();
        let mut b = self.b();
        let old = b.op(Op::Load, &[pointer]);
        let spread = b.op(Op::IMul, &[old, odd]);
        let new = b.op(Op::IAdd, &[spread, word]);
        b.effect(Op::Store, &[pointer, new]);
    }
}
