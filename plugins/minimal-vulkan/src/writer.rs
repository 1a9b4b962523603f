//! The module as a whole, and the operands that every section shares.

use planish_sdk::spirv::{self, Op as Spv, StorageClass};
use planish_sdk::{Error, Header, Module, Op, Result, Type, TypeKind, Value};
use rspirv::binary::Assemble;
use rspirv::dr::{self, Instruction, Operand};
use std::collections::HashMap;

pub type Id = u32;

pub struct Writer<'m> {
    pub m: &'m Module,
    pub header: Header<'m>,
    pub out: dr::Module,
    bound: Id,
    pub ids: HashMap<Value, Id>,
    pub types: HashMap<Type, Id>,
    pub signatures: HashMap<Vec<Id>, Id>,
    pub glsl: Id,
    pub function: Function,
}

/// The function that is being written.
#[derive(Default)]
pub struct Function {
    pub variables: Vec<Instruction>,
    /// Labels stand among the instructions.
    pub code: Vec<Instruction>,
    /// The regions that are open, innermost last.
    pub regions: Vec<Region>,
    /// The variable of each parameter.
    pub slots: HashMap<Value, Id>,
    /// The variable that holds the depth of a far jump's goal, or 0.
    pub goal: Id,
}

/// A switch or a loop that a jump can break out of.
pub struct Region {
    /// The block of the IR that a jump to its end names.
    pub target: Value,
    pub end: Id,
    /// Whether a jump leaves it for a region further out.
    pub is_crossed: bool,
    /// Whether a jump comes to its end from a region further in.
    pub is_far_goal: bool,
}

pub fn ids(ids: impl IntoIterator<Item = Id>) -> Vec<Operand> {
    ids.into_iter().map(Operand::IdRef).collect()
}

pub fn word(word: u32) -> Operand {
    Operand::LiteralBit32(word)
}

/// An instruction with no result.
pub fn plain(opcode: Spv, operands: Vec<Operand>) -> Instruction {
    Instruction::new(opcode, None, None, operands)
}

pub fn lacks(what: &str) -> Error {
    Error::new(format!("it has no {what}")).help("the target `vulkan` has all of SPIR-V")
}

pub fn write(m: &Module) -> Result<Vec<u8>> {
    let mut writer = Writer {
        m,
        header: m.header(),
        out: dr::Module::new(),
        bound: 2,
        ids: HashMap::new(),
        types: HashMap::new(),
        signatures: HashMap::new(),
        glsl: 1,
        function: Function::default(),
    };
    for &global in writer.header.globals {
        writer.global(global)?;
    }
    for &function in writer.header.functions {
        writer.function(function)?;
    }
    writer.preamble()?;
    Ok(writer.out.assemble().into_iter().flat_map(u32::to_le_bytes).collect())
}

impl Writer<'_> {
    pub fn fresh(&mut self) -> Id {
        self.bound += 1;
        self.bound - 1
    }

    /// The id of a value. A constant is declared on its first use.
    pub fn id(&mut self, value: Value) -> Result<Id> {
        if let Some(&id) = self.ids.get(&value) {
            return Ok(id);
        }
        let id = self.fresh();
        self.ids.insert(value, id);
        match self.m.op(value) {
            Op::Constant | Op::Composite | Op::Null | Op::Undef => {
                self.constant(id, value, false)?
            }
            Op::String | Op::Import | Op::TypeRef => {
                return Err(lacks("extended instruction sets"));
            }
            _ => {}
        }
        Ok(id)
    }

    pub fn operands(&mut self, values: &[Value]) -> Result<Vec<Operand>> {
        let operand = |&value: &Value| match self.m.op(value) {
            Op::Literal => Ok(word(self.m.bits(value) as u32)),
            Op::Text => Ok(self.m.string(value).into()),
            _ => self.id(value).map(Operand::IdRef),
        };
        values.iter().map(operand).collect()
    }

    /// Before SPIR-V 1.4 an entry point lists only its inputs and outputs.
    fn interface(&self, function: Value, listed: &[Value]) -> Vec<Value> {
        let m = self.m;
        let mut used = vec![function];
        let mut next = 0;
        used.extend(listed);
        while let Some(&value) = used.get(next) {
            let insts = if m.op(value) == Op::Function { m.find_in(value, &[]) } else { &[] };
            for operand in insts.iter().flat_map(|&inst| m.operands(inst)) {
                if matches!(m.op(operand), Op::Global | Op::Function) && !used.contains(&operand) {
                    used.push(operand);
                }
            }
            next += 1;
        }
        let is_listed = |&&global: &&Value| match m.kind(m.type_of(global)) {
            TypeKind::Pointer { class, .. } if used.contains(&global) => {
                self.header.spirv_minor >= 4
                    || matches!(class, StorageClass::Input | StorageClass::Output)
            }
            _ => false,
        };
        self.header.globals.iter().filter(is_listed).copied().collect()
    }

    fn preamble(&mut self) -> Result {
        let header = self.header.clone();
        for entry in header.entry_points {
            let mut operands = vec![
                entry.stage.into(),
                Operand::IdRef(self.id(entry.function)?),
                entry.name.into(),
            ];
            operands.extend(self.operands(&self.interface(entry.function, entry.variables))?);
            self.out.entry_points.push(plain(Spv::EntryPoint, operands));
        }
        for (function, mode) in header.modes {
            let mut operands = vec![Operand::IdRef(self.id(function)?), word(mode.kind)];
            operands.extend(self.operands(mode.operands)?);
            let takes_ids = matches!(operands.get(2), Some(Operand::IdRef(_)));
            self.out.execution_modes.push(plain(
                if takes_ids { Spv::ExecutionModeId } else { Spv::ExecutionMode },
                operands,
            ));
        }
        if header.addressing != spirv::AddressingModel::Logical as u32 {
            return Err(lacks("buffer addresses"));
        }
        let out = &mut self.out;
        out.capabilities.extend(
            header.capabilities.iter().map(|&code| plain(Spv::Capability, vec![word(code)])),
        );
        out.extensions
            .extend(header.extensions.iter().map(|&name| plain(Spv::Extension, vec![name.into()])));
        out.ext_inst_imports.push(Instruction::new(
            Spv::ExtInstImport,
            None,
            Some(self.glsl),
            vec!["GLSL.std.450".into()],
        ));
        out.memory_model =
            Some(plain(Spv::MemoryModel, vec![word(header.addressing), word(header.memory_model)]));
        out.header
            .insert(dr::ModuleHeader::new(self.bound))
            .set_version(1, header.spirv_minor as u8);
        Ok(())
    }
}
