//! Variables, access chains, loads and stores.
//!
//! A variable of the shader's own becomes one for each leaf. A buffer keeps its layout, and is read
//! and written leaf by leaf. A stage's inputs and outputs stay whole.

use super::Scalarizer;
use planish_ir::spirv::{MemoryAccess, StorageClass};
use planish_ir::{Builder, Flags, Op, Type, TypeKind, Value, Values};

/// One thing that a pointer may stand for.
#[derive(Clone)]
pub struct Choice {
    /// Nothing, if it is the only one.
    when: Option<Value>,
    /// A pointer to each leaf.
    pub pointers: Values,
}

/// What a pointer into a split variable has become. An index that is no constant, into a vector or a
/// matrix, gives it a choice for each lane or column.
pub type Place = Vec<Choice>;

impl Scalarizer<'_> {
    /// Notes that `pointers` stand for `variable`.
    pub(super) fn settle_in(&mut self, variable: Value, pointers: Values) {
        self.name_leaves(variable, &pointers);
        self.places.insert(variable, vec![Choice { when: None, pointers }]);
        self.changed = true;
    }

    pub(super) fn pointer_types(&mut self, pointer: Value) -> Vec<Type> {
        let class = self.m.class_of(pointer).unwrap_or(StorageClass::Function);
        self.leaf_types(self.m.pointee_of(pointer))
            .iter()
            .map(|&leaf| self.m.pointer(class, leaf))
            .collect()
    }

    /// `declare` is given each leaf's pointer type and initializer.
    fn split_variable(
        &mut self,
        variable: Value,
        declare: impl Fn(&mut Self, Type, &[Value]) -> Value,
    ) {
        let starts = match self.m.args(variable).first().copied() {
            Some(start) if self.m.op(start) == Op::Composite => self.leaves_of(start),
            Some(blank) => self.blank_leaves(blank),
            None => Values::new(),
        };
        let types = self.pointer_types(variable).into_iter().enumerate();
        let pointers = types
            .map(|(index, ty)| declare(self, ty, starts.get(index).copied().as_slice()))
            .collect();
        self.settle_in(variable, pointers);
    }

    pub(super) fn split_globals(&mut self) {
        for global in self.m.globals().to_vec() {
            if self.variables.contains(&global) {
                self.split_variable(global, |this, ty, start| {
                    this.m.add_global(Op::Global, ty, start)
                });
            }
        }
        self.m.retain_globals(|global| !self.variables.contains(&global));
    }

    /// Rewrites an instruction on memory, if `inst` is one that changes.
    pub(super) fn memory(&mut self, inst: Value, args: &[Value]) -> Option<()> {
        let (op, place) =
            (self.m.op(inst), args.first().and_then(|pointer| self.places.get(pointer)).cloned());
        match (op, place) {
            (Op::Var, _) if self.variables.contains(&inst) => {
                self.split_variable(inst, |this, ty, start| this.b().inst(Op::Var, ty, start))
            }
            (Op::Access | Op::Copy, Some(place)) => self.access(inst, args, place),
            (Op::Load, Some(place)) => {
                let leaves = self.load_place(&place, &args[1..]);
                self.finish(inst, leaves);
            }
            (Op::Store, Some(place)) => {
                let leaves = self.leaves_of(args[1]);
                self.store_place(&place, &leaves, &args[2..]);
            }
            (Op::Load, None) if self.goes_by_leaves(args[0]) => {
                let leaves =
                    self.load_parts(args[0], &mut Values::new(), self.m.ty(inst), &args[1..]);
                self.finish(inst, leaves);
            }
            (Op::Store, None) if self.goes_by_leaves(args[0]) => {
                let leaves = self.leaves_of(args[1]);
                self.store_parts(
                    args[0],
                    &mut Values::new(),
                    self.m.ty(args[1]),
                    &leaves,
                    &args[2..],
                );
            }
            _ => return None,
        }
        self.m.remove(inst);
        self.changed = true;
        Some(())
    }

    fn access(&mut self, inst: Value, args: &[Value], mut place: Place) {
        let (steps, mut indices) = (self.steps(inst), Values::new());
        for &(ty, index) in &steps {
            if matches!(self.m.kind(ty), TypeKind::Array { .. }) {
                indices.push(index);
                continue;
            }
            let fixed = self.m.index_value(index);
            let numbers =
                fixed.map_or(0..=self.m.part_count(ty).unwrap_or(1) - 1, |number| number..=number);
            let mut narrowed = Vec::new();
            for number in numbers {
                let (range, is_it) = (
                    self.range(ty, number).unwrap_or_default(),
                    fixed.is_none().then(|| self.equals(index, number.into())),
                );
                for Choice { when, pointers } in &place {
                    let when = when
                        .iter()
                        .copied()
                        .chain(is_it)
                        .reduce(|a, b| self.b().op(Op::And, &[a, b]));
                    narrowed.push(Choice { when, pointers: pointers[range.clone()].into() });
                }
            }
            place = narrowed;
        }
        indices.extend_from_slice(&args[1 + steps.len()..]);
        for pointer in
            place.iter_mut().flat_map(|choice| &mut choice.pointers).filter(|_| !indices.is_empty())
        {
            *pointer = self.b().op(Op::Access, &[&[*pointer], &indices[..]].concat());
        }
        let is_several = self.has_leaves(self.m.pointee_of(inst)) && self.stays_in_leaves(inst);
        match &place[..] {
            [only] if !is_several => self.m.replace(inst, only.pointers[0]),
            _ => drop(self.places.insert(inst, place)),
        }
    }

    /// A load or a store of one leaf, with SPIR-V's memory operands. A leaf is aligned as its scalar is.
    fn access_leaf(&mut self, pointer: Value, stored: Option<Value>, operands: &[Value]) -> Value {
        let mut operands = Values::from_slice(operands);
        if let [mask, alignment, ..] = &mut operands[..]
            && self.m.word(*mask) & MemoryAccess::ALIGNED.bits() != 0
        {
            let width = self
                .m
                .shape(self.m.innermost_element(self.m.pointee_of(pointer)))
                .map_or(32, |shape| shape.scalar.width);
            *alignment = self.m.literal(self.m.word(*alignment).min(width.div_ceil(8).into()));
        }
        let args: Values = [pointer].into_iter().chain(stored).chain(operands).collect();
        if stored.is_some() {
            self.b().effect(Op::Store, &args)
        } else {
            self.b().op(Op::Load, &args)
        }
    }

    pub(super) fn load_place(&mut self, place: &Place, operands: &[Value]) -> Values {
        let mut leaves = Values::new();
        for Choice { when, pointers } in place {
            let loaded: Values =
                pointers.iter().map(|&pointer| self.access_leaf(pointer, None, operands)).collect();
            leaves = match when.filter(|_| !leaves.is_empty()) {
                Some(when) => loaded
                    .into_iter()
                    .zip(leaves)
                    .map(|(new, old)| self.b().op(Op::Select, &[when, new, old]))
                    .collect(),
                None => loaded,
            };
        }
        leaves
    }

    pub(super) fn store_place(&mut self, place: &Place, leaves: &[Value], operands: &[Value]) {
        for Choice { when, pointers } in place {
            // Another invocation may be writing the lanes that are not chosen.
            let guard = when
                .filter(|_| self.m.class_of(pointers[0]) == Some(StorageClass::Workgroup))
                .map(|when| {
                    let (branch, arms) = self.b().if_else(when);
                    arms.map(|arm| Builder::at_end(self.m, arm).exit(branch, &[]))[0]
                });
            self.before(guard.unwrap_or(self.at), |this| {
                for (&pointer, &leaf) in pointers.iter().zip(leaves) {
                    let value = when.filter(|_| guard.is_none()).map_or(leaf, |when| {
                        let old = this.access_leaf(pointer, None, &[]);
                        this.b().op(Op::Select, &[when, leaf, old])
                    });
                    this.access_leaf(pointer, Some(value), operands);
                }
            });
        }
    }

    /// Whether memory that keeps its layout is read and written leaf by leaf. It must be where the
    /// module can only load, store and convert its type, and so cannot put a vector together.
    fn goes_by_leaves(&mut self, pointer: Value) -> bool {
        use StorageClass::*;
        let ty = self.m.pointee_of(pointer);
        let is_buffer = matches!(
            self.m.class_of(pointer),
            Some(Uniform | PushConstant | StorageBuffer | PhysicalStorageBuffer | Workgroup)
        );
        self.is_split(ty) && ((is_buffer && self.splits_memory) || !self.m.is_data(ty))
    }

    fn leaf_pointer(&mut self, base: Value, path: &[Value]) -> Value {
        let pointer = self.b().op(Op::Access, &[&[base], path].concat());
        self.m.add_flags(pointer, self.m.flags(base) & Flags::NON_UNIFORM);
        pointer
    }

    fn load_parts(
        &mut self,
        base: Value,
        path: &mut Values,
        ty: Type,
        operands: &[Value],
    ) -> Values {
        if !self.is_split(ty) {
            let pointer = self.leaf_pointer(base, path);
            return Values::from_slice(&[self.access_leaf(pointer, None, operands)]);
        }
        let mut parts = Vec::new();
        for (index, part) in (0..).zip(self.part_types(ty)) {
            path.push(self.m.u32(index));
            parts.push(self.load_parts(base, path, part, operands));
            path.pop();
        }
        self.join(ty, &parts)
    }

    fn store_parts(
        &mut self,
        base: Value,
        path: &mut Values,
        ty: Type,
        leaves: &[Value],
        operands: &[Value],
    ) {
        if !self.is_split(ty) {
            let pointer = self.leaf_pointer(base, path);
            self.access_leaf(pointer, Some(leaves[0]), operands);
            return;
        }
        for (index, part) in (0..).zip(self.part_types(ty)) {
            let leaves = self.part(ty, leaves, index);
            path.push(self.m.u32(index));
            self.store_parts(base, path, part, &leaves, operands);
            path.pop();
        }
    }
}
