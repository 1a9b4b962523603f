//! What a backend can represent. Passes read it, and form only what it has.

use crate::{
    Error, ErrorKind, Function, Lowering, Module, NumberType, Op, Props, Result, Spelling, Value,
};
use std::fmt;
use std::sync::Arc;

/// The names that stand for several ops, besides each op's own.
const FAMILIES: [(&str, &[Op]); 8] = [
    ("min", &[Op::FMin, Op::NMin, Op::SMin, Op::UMin]),
    ("max", &[Op::FMax, Op::NMax, Op::SMax, Op::UMax]),
    ("clamp", &[Op::FClamp, Op::NClamp, Op::SClamp, Op::UClamp]),
    ("abs", &[Op::FAbs, Op::SAbs]),
    ("sign", &[Op::FSign, Op::SSign]),
    ("mod", &[Op::FMod, Op::FRem]),
    ("matrices", {
        use Op::*;
        &[
            MatrixScale,
            Transpose,
            OuterProduct,
            VectorTimesMatrix,
            MatrixTimesVector,
            MatrixTimesMatrix,
            Determinant,
            MatrixInverse,
        ]
    }),
    ("textures", TEXTURE_OPS),
];

/// The ops that sample, fetch from or query a texture.
const TEXTURE_OPS: &[Op] = {
    use Op::*;
    &[
        Sample,
        SampleLod,
        SampleDref,
        SampleDrefLod,
        SampleProj,
        SampleProjLod,
        SampleProjDref,
        SampleProjDrefLod,
        Fetch,
        Gather,
        GatherDref,
        ImageSize,
        ImageSizeLod,
        ImageLevels,
        ImageSamples,
        ImageLod,
    ]
};

/// A set of ops, and of functions by their names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Primitives {
    ops: [bool; Op::ALL.len()],
    functions: Vec<String>,
    /// The operators that have been taken away. Every target starts with them all.
    missing_operators: Vec<Op>,
    /// The types that a list has named, and whether each is there.
    types: Vec<(NumberType, bool)>,
}

impl Primitives {
    /// The [built-in](Op::is_built_in) ops that `test` accepts.
    pub fn built_ins(test: impl Fn(Op) -> bool) -> Self {
        Primitives {
            ops: std::array::from_fn(|index| Op::ALL[index].is_built_in() && test(Op::ALL[index])),
            functions: Vec::new(),
            missing_operators: Vec::new(),
            types: Vec::new(),
        }
    }

    /// Changes the set by a list such as `dot,sqrt,noise`, which replaces it, or `+noise,-mix`,
    /// which adds to it and takes from it. A name that is no op's is a function's.
    ///
    /// An operator or a type stays until it is taken away by name, as in `-fdiv` or `-int64`.
    pub fn edit(&mut self, list: &str) -> Result<()> {
        let mut items = list.split(',').map(str::trim).filter(|item| !item.is_empty()).peekable();
        if items.peek().is_none_or(|first| !first.starts_with(['+', '-'])) {
            self.ops.fill(false);
            self.functions.clear();
        }
        for item in items {
            let name = item.strip_prefix(['+', '-']).unwrap_or(item).trim();
            let is_in = !item.starts_with('-');
            let family =
                FAMILIES.iter().find(|&&(family, _)| family == name).map(|(_, ops)| ops.to_vec());
            let is_known = self.functions.iter().any(|known| known == name);
            match family.or_else(|| Op::from_name(name).map(|op| vec![op])) {
                Some(ops) => {
                    for op in ops {
                        self.set_op(op, is_in)?;
                    }
                }
                None if let Ok(number) = name.parse() => self.set_type(number, is_in)?,
                None if name.is_empty()
                    || name.contains(char::is_whitespace)
                    || !(is_in || is_known) =>
                {
                    let error = Error::new(
                        ErrorKind::Target,
                        format!("`{name}` is no op, and no function of the list"),
                    );
                    return Err(error
                        .with_help("names are separated by commas")
                        .suggesting(name, Self::op_names()));
                }
                None => {
                    self.functions.retain(|known| known != name);
                    if is_in {
                        self.functions.push(name.into());
                    }
                }
            }
        }
        Ok(())
    }

