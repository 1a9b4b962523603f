//! What a backend can represent. Passes read it, and form only what it has.

use crate::{Error, ErrorKind, Function, Module, Op, Props, Result, Spelling};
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
}

impl Primitives {
    /// The [built-in](Op::is_built_in) ops that `test` accepts.
    pub fn built_ins(test: impl Fn(Op) -> bool) -> Self {
        Primitives {
            ops: std::array::from_fn(|index| Op::ALL[index].is_built_in() && test(Op::ALL[index])),
            functions: Vec::new(),
        }
    }

    /// Changes the set by a list such as `dot,sqrt,noise`, which replaces it, or `+noise,-mix`,
    /// which adds to it and takes from it. A name that is no op's is a function's.
    pub fn edit(&mut self, list: &str) -> Result<()> {
        let mut items = list.split(',').map(str::trim).filter(|item| !item.is_empty()).peekable();
        if items.peek().is_none_or(|first| !first.starts_with(['+', '-'])) {
            *self = Self::built_ins(|_| false);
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
                        self.ops[op.index()] = is_in;
                    }
                }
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
            && !m.is_entry_point(function)
            && m.function_name(function).is_some_and(|name| self.functions.contains(&name))
    }
}

/// The list that [`Primitives::edit`] takes.
impl fmt::Display for Primitives {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ops = Op::ALL.iter().filter(|&&op| self.has(op)).map(|op| op.name());
        f.write_str(
            &ops.chain(self.functions.iter().map(String::as_str)).collect::<Vec<_>>().join(", "),
        )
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
    /// The built-in ops and the functions that it implements. Every target has the other ops.
    pub leaves: Primitives,
    /// The leaves that cannot run once for each draw, and so stay out of a preshader.
    pub barriers: Primitives,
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

    /// Whether the output is SPIR-V with control flow, which a Vulkan driver compiles further.
    pub fn feeds_a_driver(&self) -> bool {
        let writes_spirv = |writer: &Arc<dyn Writer>| writer.formats().iter().any(|f| f == "spv");
        self.flow.contains(Flow::BRANCHES) && self.writer.as_ref().is_none_or(writes_spirv)
    }

    /// Whether the target has an op that is no control flow.
    #[inline]
    pub fn has(&self, op: Op) -> bool {
        self.leaves.has(op) || !op.is_built_in()
    }
}

impl Module {
    /// What the author called a function, without the parameter types that glslang adds.
    pub fn function_name(&self, function: Function) -> Option<String> {
        self.name(function)?.split('(').next().map(Into::into)
    }
}
