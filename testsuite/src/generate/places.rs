//! Generates pointers into variables and into the buffer.

use super::Generator;
use planish::ir::{Op, ScalarKind, Type, Value};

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
        let known: Vec<Value> = self
            .values
            .iter()
            .rev()
            .copied()
            .filter(|&value| self.m.ty(value) == Type::U32)
            .take(4)
            .collect();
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
        self.buffers[usize::from(self.rng.u8(..6) == 0)]
    }

    pub fn buffer_word(&mut self) -> Value {
        let buffer =
            self.uniforms.filter(|_| self.chance(70)).unwrap_or_else(|| self.some_buffer());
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
        if self.uniforms.is_some() {
            self.access(self.sinks[0], Type::U32)
        } else {
            self.buffer_word()
        }
    }

    /// A `ty` in a variable, in a pointer parameter or in `other`.
    fn place(&mut self, ty: Type, other: Value) -> Option<Value> {
        let all = self.pointers.clone().into_iter().chain([other]);
        let fitting: Vec<Value> =
            all.filter(|&pointer| self.holds(self.held(pointer), ty)).collect();
        let pointer = *self.rng.choice(&fitting)?;
        Some(self.access(pointer, ty))
    }

    pub fn load(&mut self, ty: Type) -> Option<Value> {
        let other = self.uniforms.filter(|_| self.rng.bool()).unwrap_or_else(|| self.some_buffer());
        let pointer = self.place(ty, other)?;
        Some(self.b().op(Op::Load, &[pointer]))
    }

    pub fn store(&mut self, value: Value) {
        let sink = self.pick(&self.sinks.clone());
        match self.place(self.m.ty(value), sink) {
            Some(pointer) => _ = self.b().effect(Op::Store, &[pointer, value]),
            None => self.observe(value),
        }
    }

    /// Makes the buffer depend on some scalars of `value`.
    pub fn observe(&mut self, value: Value) {
        let ty = self.m.ty(value);
        let parts = self.parts(self.m.ty(value));
        if !parts.is_empty() {
            for _ in 0..self.rng.u8(1..=2) {
                let index = self.rng.u32(..parts.len() as u32);
                let part = self.b().extract(value, &[index]);
                self.observe(part);
            }
            return;
        }
        let (scalar, [one, zero, odd]) =
            (self.shape(ty).scalar, [1, 0, 31].map(|word| self.m.u32(word)));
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
