//! Scalar replacement of descriptors: each element of an array of resources, and each member of a
//! struct of them, becomes a resource with a binding of its own.
//!
//! The parts take the bindings that follow the whole's, in order, and a part that is an array or a
//! struct takes as many as it has resources. Each round takes one level off the types.

use super::{derive_metadata, refusal, replace_globals, shown};
use crate::manager::{Choice, Context, Pass, choices};
use crate::utils::build::pointer_to_part;
use crate::utils::instructions;
use planish_ir::spirv::Decoration;
use planish_ir::{Builder, HashMap, Module, Op, Result, Subject, Type, TypeKind, Value};
use std::collections::BTreeMap;

choices! {
    /// Which resources are taken apart. An array of structs counts as both.
    enum Kinds { All = "all", Arrays = "arrays", Structs = "structs" }
}

const KINDS: Choice<Kinds> = Choice::new("of", "which resources are taken apart");

pub static SCALAR_REPLACEMENT: Pass = Pass::new(
    "descriptor-scalar-replacement",
    "gives each part of an array or a struct of resources a variable and a binding of its own",
    run,
)
.with_options(&[KINDS.option])
.contract();

/// The most global variables that SPIR-V lets a module have.
const MOST_VARIABLES: usize = 65_535;

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let kinds = cx.choice(&KINDS);
    let mut changed = false;
    loop {
        let wholes: Vec<Value> =
            m.globals().iter().copied().filter(|&global| is_candidate(m, global, kinds)).collect();
        if wholes.is_empty() {
            return Ok(changed);
        }
        let parts = wholes.iter().map(|&whole| (whole, BTreeMap::new())).collect();
        let mut splitter = Splitter { parts, loads: HashMap::default() };
        for inst in instructions(m) {
            splitter.visit(m, inst)?;
        }
        splitter.finish(m, &wholes, cx.settings().preserve_descriptors)?;
        changed = true;
    }
}

/// Whether a type is a struct of resources. One with a layout is a buffer.
fn is_group(m: &Module, ty: Type) -> bool {
    matches!(m.kind(ty), TypeKind::Struct(_))
        && !m.has_decoration(Subject::Member(ty, 0), Decoration::Offset)
}

fn is_candidate(m: &Module, global: Value, kinds: Kinds) -> bool {
    let held = m.pointee_of(global);
    let is_array = matches!(m.kind(held), TypeKind::Array { len: Some(_), .. });
    let is_struct = is_group(m, if is_array { m.innermost_element(held) } else { held });
    m.has_decoration(global, Decoration::DescriptorSet)
        && m.has_decoration(global, Decoration::Binding)
        && ((is_array && kinds != Kinds::Structs) || (is_struct && kinds != Kinds::Arrays))
}

/// How many bindings the first `count` parts of a type take.
fn bindings_before(m: &Module, ty: Type, count: u32) -> Option<u32> {
    let bindings_of = |part: Type| match m.kind(part) {
        TypeKind::Array { len: Some(_), .. } => bindings_before(m, part, m.part_count(part)?),
        _ if is_group(m, part) => bindings_before(m, part, m.part_count(part)?),
        _ => Some(1),
    };
    match m.kind(ty) {
        TypeKind::Array { element, .. } => count.checked_mul(bindings_of(element)?),
        _ => m.members(ty)[..count as usize]
            .iter()
            .try_fold(0u32, |sum, &member| sum.checked_add(bindings_of(member)?)),
    }
}

struct Splitter {
    /// For each variable that is taken apart, the parts that have been made.
    parts: HashMap<Value, BTreeMap<u32, Value>>,
    /// The variable of each load of a whole.
    loads: HashMap<Value, Value>,
}

