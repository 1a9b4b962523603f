//! Gives specialization constants their values: for one run with [`resolve`], or for good with
//! [`freeze`](fn@freeze).

mod freeze;
mod small_float;
#[doc(hidden)]
pub mod steps;

use crate::eval::{self, Lanes, Operand};
use crate::spirv::Decoration;
use crate::{Error, ErrorKind, HashMap, Module, Op, Result, Scalar, Type, Value, Values};
pub use freeze::freeze;
#[doc(hidden)]
pub use freeze::{Freezing, Setting, has_constant};
#[doc(hidden)]
pub use small_float::SmallFloat;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// The number by which a pipeline sets a specialization constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SpecId(pub u32);

/// The bits of the constants that do not keep their default.
pub type Specialization = BTreeMap<SpecId, u64>;

/// A specialization constant that can be set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constant {
    /// Its `SpecId` decoration.
    pub id: SpecId,
    /// Its debug name.
    pub name: Option<String>,
    /// Its type.
    pub scalar: Scalar,
    /// The bits of its value where it is not set.
    pub default: u64,
}

impl Constant {
    /// Those that a module declares.
    pub fn all(m: &Module) -> Vec<Constant> {
        m.globals().iter().filter_map(|&global| Constant::of(m, global)).collect()
    }

    fn of(m: &Module, global: Value) -> Option<Constant> {
        let (Op::Spec, &[default]) = (m.op(global), m.args(global)) else { return None };
        Some(Constant {
            id: SpecId(m.decoration_word(global, Decoration::SpecId)?),
            name: m.name(global).map(Into::into),
            scalar: m.shape(m.ty(global))?.scalar,
            default: m.bits(default)?,
        })
    }
}

/// The ordinary constant that each specialization constant comes to. One that cannot be worked out
/// is left out, and matters only if it is used.
pub fn resolve(m: &mut Module, chosen: &Specialization) -> Result<HashMap<Value, Value>> {
    let (known, fault) = work_out(m, chosen);
    fault.map_or(Ok(known), Err)
}

/// The constants that can be worked out when none is set. Defaults are often placeholders, so one that divides
/// by zero is only left out.
#[doc(hidden)]
pub fn known_defaults(m: &mut Module) -> HashMap<Value, Value> {
    work_out(m, &Specialization::default()).0
}

/// Also gives the first fault.
fn work_out(m: &mut Module, chosen: &Specialization) -> (HashMap<Value, Value>, Option<Error>) {
    let mut known = HashMap::default();
    let mut fault = None;
    for global in m.globals().to_vec() {
        let args: Values =
            m.args(global).iter().map(|arg| *known.get(arg).unwrap_or(arg)).collect();
        if !args.iter().all(|&arg| m.is_constant(arg) || m.op(arg) == Op::Literal) {
            continue;
        }
        let ty = m.ty(global);
        let set = Constant::of(m, global).and_then(|c| chosen.get(&c.id));
        let value = match (m.op(global), set) {
            (_, Some(&bits)) => Some(m.scalar(ty, bits)),
            (Op::Spec | Op::Decorated, _) => args.first().copied(),
            (Op::SpecComposite, _) => Some(m.composite(ty, &args)),
            (Op::SpecOp, _) => operation(m, ty, &args).unwrap_or_else(|error| {
                fault.get_or_insert(error);
                None
            }),
            _ => None,
        };
        if let Some(value) = value {
            known.insert(global, value);
        }
    }
    (known, fault)
}

/// The constant that an `OpSpecConstantOp` gives for constant operands. It fails on a division by zero.
fn operation(m: &mut Module, ty: Type, args: &[Value]) -> Result<Option<Value>> {
    let Some((&opcode, args)) = args.split_first() else { return Ok(None) };
    let op = m.grammar().instruction(m.word(opcode)).map_or(Op::Opaque, |entry| entry.op);
    let probe = m.create(op, ty, args);
    if m.check_signature(probe).is_err() {
        return Ok(None);
    }
    Ok(match (op, args) {
        (Op::Extract, &[whole, ref path @ ..]) => {
            path.iter().try_fold(whole, |whole, &index| m.constant_part(whole, m.word(index)))
        }
        (Op::Insert, &[part, whole, ref path @ ..]) => insert(m, part, whole, path),
        (Op::Shuffle, &[first, second, ref picks @ ..]) => shuffle(m, ty, [first, second], picks),
        (Op::Select, &[condition, if_true, if_false]) if let Some(bits) = m.bits(condition) => {
            Some(if bits == 0 { if_false } else { if_true })
        }
        _ => return arithmetic(m, op, ty, args),
    })
}

fn parts(m: &mut Module, whole: Value) -> Option<Values> {
    let count = m.part_count(m.ty(whole)).filter(|&count| count <= u16::MAX.into())?;
    (0..count).map(|index| m.constant_part(whole, index)).collect()
}

fn insert(m: &mut Module, part: Value, whole: Value, path: &[Value]) -> Option<Value> {
    let Some((&index, inside)) = path.split_first() else { return Some(part) };
    let mut parts = parts(m, whole)?;
    let slot = parts.get_mut(m.word(index) as usize)?;
    *slot = insert(m, part, *slot, inside)?;
    Some(m.composite(m.ty(whole), &parts))
}

fn shuffle(
    m: &mut Module,
    ty: Type,
    [first, second]: [Value; 2],
    picks: &[Value],
) -> Option<Value> {
    let lanes: Values = parts(m, first)?.into_iter().chain(parts(m, second)?).collect();
    let undefined = m.undef(m.lane_type(ty));
    let pick = |&index: &Value| *lanes.get(m.word(index) as usize).unwrap_or(&undefined);
    let picked: Values = picks.iter().map(pick).collect();
    Some(m.composite(ty, &picked))
}

fn arithmetic(m: &mut Module, op: Op, ty: Type, args: &[Value]) -> Result<Option<Value>> {
    let Some(shape) = m.shape(ty) else { return Ok(None) };
    let mut inputs = SmallVec::<[_; 2]>::new();
    for &arg in args {
        let Some(input) = m.lanes(arg) else { return Ok(None) };
        inputs.push(input);
    }
    let operands: SmallVec<[_; 2]> =
        inputs.iter().map(|(shape, lanes)| Operand { shape: *shape, lanes }).collect();
    let mut out = Lanes::default();
    match eval::evaluate(op, shape, &operands, &mut out) {
        Ok(_) => Ok(Some(m.from_lanes(ty, &out))),
        Err(eval::Fault::DivisionByZero) => {
            Err(Error::new(ErrorKind::Fault, "a specialization constant divides by zero"))
        }
        Err(_) => Ok(None),
    }
}

/// The constant that each specialization constant comes to when none is set.
pub fn default_constants(m: &mut Module) -> Result<HashMap<Value, Value>> {
    resolve(m, &Specialization::default())
}
