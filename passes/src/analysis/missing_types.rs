//! Finds where a module uses the types that its target lacks, and what keeps them from being replaced.

use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{HashSet, Module, NumberType, Op, Props, Table, Target, Type, TypeKind, Value};

/// The types that hold a number which the target lacks, or that point to one.
pub struct MissingTypes {
    numbers: Vec<NumberType>,
    holders: Table<Type, Option<NumberType>>,
}

/// A use of a missing type that `expand` can do nothing about.
pub struct Obstacle {
    pub value: Value,
    pub number: NumberType,
    /// What it is, where that is no instruction.
    pub declaration: Option<&'static str>,
}

impl MissingTypes {
    pub fn of(m: &Module, target: &Target) -> Self {
        let numbers = target.leaves.missing_types().collect();
        let mut missing = MissingTypes { numbers, holders: Table::default() };
        // A struct is declared before its members, and may point to itself.
        let mut has_grown = !missing.numbers.is_empty();
        while std::mem::take(&mut has_grown) {
            for ty in m.all_types() {
                if !missing.is_in(ty)
                    && let Some(number) = missing.held_by_parts(m, ty)
                {
                    missing.holders[ty] = Some(number);
                    has_grown = true;
                }
            }
        }
        missing
    }

    fn held_by_parts(&self, m: &Module, ty: Type) -> Option<NumberType> {
        let of_value = |&value: &Value| self.holders[m.ty(value)];
        match m.kind(ty) {
            TypeKind::Scalar(scalar) => {
                NumberType::of(scalar).filter(|it| self.numbers.contains(it))
            }
            TypeKind::Vector { lane: part, .. }
            | TypeKind::Matrix { column: part, .. }
            | TypeKind::Pointer { pointee: part, .. }
            | TypeKind::SampledImage { image: part } => self.holders[part],
            TypeKind::Array { element, len, .. } => {
                self.holders[element].or(len.as_ref().and_then(of_value))
            }
            TypeKind::Image(image) => self.holders[image.texel],
            TypeKind::Struct(_) => m.members(ty).iter().find_map(|&member| self.holders[member]),
            _ => m.opaque_operands(ty).iter().find_map(of_value),
        }
    }

    /// Whether a missing number is in `ty`, which is older than this analysis.
    pub fn is_in(&self, ty: Type) -> bool {
        self.holders[ty].is_some()
    }

    /// Whether `ty` is a scalar or a vector of a missing number of 64 bits.
    pub fn is_wide(&self, m: &Module, ty: Type) -> bool {
        m.shape(ty).is_some_and(|shape| {
            let is_missing =
                NumberType::of(shape.scalar).is_some_and(|it| self.numbers.contains(&it));
            is_missing && shape.scalar.width == 64 && shape.columns == 1
        })
    }

    /// The missing number among the operands and the result of an instruction, if there is one.
    pub fn used_by(&self, m: &Module, inst: Value) -> Option<NumberType> {
        let results = if m.op(inst).is(Props::CONSTRUCT) { m.results(inst) } else { &[] };
        let mut values = m.args(inst).iter().chain(results).chain([&inst]);
        values.find_map(|&value| self.holders[m.ty(value)])
    }

    /// The first instruction, or else declaration, that has a missing number.
    pub fn first_use(&self, m: &Module) -> Option<Obstacle> {
        self.first_where(m, |_| true)
    }

    /// The first of those that does more than to move a 64-bit number which a pair of words can
    /// stand for.
    pub fn first_obstacle(&self, m: &Module) -> Option<Obstacle> {
        let irreplaceable = self.irreplaceable(m);
        self.first_where(m, |value| {
            let has_such =
                m.args(value).iter().chain([&value]).any(|&it| irreplaceable.contains(&m.ty(it)));
            has_such || !self.only_moves(m, value) || self.declaration(m, value).is_some()
        })
    }

    fn first_where(&self, m: &Module, test: impl Fn(Value) -> bool) -> Option<Obstacle> {
        let mut first = None;
        let mut visit = |value| {
            if first.is_none()
                && let Some(number) = self.used_by(m, value).filter(|_| test(value))
            {
                first = Some(Obstacle { value, number, declaration: self.declaration(m, value) });
            }
        };
        for &function in m.functions() {
            m.walk(m.body(function), &mut visit);
        }
        for &function in m.functions() {
            m.params(m.body(function)).iter().chain([&function.value()]).for_each(|&it| visit(it));
        }
        for &global in m.globals() {
            visit(global);
        }
        first
    }

    /// The types that hold a missing number where no pair of words can stand for it.
    fn irreplaceable(&self, m: &Module) -> HashSet<Type> {
        let mut all = HashSet::default();
        loop {
            let count = all.len();
            for ty in m.all_types().filter(|&ty| self.is_in(ty)) {
                let is_stuck = match m.kind(ty) {
                    TypeKind::Scalar(_) | TypeKind::Vector { .. } => !self.is_wide(m, ty),
                    TypeKind::Array { element, len, .. } => {
                        let is_open =
                            |len: Value| self.is_in(m.ty(len)) && m.part_count(ty).is_none();
                        all.contains(&element) || len.is_some_and(is_open)
                    }
                    TypeKind::Pointer { pointee, .. } => all.contains(&pointee),
                    TypeKind::Struct(_) => m.members(ty).iter().any(|member| all.contains(member)),
                    _ => true,
                };
                if is_stuck {
                    all.insert(ty);
                }
            }
            if all.len() == count {
                return all;
            }
        }
    }

    fn only_moves(&self, m: &Module, value: Value) -> bool {
        use Op::*;
        match m.op(value) {
            Global | Function | Param | Var | Load | Store | Access | Call | Return | Loop => true,
            If | Scope | Cascade | Copy | CopyLogical | Construct | Extract | Insert => true,
            Select | Bitcast => true,
            Switch => m.condition(value).is_some_and(|selector| !self.is_in(m.ty(selector))),
            ArrayLength => !self.is_in(m.ty(value)),
            SubgroupBroadcast
            | SubgroupBroadcastFirst
            | SubgroupShuffle
            | SubgroupShuffleXor
            | SubgroupShuffleUp
            | SubgroupShuffleDown
            | SubgroupQuadBroadcast
            | SubgroupQuadSwap => {
                let lane = m.args(value).get(2);
                m.vector_len(m.ty(value)).is_none() && lane.is_none_or(|&it| !self.is_in(m.ty(it)))
            }
            op => op.is(Props::JUMP),
        }
    }

    /// What a declaration is, if the host of the shader would notice that it has another type.
    fn declaration(&self, m: &Module, value: Value) -> Option<&'static str> {
        match (m.op(value), m.class_of(value)) {
            (Op::Spec | Op::SpecComposite | Op::SpecOp, _) => Some("a specialization constant"),
            (Op::Global, Some(StorageClass::Input | StorageClass::Output)) => {
                Some("an input or an output")
            }
            // An array there has a stride of 16 bytes.
            (Op::Global, Some(StorageClass::Uniform)) => {
                let block = m.innermost_element(m.pointee_of(value));
                let has_vector =
                    m.has_decoration(block, Decoration::Block) && self.has_vector(m, block);
                has_vector.then_some("a vector in a uniform buffer")
            }
            _ => None,
        }
    }

    fn has_vector(&self, m: &Module, ty: Type) -> bool {
        let ty = m.innermost_element(ty);
        self.is_in(ty)
            && (m.vector_len(ty).is_some()
                || m.members(ty).iter().any(|&it| self.has_vector(m, it)))
    }
}