    fn set_op(&mut self, op: Op, is_in: bool) -> Result<()> {
        self.missing_operators.retain(|&missing| missing != op);
        if !is_in && !op.is_built_in() && !self.has(op) && !op.is(Props::LANEWISE) {
            let message = format!("`{}` cannot be taken away: every target has it", op.name());
            return Err(Error::new(ErrorKind::Target, message));
        }
        if !is_in && !op.is_built_in() && op.is(Props::LANEWISE) {
            self.missing_operators.push(op);
        }
        self.ops[op.index()] = is_in;
        Ok(())
    }

    fn set_type(&mut self, number: NumberType, is_in: bool) -> Result<()> {
        if !is_in && number.capability().is_none() {
            let message = format!("`{}` cannot be taken away: every target has it", number.name());
            return Err(Error::new(ErrorKind::Target, message));
        }
        self.types.retain(|&(known, _)| known != number);
        self.types.push((number, is_in));
        Ok(())
    }

    /// Whether an op that is not [built in](Op::is_built_in) has been taken away.
    #[inline]
    pub fn lacks_operator(&self, op: Op) -> bool {
        self.missing_operators.contains(&op)
    }

    /// The types that have been taken away.
    pub fn missing_types(&self) -> impl Iterator<Item = NumberType> {
        self.types.iter().filter(|(_, is_in)| !is_in).map(|&(number, _)| number)
    }

    /// Every name that [`Primitives::edit`] takes for ops.
    pub fn op_names() -> impl Iterator<Item = &'static str> {
        let ops = Op::ALL.iter().filter(|op| op.is_built_in()).map(|op| op.name());
        ops.chain(FAMILIES.iter().map(|&(name, _)| name))
    }

    /// Whether the op is in the list.
    #[inline]
    pub fn has(&self, op: Op) -> bool {
        self.ops[op.index()]
    }

    /// The names of the functions in the list.
    pub fn functions(&self) -> &[String] {
        &self.functions
    }

    /// Every overload of a name matches it.
    pub fn has_function(&self, m: &Module, function: Function) -> bool {
        !self.functions.is_empty()
            && m.function_name(function).is_some_and(|name| self.functions.contains(&name))
            && !m.is_entry_point(function)
    }
}

/// The list that [`Primitives::edit`] takes.
impl fmt::Display for Primitives {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ops = Op::ALL.iter().filter(|&&op| self.has(op)).map(|op| op.name());
        let mut items: Vec<String> = ops.map(Into::into).collect();
        items.extend_from_slice(&self.functions);
        // A list that starts with a sign would edit another, and not replace it.
        if items.is_empty() && !(self.missing_operators.is_empty() && self.types.is_empty()) {
            items.push(NumberType::Int32.name().into());
        }
        items.extend(self.missing_operators.iter().map(|op| format!("-{}", op.name())));
        for &(number, is_in) in &self.types {
            items.push(format!("{}{}", if is_in { '+' } else { '-' }, number.name()));
        }
        f.write_str(&items.join(", "))
    }
}

bitflags::bitflags! {
    /// The kinds of control flow that a target has.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Flow: u8 {
        /// `if`, `switch` and early exits.
        const BRANCHES = 1;
        /// Loops.
        const LOOPS = 1 << 1;
        /// Calls of functions that are no leaves.
        const CALLS = 1 << 2;
    }
}

/// Turns a module into a target's own formats.
pub trait Writer: fmt::Debug + Send + Sync {
    /// The file extension of each format. The first is the default, and `spv` is SPIR-V.
    fn formats(&self) -> &[String];

    /// `format` is an index into [`Writer::formats`]. The module holds its preshader, if it has one.
    fn write(
        &self,
        module: Module,
        target: &Target,
        format: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u8>>;

    /// Adds to an error that this writer's output has caused, to say whose it is.
    fn blame(&self, error: Error) -> Error {
        error
    }
}

/// A backend, as data.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// What `--target` and configs call it.
    pub name: String,
    /// One line on what it is for.
    pub summary: String,
    /// The text of the pipeline that runs when no other is given.
    pub pipeline: String,
    /// The control flow that it has.
    pub flow: Flow,
    /// Whether it has arithmetic on vectors and matrices.
    pub has_vectors: bool,
    /// Whether uniform work is hoisted though the user has not asked for that.
    pub has_preshader: bool,
    /// With none, the output is Planish's own SPIR-V.
    pub writer: Option<Arc<dyn Writer>>,
    /// The built-in ops and the functions that it implements, and the operators and types that it lacks.
    pub leaves: Primitives,
    /// The leaves that cannot run once for each draw, and so stay out of a preshader.
    pub barriers: Primitives,
    /// The ops that it lacks and can do without. For each instruction they are tried in order.
    pub lowerings: Vec<Lowering>,
    costs: Vec<(Op, u32)>,
}