impl Splitter {
    fn visit(&mut self, m: &mut Module, inst: Value) -> Result<()> {
        m.resolve_operands(inst);
        let operands = m.copy_args(inst);
        match (m.op(inst), &operands[..]) {
            (Op::Access, &[whole, index, ref rest @ ..]) if self.parts.contains_key(&whole) => {
                let Some(index) = m.index_value(index) else {
                    let error =
                        refusal(m, inst, format!("{} is indexed by a variable", shown(m, whole)));
                    return Err(
                        error.with_help("run `replace-desc-array-access-using-var-index` first")
                    );
                };
                let part = self.part(m, whole, index, inst)?;
                let pointer = pointer_to_part(&mut Builder::replacing(m, inst), part, rest);
                m.replace(inst, pointer);
            }
            (Op::Load, &[whole]) if self.parts.contains_key(&whole) => {
                self.loads.insert(inst, whole);
            }
            (Op::Extract, &[load, index, ref rest @ ..])
                if let Some(&whole) = self.loads.get(&load) =>
            {
                let part = self.part(m, whole, m.word(index), inst)?;
                let mut value = Builder::replacing(m, load).op(Op::Load, &[part]);
                if !rest.is_empty() {
                    value = Builder::replacing(m, inst).op(Op::Extract, &[&[value], rest].concat());
                }
                m.replace(inst, value);
            }
            _ => {
                let mut variables = operands.iter().map(|it| self.loads.get(it).unwrap_or(it));
                if let Some(&whole) = variables.find(|&it| self.parts.contains_key(it)) {
                    let message =
                        format!("{} is used whole, by `{}`", shown(m, whole), m.op_name(inst));
                    return Err(refusal(m, inst, message).with_help("inline and promote first"));
                }
            }
        }
        Ok(())
    }

    /// The variable for a part of `whole`, which `user` needs.
    fn part(&mut self, m: &mut Module, whole: Value, index: u32, user: Value) -> Result<Value> {
        let parts = self.parts.entry(whole).or_default();
        if let Some(&part) = parts.get(&index) {
            return Ok(part);
        }
        let Some((class, ty, binding)) = place_of_part(m, whole, index) else {
            let message = format!("{} has no part {index} whose binding is known", shown(m, whole));
            return Err(refusal(m, user, message));
        };
        if m.globals().len() >= MOST_VARIABLES {
            return Err(refusal(m, user, format!("{} has too many parts", shown(m, whole))));
        }
        let held = m.pointee_of(whole);
        let member = Subject::Member(held, index);
        let suffix = match m.name(member) {
            _ if !is_group(m, held) => format!("[{index}]"),
            Some(name) => format!(".{name}"),
            None => format!(".{index}"),
        };
        let pointer = m.pointer(class, ty);
        let part = m.add_global(Op::Global, pointer, &[]);
        derive_metadata(m, whole, part, &suffix);
        m.set_decoration_word(part, Decoration::Binding, binding);
        for decoration in m.decorations(member).to_vec() {
            m.decorate(part, decoration);
        }
        parts.insert(index, part);
        Ok(part)
    }

    /// Where a whole is listed or preserved, so is each of its parts, used or not.
    fn finish(mut self, m: &mut Module, wholes: &[Value], is_preserved: bool) -> Result<()> {
        for &load in self.loads.keys() {
            m.remove(load);
        }
        for &whole in wholes {
            if is_preserved || m.entry_points.iter().any(|it| it.interface.contains(&whole)) {
                for index in 0..m.part_count(m.pointee_of(whole)).unwrap_or(1) {
                    self.part(m, whole, index, whole)?;
                }
            }
        }
        let parts = self.parts.into_iter();
        replace_globals(m, &parts.map(|(whole, it)| (whole, it.into_values().collect())).collect());
        m.resolve_aliases();
        Ok(())
    }
}

/// The storage class, the type and the binding of a part of a resource.
fn place_of_part(
    m: &Module,
    whole: Value,
    index: u32,
) -> Option<(planish_ir::spirv::StorageClass, Type, u32)> {
    let (class, held) = m.pointee(m.ty(whole))?;
    if index >= m.part_count(held)? {
        return None;
    }
    let (_, first) = m.descriptor_slot(whole)?;
    Some((class, m.part_type(held, index)?, first.checked_add(bindings_before(m, held, index)?)?))
}
