//! Checks the rules of SPIR-V and of Vulkan that the [verifier](crate::verify) leaves out.
//!
//! The verifier keeps what passes rely on, and runs on every input. These rules are those that a
//! driver relies on and that the writer cannot mend. They are checked where IR has come from a
//! person: after a plugin's pass, under `--verify-each`, and as IR text is written as SPIR-V.
//!
//! A shader may break a rule before any pass has seen it, as one for OpenGL does. A [`Baseline`]
//! remembers those rules, so that a pass is blamed only for others.
//!
//! | File | Has the rules for |
//! | --- | --- |
//! | `operands` | Which operands are literals and which are values, by SPIR-V's grammar |
//! | `numbers`, `memory`, `atomics`, `images`, `subgroups` | The instructions of each kind |
//! | `decorations`, `resources`, `ports` | Variables, types and what is said of them |
//! | `stages` | Entry points, their modes, and what each stage may do |

mod atomics;
mod decorations;
mod images;
mod memory;
mod numbers;
mod operands;
mod ports;
mod resources;
mod stages;
mod subgroups;

use crate::joins::PointerJoins;
use crate::text::Printer;
use crate::{
    Error, ErrorKind, Flags, Module, Op, OpClass, Props, Result, Scalar, Subject, Type, Value,
    Version,
};
use rspirv::dr::Operand;
use rspirv::spirv::{BuiltIn, ExecutionMode, StorageClass};

/// What something must be, as words that follow its name.
type Rule = &'static str;

type Check = Result<(), Rule>;

fn require(holds: bool, rule: Rule) -> Check {
    if holds { Ok(()) } else { Err(rule) }
}

/// The rules that a module breaks already, and that are not held against later forms of it.
#[derive(Clone, Debug, Default)]
pub struct Baseline {
    excused: Vec<Rule>,
    needed_version: Option<Version>,
}

impl Baseline {
    /// The baseline of a module that passes the verifier.
    pub fn of(m: &Module) -> Baseline {
        let mut excused: Vec<Rule> =
            Findings::of(m, Rules::Vulkan).all.iter().map(|it| it.rule).collect();
        excused.sort_unstable();
        excused.dedup();
        let needs = m.requirements().into_iter().filter(|need| need.extension.is_none());
        Baseline { excused, needed_version: needs.map(|need| need.version).max() }
    }

    /// The version of SPIR-V that the module needed, whatever its header said.
    pub fn needed_version(&self) -> Option<Version> {
        self.needed_version
    }

    /// Fails on the first other rule that a verified module breaks. The error shows the instruction
    /// or the declaration, and says what was expected of it.
    pub fn check(&self, m: &Module) -> Result<()> {
        Findings::of(m, Rules::Vulkan).first_outside(&self.excused)
    }

    /// Like [`Baseline::check`], for a target with a format of its own. Vulkan's rules for resources,
    /// ports and stages wait until the module is written as SPIR-V, if it ever is.
    pub fn check_outside_vulkan(&self, m: &mut Module) -> Result<()> {
        m.review = crate::features::Review::Everything;
        Findings::of(m, Rules::Universal).first_outside(&self.excused)
    }
}

/// Checks a verified module that has no earlier form. It lets pass what is valid on some device, in
/// a library, or in OpenGL.
pub(crate) fn check_alone(m: &Module) -> Result<()> {
    let rules = if is_for_opengl(m) { Rules::Universal } else { Rules::Vulkan };
    Findings::of(m, rules).first_outside(VALID_SOMEWHERE)
}

/// The rules that do not hold on every device, or in a library.
const VALID_SOMEWHERE: &[Rule] =
    &[numbers::ONLY_32_BITS, images::ONLY_GATHERS_HAVE_OFFSETS, stages::HAS_AN_ENTRY];

/// Which rules a module is held to. Each has those before it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rules {
    /// Those of instructions and decorations.
    Universal,
    /// Vulkan's for resources, ports and stages.
    VulkanWithoutLayouts,
    /// Vulkan's for the layout of buffers.
    Vulkan,
}

/// Checks a verified module that a compiler has made. It lets pass what is valid on some device or in a
/// library, and the faults that compilers are known to make and that spirv-val does not look for.
#[doc(hidden)]
pub fn check_by(m: &Module, rules: Rules) -> Result<()> {
    let tolerated = [images::WRITES_EACH_CHANNEL];
    let mut findings = Findings::of(m, rules);
    if rules < Rules::Vulkan {
        resources::check_core_rules(&mut findings);
    }
    findings.first_outside(&[VALID_SOMEWHERE, &tolerated].concat())
}

fn is_for_opengl(m: &Module) -> bool {
    let is_opengl = |&global: &Value| match m.class_of(global) {
        Some(StorageClass::UniformConstant) => m.is_plain(m.pointee_of(global)),
        Some(StorageClass::AtomicCounter) => true,
        _ => m.built_in(global) == Some(BuiltIn::VertexId),
    };
    m.header.modes.iter().any(|mode| mode.mode == ExecutionMode::OriginLowerLeft)
        || m.globals().iter().any(is_opengl)
}

impl Module {
    /// Whether an instruction that fits its signature is arithmetic that breaks no other rule, in any
    /// stage. To add one to a module then needs no [check](Baseline::check) of the whole.
    #[inline]
    pub fn is_conforming_arithmetic(&self, inst: Value) -> bool {
        let op = self.op(inst);
        (op.is(Props::LANEWISE | Props::CROSS_LANE) || op.class() == OpClass::Composite)
            && !op.is(Props::CONVERGENT)
            && self.shape(self.ty(inst)).is_some()
            && self.args(inst).iter().all(|&arg| self.op(arg) != Op::TypeRef)
            && numbers::check(self, inst).is_ok()
    }
}

