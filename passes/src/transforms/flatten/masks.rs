//! Execution masks: the conditions under which code would have run.
//!
//! Most code needs no mask, so a mask is only a list of conditions until something asks for its value.

use crate::utils::build::conjunction;
use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use planish_ir::{Builder, Op, Value};

/// A conjunction of conditions. It is the index of its last [`Clause`], if it has any.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mask(Option<usize>);

impl Mask {
    /// The empty conjunction.
    pub const ALWAYS: Mask = Mask(None);
}

/// `outer && condition == must_be`
struct Clause {
    outer: Mask,
    condition: Value,
    must_be: bool,
    /// The instruction that computes it, once that is built.
    value: Option<Value>,
}

/// The clauses of all masks.
pub struct Masks<'b>(BumpVec<'b, Clause>);

impl<'b> Masks<'b> {
    pub fn new_in(scratch: &'b Bump) -> Self {
        Masks(BumpVec::new_in(scratch))
    }

    /// The mask that holds where `outer` does and `condition` is `must_be`.
    pub fn narrow(&mut self, outer: Mask, condition: Value, must_be: bool) -> Mask {
        self.0.push(Clause { outer, condition, must_be, value: None });
        Mask(Some(self.0.len() - 1))
    }

    /// The boolean that says whether `mask` holds. [`Mask::ALWAYS`] has none. The code is straight, so
    /// what was built for an earlier use serves each later one.
    pub fn value(&mut self, b: &mut Builder, mask: Mask) -> Option<Value> {
        let mut unbuilt = Vec::new();
        let mut value = None;
        let mut outer = mask;
        while let Mask(Some(index)) = outer {
            value = self.0[index].value;
            if value.is_some() {
                break;
            }
            unbuilt.push(index);
            outer = self.0[index].outer;
        }
        for &index in unbuilt.iter().rev() {
            let Clause { condition, must_be, .. } = self.0[index];
            let test = if must_be { condition } else { b.op(Op::Not, &[condition]) };
            value = conjunction(b, value, Some(test));
            self.0[index].value = value;
        }
        value
    }
}
