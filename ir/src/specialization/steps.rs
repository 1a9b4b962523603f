//! The three steps of [`freeze`](fn@super::freeze), each on its own and for all constants at once.

use super::SpecId;
use super::freeze::{fold_declarations, set_default, settle_after};
use crate::spirv::{Decoration, Op as Spv};
use crate::{Error, ErrorKind, HashMap, Module, Op, Result, Type, Value, Values};

/// A new default, before the type of its constant is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NewDefault {
    /// A number as [`parse_number`](crate::parse_number) reads it.
    Text(String),
    /// Its bits, with the low word first.
    Words(Vec<u32>),
}

/// Reads a list such as `1:100 2:0.5`.
pub fn parse_defaults(text: &str) -> Result<Vec<(SpecId, NewDefault)>> {
    let mut defaults = Vec::<(SpecId, NewDefault)>::new();
    let mut seen = crate::HashSet::default();
    for pair in text.split_whitespace() {
        let parts = pair.split_once(':').filter(|(_, value)| !value.is_empty());
        let Some((id, value)) = parts.and_then(|(id, value)| Some((parse_id(id)?, value))) else {
            return Err(Error::new(ErrorKind::Pipeline, format!("`{pair}` is not ID:VALUE")));
        };
        if !seen.insert(id) {
            let message = format!("the specialization constant {id} is given two values");
            return Err(Error::new(ErrorKind::Pipeline, message));
        }
        defaults.push((SpecId(id), NewDefault::Text(value.into())));
    }
    Ok(defaults)
}

fn parse_id(text: &str) -> Option<u32> {
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    }
}

/// Changes defaults, and leaves the constants open. It gives the ids that the module lacks.
pub fn set_defaults(m: &mut Module, defaults: &[(SpecId, NewDefault)]) -> Result<Vec<SpecId>> {
    let mut constants = HashMap::<u32, Values>::default();
    for &global in m.globals() {
        if let Some(id) = m.decoration_word(global, Decoration::SpecId) {
            constants.entry(id).or_default().push(global);
        }
    }
    let mut missing = Vec::new();
    for &(SpecId(id), ref default) in defaults {
        let Some(found) = constants.get(&id) else {
            missing.push(SpecId(id));
            continue;
        };
        for &global in found {
            let outcome = match default {
                NewDefault::Text(text) => set_default(m, global, text),
                NewDefault::Words(words) => set_words(m, global, words),
            };
            outcome.map_err(|error| {
                error.within(ErrorKind::Input, format_args!("for the specialization constant {id}"))
            })?;
        }
    }
    Ok(missing)
}

fn set_words(m: &mut Module, global: Value, words: &[u32]) -> Result<()> {
    let ty = m.ty(global);
    let is_wide = m.shape(ty).is_some_and(|shape| shape.scalar.width > 32);
    let bits = match *words {
        [_, ..] if ty == Type::BOOL => words.iter().any(|&word| word != 0).into(),
        [word] if !is_wide => u64::from(word),
        [low, high] if is_wide => u64::from(high) << 32 | u64::from(low),
        _ => return Err(Error::input(format!("{} words do not fit its type", words.len()))),
    };
    let operands: Values = match m.op(global) {
        Op::Spec => [m.scalar(ty, bits)].into_iter().collect(),
        _ => [Spv::SpecConstant as u32, bits as u32].iter().map(|&word| m.literal(word)).collect(),
    };
    m.set_args(global, &operands);
    Ok(())
}

/// Makes each scalar specialization constant the plain constant of its default. What is computed from
/// those stays to be [folded](fold). It says whether there was any.
pub fn freeze_defaults(m: &mut Module) -> Result<bool> {
    let is_open = |&global: &Value| {
        m.op(global) == Op::Spec || m.opaque_opcode(global) == Some(Spv::SpecConstant)
    };
    let open: Vec<Value> = m.globals().iter().copied().filter(is_open).collect();
    if open.is_empty() {
        return Ok(false);
    }
    settle_after(m, |m| {
        let mut known = HashMap::default();
        for global in open {
            m.undecorate(global, Decoration::SpecId);
            if let (Op::Spec, &[default]) = (m.op(global), m.args(global)) {
                known.insert(global, default);
            } else {
                let opcode = m.literal(Spv::Constant as u32);
                m.set_opaque_opcode(global, opcode);
            }
        }
        m.substitute_constants(&known);
        Ok(true)
    })
}

/// Works out each declaration that depends on no open constant. It says whether there was any.
pub fn fold(m: &mut Module) -> Result<bool> {
    settle_after(m, |m| {
        let mut changed = false;
        while fold_declarations(m)? {
            changed = true;
        }
        Ok(changed)
    })
}
