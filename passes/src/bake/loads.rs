//! Rewrites each load that may read a baked scalar.
//!
//! | The load | What it becomes |
//! | --- | --- |
//! | All of it is baked | A constant |
//! | Some of it is baked | Itself, with the constants inserted |
//! | It has a variable index into a baked array | A load from a private table, which folds once the loop is unrolled |
//! | It has a variable index into a partly baked array | A choice between itself and each baked element |

use super::BakedScalar;
use crate::utils::build::access_chain;
use crate::utils::instructions;
use crate::utils::types::is_scalar_or_vector;
use planish_ir::spirv::StorageClass;
use planish_ir::{
    Builder, Error, ErrorKind, HashMap, Module, Op, Result, Type, TypeKind, Value, limits,
};
use std::collections::BTreeMap;

/// What is baked of one part of a block.
#[derive(Default)]
struct Baked {
    /// By index, the parts of which anything is.
    parts: BTreeMap<u32, Baked>,
    /// Its value, if all of it is baked and it can be one constant.
    constant: Option<Value>,
}

impl Baked {
    /// Makes the constants of the composites, from those of the scalars.
    fn gather(&mut self, m: &mut Module, ty: Type) {
        let mut constants = Vec::new();
        for (&index, part) in &mut self.parts {
            let Some(part_type) = m.part_type(ty, index) else { continue };
            part.gather(m, part_type);
            // A type that can only be stored has no tables.
            constants.extend(
                part.constant.filter(|_| m.is_data(part_type) || m.vector_len(ty).is_some()),
            );
        }
        if !constants.is_empty() && m.part_count(ty) == Some(constants.len() as u32) {
            self.constant = Some(m.composite(ty, &constants));
        }
    }

    /// Whether a pointer with these indices may reach anything that is baked.
    fn is_reached_by(&self, m: &Module, path: &[Value]) -> bool {
        let Some((&index, rest)) = path.split_first() else { return true };
        match m.index_value(index) {
            Some(index) => self.parts.get(&index).is_some_and(|part| part.is_reached_by(m, rest)),
            None => self.parts.values().any(|part| part.is_reached_by(m, rest)),
        }
    }
}

pub fn rewrite(m: &mut Module, scalars: &[BakedScalar]) -> Result<()> {
    m.resolve_aliases();
    let BakedBlocks(blocks) = BakedBlocks::new(m, scalars);
    let mut loads = Vec::new();
    for inst in instructions(m) {
        for &pointer in m.args(inst) {
            let Some(baked) = blocks.get(&m.root_of(pointer)) else { continue };
            if matches!(m.op(inst), Op::Access | Op::Copy)
                || !baked.is_reached_by(m, &m.access_path(pointer))
            {
                continue;
            }
            if m.op(inst) != Op::Load {
                let message =
                    format!("a baked uniform's address is given to `{}`", m.op_name(inst));
                let error = Error::new(ErrorKind::Unsupported, message);
                return Err(
                    m.blame(inst, error.with_help("optimize the shader first, and bake that"))
                );
            }
            loads.push((inst, pointer, baked));
        }
    }

    let mut rewriter = Rewriter { tables: HashMap::default() };
    for (load, pointer, baked) in loads {
        let path = m.access_path(pointer);
        let ty = m.ty(load);
        let operands = m.copy_args(load);
        let b = &mut Builder::replacing(m, load);
        let from_buffer = b.inst(Op::Load, ty, &operands);
        let value = rewriter
            .overlay(b, baked, &path, from_buffer)
            .map_err(|error| b.module.blame(load, error))?;
        m.replace(load, value);
        if m.value_count() as u64 > limits::INSTRUCTIONS {
            return Err(Error::new(ErrorKind::Limit, "baking would make the shader too large"));
        }
    }
    m.resolve_aliases();
    Ok(())
}

/// What is baked of each block, by its variable.
pub struct BakedBlocks(BTreeMap<Value, Baked>);

