//! Constant folding and algebraic simplification, like LLVM's InstSimplify and InstCombine.
//!
//! An op on constants goes to the IR's evaluator, and is replaced unless devices may differ over
//! the result. Otherwise the first rule that matches replaces it. What any rule builds, in any
//! pass, is folded in the same way.
//!
//! Each rule is an identity of a pure op, and uses only values that its operands already depend on,
//! so they are in scope. The result is no more work whatever else uses the operands, which is why
//! this pass needs no use counts. An identity that fails for some zero, infinity, NaN or rounding
//! is declared as needing fast math.

pub mod bits;
pub mod booleans;
pub mod composites;
pub mod floats;
pub mod integers;
pub mod lanes;

use super::{RewriteRule, Rewriter};