impl Default for Target {
    fn default() -> Self {
        Self::vulkan()
    }
}

impl Target {
    /// The target's own writer, if that has this format, with the format's place among its formats.
    pub fn own_writer(&self, format: &str) -> Option<(&dyn Writer, usize)> {
        let writer = self.writer.as_deref()?;
        Some((writer, writer.formats().iter().position(|own| own == format)?))
    }

    /// All of SPIR-V.
    pub fn vulkan() -> Self {
        let is_per_pixel = |op: Op| op.is(Props::CONVERGENT) || TEXTURE_OPS.contains(&op);
        Target {
            name: "vulkan".into(),
            summary: "SPIR-V for Vulkan".into(),
            pipeline: "O".into(),
            flow: Flow::all(),
            has_vectors: true,
            has_preshader: false,
            writer: None,
            leaves: Primitives::built_ins(|op| op.spelling() != Spelling::Own || op == Op::Opaque),
            barriers: Primitives::built_ins(|op| op.is(Props::PURE) && is_per_pixel(op)),
            lowerings: Vec::new(),
            costs: Vec::new(),
        }
    }

    /// A shader graph: pure math and sampling, with no control flow.
    pub fn flat() -> Self {
        Target {
            name: "flat".into(),
            summary: "a shader graph with no branch, loop or call, written as SPIR-V".into(),
            pipeline: "flatten".into(),
            flow: Flow::empty(),
            leaves: Primitives::built_ins(|op| op.is(Props::PURE)),
            ..Self::vulkan()
        }
        .with_cost(Op::Dot, 1)
        .with_cost(Op::Mix, 1)
    }

    /// SPIR-V with no arithmetic on vectors or matrices.
    pub fn scalar() -> Self {
        Target {
            name: "scalar".into(),
            summary: "SPIR-V for Vulkan, with no vector or matrix arithmetic".into(),
            pipeline: "scalar".into(),
            has_vectors: false,
            ..Self::vulkan()
        }
    }

    /// The built-in targets.
    pub fn all() -> Vec<Target> {
        vec![Self::vulkan(), Self::flat(), Self::scalar()]
    }

    /// Edits the barriers, as [`Primitives::edit`] does. A function can be a barrier only if it stays
    /// a call, so each becomes a leaf too.
    pub fn edit_barriers(&mut self, list: &str) -> Result<()> {
        self.barriers.edit(list)?;
        self.barriers.functions.iter().try_for_each(|name| self.leaves.edit(&format!("+{name}")))
    }

    /// Sets what an op costs, where an addition is 1.
    pub fn with_cost(mut self, op: Op, cost: u32) -> Self {
        self.costs.retain(|&(known, _)| known != op);
        self.costs.push((op, cost));
        self
    }

    /// A rough time, where one addition is 1.
    #[inline]
    pub fn cost(&self, op: Op) -> u32 {
        self.costs.iter().find(|&&(known, _)| known == op).map_or(op.cost(), |&(_, cost)| cost)
    }

    /// The same for an instruction, whose op may be a plugin's.
    #[inline]
    pub fn cost_of(&self, m: &Module, inst: Value) -> u32 {
        match m.as_intrinsic(inst) {
            Some((intrinsic, _)) => intrinsic.cost(),
            None => self.cost(m.op(inst)),
        }
    }

    /// Whether the output is SPIR-V with control flow, which a Vulkan driver compiles further.
    pub fn feeds_a_driver(&self) -> bool {
        let writes_spirv = |writer: &Arc<dyn Writer>| writer.formats().iter().any(|f| f == "spv");
        self.flow.contains(Flow::BRANCHES) && self.writer.as_ref().is_none_or(writes_spirv)
    }

    /// Whether the target has an op that is no control flow.
    #[inline]
    pub fn has(&self, op: Op) -> bool {
        self.leaves.has(op) || !(op.is_built_in() || self.leaves.lacks_operator(op))
    }

    /// Whether it lacks a type, or has a [lowering](Target::lowerings).
    #[inline]
    pub fn lowers_anything(&self) -> bool {
        !self.lowerings.is_empty() || self.leaves.missing_types().next().is_some()
    }
}

impl Module {
    /// What the author called a function, without the parameter types that glslang adds.
    pub fn function_name(&self, function: Function) -> Option<String> {
        self.name(function)?.split('(').next().map(Into::into)
    }
}
