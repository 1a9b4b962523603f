//! Writes the constants and the operands of a suggested rewrite as source code.

use crate::lint::source::Language;
use planish_ir::{Module, Shape, Value};

/// A float constant as its author would have written it. Each lane is the shortest decimal that
/// stands for its bits, so that 0.9 - 0.1 is 0.8.
pub struct Literal {
    shape: Shape,
    lanes: Vec<f64>,
}

impl Literal {
    /// The literal for `value`, if that is a constant whose lanes are finite.
    pub fn of(m: &Module, value: Value) -> Option<Self> {
        let (shape, all_bits) = m.lanes(value)?;
        let mut lanes = Vec::new();
        for &bits in &all_bits[..shape.lanes()] {
            let number: f64 = shortest_decimal(shape, shape.scalar.decode(bits)).parse().ok()?;
            if !number.is_finite() {
                return None;
            }
            lanes.push(number);
        }
        Some(Literal { shape, lanes })
    }

    /// Whether each lane equals `number`.
    pub fn is_all(&self, number: f64) -> bool {
        self.lanes.iter().all(|&lane| lane == number)
    }

    /// The difference, lane by lane.
    pub fn minus(&self, other: &Literal) -> Literal {
        let lanes = self.lanes.iter().zip(&other.lanes).map(|(x, y)| x - y).collect();
        Literal { shape: self.shape, lanes }
    }

    /// The name of the vector type that has as many lanes.
    pub fn vector_type(&self, language: Language) -> String {
        language.vector(self.shape.scalar.width, self.shape.rows)
    }

    /// The literal as an expression.
    pub fn spell(&self, language: Language) -> String {
        let lanes: Vec<String> =
            self.lanes.iter().map(|&lane| shortest_decimal(self.shape, lane)).collect();
        let arguments = match lanes.as_slice() {
            [scalar] => return scalar.clone(),
            // The constructors of HLSL do not repeat one argument in every lane.
            [first, rest @ ..]
                if language != Language::Hlsl && rest.iter().all(|lane| lane == first) =>
            {
                first.clone()
            }
            _ => lanes.join(", "),
        };
        format!("{}({arguments})", self.vector_type(language))
    }
}

fn shortest_decimal(shape: Shape, number: f64) -> String {
    if shape.scalar.width == 64 { format!("{number:?}") } else { format!("{:?}", number as f32) }
}

/// An expression in brackets, unless it is a name, a call or a member, which need none.
pub fn parenthesized(expression: &str) -> String {
    let mut depth = 0;
    for character in expression.chars() {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ if depth > 0 || character.is_alphanumeric() || matches!(character, '_' | '.') => {}
            _ => return format!("({expression})"),
        }
    }
    expression.into()
}
