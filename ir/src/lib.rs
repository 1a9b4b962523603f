//! Planish's intermediate representation: a mutable, name-free tree of control flow over a DAG of
//! typed values.
//!
//! ```
//! use planish_ir::{Builder, Module, Op, Type};
//!
//! let mut module = Module::new();
//! let function = module.add_function(Type::F32, &[Type::F32]);
//! let body = module.body(function);
//! let x = module.params(body)[0];
//! let half = module.f32(0.5);
//! let mut b = Builder::at_end(&mut module, body);
//! let scaled = b.inst(Op::FMul, Type::F32, &[x, half]);
//! b.effect(Op::Return, &[scaled]);
//!
//! planish_ir::verify(&module)?;
//! assert!(planish_ir::text::print(&module).contains("fmul %1, 0.5"));
//! # Ok::<(), planish_ir::Error>(())
//! ```
//!
//! Accessors index by id and panic on an id from another module, or on a node of the wrong kind.
//! A module that passes [`verify`] holds neither.

#![warn(missing_docs)]

mod arena;
mod binary16;
mod bindings;
mod builder;
mod built_ins;
mod cascade;
mod cloner;
mod compact;
mod compat;
pub mod conformance;
mod constants;
#[doc(hidden)]
pub mod debug;
mod declare;
mod demotion;
mod descriptors;
mod environment;
mod error;
pub mod eval;
mod expand;
mod features;
mod flow;
pub mod grammar;
mod helpers;
mod ids;
mod interface;
mod intrinsic;
mod joins;
pub mod limits;
mod link;
mod lowering;
mod measure;
mod metadata;
mod module;
mod number;
mod number_type;
mod op;
mod panics;
mod pointers;
mod ports;
mod scratch;
mod side_output;
mod signature;
pub mod specialization;
mod substitute;
mod target;
mod template;
pub mod text;
mod types;
mod verify;
mod version;
pub mod views;
mod workgroup;

pub use bindings::BindingCollision;
pub use builder::Builder;
pub use cascade::Slots;
pub use cloner::Cloner;
pub use declare::BufferKind;
#[doc(hidden)]
pub use descriptors::DescriptorKind;
pub use environment::Environment;
pub use error::{Error, ErrorKind, Excerpt, Origin, Result, closest, printable};
pub use expand::{Expansion, expand};
pub use flow::Cursor;
pub use grammar::{Code, Grammar};
pub use helpers::Linker;
pub use ids::{Block, Function, Id, Location, Table, Type, Value};
pub use interface::{Directive, EntryPoint, ExecutionMode, Header, IdOrder, Reachable};
pub use intrinsic::Intrinsic;
#[doc(hidden)]
pub use link::Splitter;
pub use lowering::{Library, Lowering, LoweringAction, LoweringHook};
pub use measure::OpClass;
pub use metadata::{Decoration, SourceLine, Subject};
pub use module::{Flags, Module, Values};
pub use number::{parse_number, show_number};
pub use number_type::NumberType;
pub use op::{ImageAction, ImageOpKind, NamedOperand, Op, Props, Spelling};
#[doc(hidden)]
pub use panics::{catch_quietly, panic_message};
#[doc(hidden)]
pub use ports::PortVector;
pub use rspirv::spirv;
pub use scratch::{ScratchTable, with_scratch};
pub use side_output::SideOutput;
pub use target::{Flow, Primitives, Target, Writer};
#[doc(hidden)]
pub use template::{Instance, Template};
pub use types::{Definition, ImageType, Scalar, ScalarKind, Shape, TypeKind};
pub use verify::verify;
pub use version::{Requirement, Version};

/// A hash map whose hasher has no random seed, so that no output depends on the run.
pub type HashMap<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
/// The set that goes with [`HashMap`].
pub type HashSet<K> = hashbrown::HashSet<K, rustc_hash::FxBuildHasher>;
