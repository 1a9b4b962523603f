//! Ops on whole vectors and matrices.

use super::{Certainty, Lanes, Operand};
use crate::{Op, Shape};

type Floats = [f64; Shape::MAX_LANES];

pub(super) fn evaluate(
    op: Op,
    result: Shape,
    args: &[Operand],
    out: &mut Lanes,
) -> Option<Certainty> {
    let first = args[0];
    let bits = &first.lanes[..first.shape.lanes()];
    let (rows, columns) = (usize::from(first.shape.rows), usize::from(first.shape.columns));
    match op {
        Op::Any => out[0] = bits.contains(&1).into(),
        Op::All => out[0] = (!bits.contains(&0)).into(),
        Op::Transpose => {
            for i in 0..bits.len() {
                out[i] = bits[i % columns * rows + i / columns];
            }
        }
        _ => {
            let mut defined = true;
            let values = floats(op, result, args)?;
            for (out, value) in out.iter_mut().zip(&values[..result.lanes()]) {
                *out = result.scalar.encode(*value);
                defined &= value.is_finite();
            }
            return Some(Certainty::when(defined));
        }
    }
    Some(Certainty::Defined)
}

fn floats(op: Op, result: Shape, args: &[Operand]) -> Option<Floats> {
    let [a, b, c] = [0, 1, 2].map(|n| {
        let mut values = [0.0; Shape::MAX_LANES];
        if let Some(arg) = args.get(n) {
            for (i, value) in values[..arg.shape.lanes()].iter_mut().enumerate() {
                *value = arg.float(i);
            }
        }
        values
    });
    let (rows, columns) = (usize::from(args[0].shape.rows), usize::from(args[0].shape.columns));
    let round = |value: f64| result.scalar.decode(result.scalar.encode(value));
    let sum = |len: usize, term: &dyn Fn(usize) -> f64| {
        (1..len).fold(round(term(0)), |sum, k| round(sum + round(term(k))))
    };
    let dot = |x: &[f64], y: &[f64]| sum(rows, &|k| x[k] * y[k]);
    let mut out = [0.0; Shape::MAX_LANES];
    for (i, out) in out[..result.lanes()].iter_mut().enumerate() {
        let row = i % rows;
        let column = i / rows;
        *out = match op {
            Op::MatrixScale => a[i] * b[0],
            Op::OuterProduct => a[row] * b[column],
            Op::Hadd => sum(rows, &|k| a[k]),
            Op::Dot | Op::VectorTimesMatrix => dot(&a, &b[i * rows..]),
            Op::MatrixTimesVector | Op::MatrixTimesMatrix => {
                sum(columns, &|k| a[k * rows + row] * b[column * columns + k])
            }
            Op::Determinant => determinant(&a, rows, &round),
            Op::MatrixInverse => {
                cofactor(&a, rows, column, row, &round) * round(1.0 / determinant(&a, rows, &round))
            }
            Op::Length => dot(&a, &a).sqrt(),
            Op::Distance => sum(rows, &|k| round(a[k] - b[k]) * round(a[k] - b[k])).sqrt(),
            Op::Normalize => a[i] / round(dot(&a, &a).sqrt()),
            Op::Cross => {
                round(a[(i + 1) % 3] * b[(i + 2) % 3]) - round(b[(i + 1) % 3] * a[(i + 2) % 3])
            }
            Op::Reflect => a[i] - round(round(2.0 * dot(&a, &b)) * b[i]),
            Op::FaceForward if dot(&b, &c) < 0.0 => a[i],
            Op::FaceForward => -a[i],
            Op::Refract => {
                let ratio = c[0];
                let cosine = dot(&a, &b);
                let k =
                    round(1.0 - round(round(ratio * ratio) * round(1.0 - round(cosine * cosine))));
                let depth = round(round(ratio * cosine) + round(k.sqrt()));
                if k < 0.0 { 0.0 } else { round(ratio * a[i]) - round(depth * b[i]) }
            }
            _ => return None,
        };
    }
    Some(out)
}

fn determinant(matrix: &Floats, size: usize, round: &dyn Fn(f64) -> f64) -> f64 {
    match size {
        1 => matrix[0],
        _ => {
            let term = |row| round(matrix[row] * cofactor(matrix, size, row, 0, round));
            (1..size).fold(term(0), |sum, row| round(sum + term(row)))
        }
    }
}

fn cofactor(
    matrix: &Floats,
    size: usize,
    row: usize,
    column: usize,
    round: &dyn Fn(f64) -> f64,
) -> f64 {
    let mut minor = [0.0; Shape::MAX_LANES];
    let kept = (0..size * size).filter(|i| i % size != row && i / size != column);
    for (i, entry) in kept.zip(&mut minor) {
        *entry = matrix[i];
    }
    determinant(&minor, size - 1, round) * if (row + column).is_multiple_of(2) { 1.0 } else { -1.0 }
}
