//! The conditions under which code runs, built only when something asks for one.

use planish_ir::{Builder, Op, Value};

/// A conjunction of conditions. `None` is the empty one, which always holds.
pub type Mask = Option<usize>;

struct Clause {
    outer: Mask,
    condition: Value,
    must_be: bool,
    value: Option<Value>,
}

#[derive(Default)]
pub struct Masks(Vec<Clause>);

/// `a && b`, where nothing stands for `true`.
pub fn both(b: &mut Builder, x: Option<Value>, y: Option<Value>) -> Option<Value> {
    x.zip(y).map(|(x, y)| b.op(Op::And, &[x, y])).or(x).or(y)
}

impl Masks {
    pub fn narrow(&mut self, outer: Mask, condition: Value, must_be: bool) -> Mask {
        self.0.push(Clause { outer, condition, must_be, value: None });
        Some(self.0.len() - 1)
    }

    /// The code is straight, so a value that was built for an earlier use serves each later one.
    pub fn value(&mut self, b: &mut Builder, mask: Mask) -> Option<Value> {
        let chain = std::iter::successors(mask, |&index| self.0[index].outer);
        let unbuilt: Vec<usize> =
            chain.take_while(|&index| self.0[index].value.is_none()).collect();
        for index in unbuilt.into_iter().rev() {
            let Clause { outer, condition, must_be, .. } = self.0[index];
            let own = if must_be { condition } else { b.op(Op::Not, &[condition]) };
            self.0[index].value = both(b, outer.and_then(|outer| self.0[outer].value), Some(own));
        }
        self.0[mask?].value
    }
}