struct Violation {
    /// Nothing, for the module as a whole.
    subject: Option<Subject>,
    rule: Rule,
}

/// The violations of one module, with those of its declarations first.
struct Findings<'m> {
    m: &'m Module,
    all: Vec<Violation>,
}

impl<'m> Findings<'m> {
    fn of(m: &'m Module, rules: Rules) -> Self {
        let mut findings = Findings { m, all: Vec::new() };
        decorations::check_all(&mut findings);
        for &global in m.globals() {
            findings.note(global, operands::check(m, global));
            findings.note(global, memory::check_operands(m, global));
        }
        if rules > Rules::Universal {
            resources::check_all(&mut findings, rules);
            stages::check_all(&mut findings);
        }
        let mut joins = PointerJoins::default();
        let entry_functions = m.entry_functions();
        for &function in m.functions() {
            findings.note(function, memory::check_function(m, function));
            findings.note(function, check_hints(m, function.value()));
            m.walk(m.body(function), &mut |inst| {
                if let Some(call) = m.as_call(inst) {
                    let is_entry = entry_functions.contains(&call.callee);
                    findings.note(inst, require(!is_entry, "cannot call an entry point"));
                }
                findings.note(inst, check_instruction(m, inst));
                findings.note(inst, memory::check_choice(m, &joins.chosen_by(m, inst)));
            });
        }
        findings
    }

    fn note(&mut self, subject: impl Into<Subject>, check: Check) {
        if let Err(rule) = check {
            self.all.push(Violation { subject: Some(subject.into()), rule });
        }
    }

    fn note_for_module(&mut self, check: Check) {
        if let Err(rule) = check {
            self.all.push(Violation { subject: None, rule });
        }
    }

    fn first_outside(&self, excused: &[Rule]) -> Result<()> {
        match self.all.iter().find(|violation| !excused.contains(&violation.rule)) {
            Some(violation) => Err(violation.error(self.m)),
            None => Ok(()),
        }
    }
}

impl Violation {
    fn error(&self, m: &Module) -> Error {
        let rule = self.rule;
        let mut printer = Printer::labelled(m);
        let invalid = |message: String| Error::new(ErrorKind::Verify, message);
        match self.subject {
            None => invalid(format!("the module {rule}")),
            Some(Subject::Type(ty)) => {
                invalid(format!("the type `{}` {rule}", printer.type_name(ty)))
            }
            Some(Subject::Member(ty, index)) => {
                invalid(format!("member {index} of `{}` {rule}", printer.type_name(ty)))
            }
            Some(Subject::Value(value)) => {
                let shown = printer.summary(value);
                m.blame(value, invalid(format!("`{shown}`: {} {rule}", m.op_name(value))))
            }
        }
    }
}

fn check_instruction(m: &Module, inst: Value) -> Check {
    let op = m.op(inst);
    operands::check(m, inst)?;
    memory::check_operands(m, inst)?;
    if op.is(Props::CONSTRUCT) {
        check_hints(m, inst)
    } else if op.is_atomic() || matches!(op, Op::ControlBarrier | Op::MemoryBarrier) {
        atomics::check(m, inst)
    } else if op.is_subgroup_op() {
        subgroups::check(m, inst)
    } else if op == Op::TexelPointer || (Op::Combine..=Op::IsResident).contains(&op) {
        images::check(m, inst)
    } else {
        memory::check(m, inst)?;
        numbers::check(m, inst)
    }
}

fn check_hints(m: &Module, value: Value) -> Check {
    let has_both = m.flags(value).contains(Flags::EXPAND | Flags::KEEP);
    require(!has_both, "cannot be marked both `@expand` and `@keep`")
}

/// The lanes of a scalar or a vector whose scalar passes `test`.
fn lanes_where(m: &Module, ty: Type, test: fn(Scalar) -> bool) -> Option<u8> {
    let shape = m.shape(ty).filter(|shape| shape.columns == 1 && test(shape.scalar))?;
    Some(shape.rows)
}

fn int_lanes(m: &Module, value: Value) -> Option<u8> {
    lanes_where(m, m.ty(value), Scalar::is_int)
}

fn float_lanes(m: &Module, value: Value) -> Option<u8> {
    lanes_where(m, m.ty(value), Scalar::is_float)
}

/// The bits of each lane of a number. Anything else has none.
fn width_of(m: &Module, value: Value) -> u8 {
    m.shape(m.ty(value)).map_or(0, |shape| shape.scalar.width)
}

fn is_int32(m: &Module, value: Value) -> bool {
    matches!(m.ty(value), Type::U32 | Type::I32)
}

/// Whether a value is a constant or a specialization constant.
fn is_fixed(m: &Module, value: Value) -> bool {
    m.is_module_level(value) && !matches!(m.op(value), Op::Undef | Op::Global)
}

/// Whether the type of a value is one that the IR does not model, and so has no rules for.
fn has_opaque_type(m: &Module, value: Value) -> bool {
    let ty = m.pointee(m.ty(value)).map_or(m.ty(value), |(_, pointee)| pointee);
    !m.opaque_operands(m.innermost_element(ty)).is_empty()
}

/// Whether SPIR-V has, or may give a vendor, this number in one of its enumerations.
fn is_assigned(number: u32, is_known: bool) -> bool {
    const VENDORS: std::ops::Range<u32> = 4096..65536;
    is_known || VENDORS.contains(&number)
}

/// Whether a capability that a shader can have enables an enumerant, or none is needed.
fn is_for_shaders(enumerant: Operand) -> bool {
    let enabling = enumerant.required_capabilities();
    enabling.is_empty() || !enabling.into_iter().all(crate::features::is_of_opencl)
}
