//! Stage 1: from text to a tree.

mod ast;
mod expressions;
mod lexer;
mod statements;

pub use ast::*;
pub use lexer::colour;
pub use statements::parse;