impl BakedBlocks {
    pub fn new(m: &mut Module, scalars: &[BakedScalar]) -> Self {
        let mut blocks = BTreeMap::<Value, Baked>::new();
        for scalar in scalars {
            let mut baked = blocks.entry(scalar.variable).or_default();
            for &index in &scalar.path {
                baked = baked.parts.entry(index).or_default();
            }
            let ty = m.intern(TypeKind::Scalar(scalar.scalar));
            baked.constant = Some(m.scalar(ty, scalar.bits));
        }
        for (&variable, baked) in &mut blocks {
            baked.gather(m, m.pointee_of(variable));
            // An array of blocks can be no table.
            baked.constant = None;
        }
        BakedBlocks(blocks)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The constant that a load of `pointer` gives, if its indices are constants and all of it is baked.
    pub fn constant_at(&self, m: &Module, pointer: Value) -> Option<Value> {
        let mut baked = self.0.get(&m.root_of(pointer))?;
        for index in m.access_path(pointer) {
            baked = baked.parts.get(&m.index_value(index)?)?;
        }
        baked.constant
    }
}

struct Rewriter {
    /// The private variable that holds each constant.
    tables: HashMap<Value, Value>,
}

impl Rewriter {
    /// The value at `path` in `baked`, given that the buffer has `from_buffer` there.
    fn overlay(
        &mut self,
        b: &mut Builder,
        baked: &Baked,
        path: &[Value],
        from_buffer: Value,
    ) -> Result<Value> {
        let Some((&index, rest)) = path.split_first() else {
            if baked.constant.is_none() && !b.module.is_data(b.module.ty(from_buffer)) {
                let message = "a value of 8 or 16 bits is baked in part, and the shader can only read it whole";
                return Err(
                    Error::new(ErrorKind::Unsupported, message).with_help("bake all of its lanes")
                );
            }
            return Ok(with_constants(b, baked, from_buffer, &mut Vec::new()));
        };
        if let Some(index) = b.module.index_value(index) {
            return match baked.parts.get(&index) {
                Some(part) => self.overlay(b, part, rest, from_buffer),
                None => Ok(from_buffer),
            };
        }
        if let Some(constant) =
            baked.constant.filter(|&it| !is_scalar_or_vector(b.module, b.module.ty(it)))
        {
            let table = self.table(b.module, constant);
            let pointer = access_chain(b, table, path);
            return Ok(b.op(Op::Load, &[pointer]));
        }
        let mut value = from_buffer;
        for (&number, part) in &baked.parts {
            let if_picked = self.overlay(b, part, rest, from_buffer)?;
            if if_picked != from_buffer {
                let number = b.module.scalar(b.module.ty(index), number.into());
                let is_picked = b.op(Op::IEq, &[index, number]);
                value = choose(b, is_picked, [if_picked, value]);
            }
        }
        Ok(value)
    }

    fn table(&mut self, m: &mut Module, constant: Value) -> Value {
        *self.tables.entry(constant).or_insert_with(|| {
            let pointer = m.pointer(StorageClass::Private, m.ty(constant));
            m.add_global(Op::Global, pointer, &[constant])
        })
    }
}

/// `whole`, with what is baked of its part at `path` put in.
fn with_constants(b: &mut Builder, baked: &Baked, mut whole: Value, path: &mut Vec<u32>) -> Value {
    if let Some(constant) = baked.constant {
        return if path.is_empty() { constant } else { b.insert(constant, whole, path) };
    }
    for (&index, part) in &baked.parts {
        path.push(index);
        whole = with_constants(b, part, whole, path);
        path.pop();
    }
    whole
}

/// A select, or a branch for a type that may have none.
fn choose(b: &mut Builder, condition: Value, [if_true, if_false]: [Value; 2]) -> Value {
    let ty = b.module.ty(if_true);
    if is_scalar_or_vector(b.module, ty) && b.module.is_data(ty) {
        return b.op(Op::Select, &[condition, if_true, if_false]);
    }
    let (branch, arms) = b.if_else(condition);
    let result = b.module.add_param(b.module.merge(branch), ty);
    for (arm, value) in arms.into_iter().zip([if_true, if_false]) {
        Builder::at_end(b.module, arm).exit(branch, &[value]);
    }
    result
}
