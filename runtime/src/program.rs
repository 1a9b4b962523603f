//! One entry point of a module, specialized and reflected.

use crate::{Interface, MOST_SCALARS, Stage, ports, resources, too_large, unsupported};
use planish_ir::specialization::{self, Specialization};
use planish_ir::spirv::{ExecutionMode, ExecutionModel};
use planish_ir::{
    EntryPoint, Error, ErrorKind, Function, HashMap, HashSet, Module, Op, Reachable, Result, Table,
    Type, TypeKind, Value,
};

/// How many descriptors an array has if the shader does not say.
const OPEN_DESCRIPTORS: u32 = 8;

/// An entry point that is ready to be given a [`Job`](crate::Job).
#[derive(Clone, Debug)]
pub struct Program {
    module: Module,
    entry: EntryPoint,
    specialization: Specialization,
    interface: Interface,
    preshader: Option<Box<crate::Preshader>>,
    known: HashMap<Value, Value>,
    /// How many scalars, handles and pointers each type holds. It saturates.
    cells: Table<Type, usize>,
    /// The functions that the entry point can reach, itself first.
    pub(crate) functions: Vec<Function>,
    /// The globals that those functions name.
    pub(crate) used: HashSet<Value>,
}

impl Program {
    /// Reflects `entry`, which is one of the entry points of a verified module.
    pub fn new(module: &Module, entry: &EntryPoint, chosen: &Specialization) -> Result<Program> {
        let mut module = module.clone();
        module.resolve_aliases();
        let known = specialization::resolve(&mut module, chosen)?;
        let Reachable { functions, mut used, .. } = module.reachable_from(entry.function);
        used.retain(|&value| module.op(value) == Op::Global);
        let preshader = module
            .preshader
            .take()
            .map(|module| crate::Preshader::new(&module).map(Box::new))
            .transpose()?;
        let mut program = Program {
            preshader,
            module,
            entry: entry.clone(),
            specialization: chosen.clone(),
            interface: Interface::new(Stage::Vertex),
            known,
            cells: Table::default(),
            functions,
            used,
        };
        for ty in program.module.all_types() {
            program.count_cells(ty);
        }
        program.interface = Interface::new(program.stage()?);
        program.interface.resources = resources::reflect(&program)?;
        [program.interface.inputs, program.interface.outputs] = ports::reflect(&program)?;
        Ok(program)
    }

    /// The module, whose specialization constants are still symbolic.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The entry point that it runs.
    pub fn entry(&self) -> &EntryPoint {
        &self.entry
    }

    /// The values that were chosen for specialization constants.
    pub fn specialization(&self) -> &Specialization {
        &self.specialization
    }

    /// Its stage, resources, inputs and outputs.
    pub fn interface(&self) -> &Interface {
        &self.interface
    }

    /// The preshader that must run first, if the module has one.
    pub fn preshader(&self) -> Option<&crate::Preshader> {
        self.preshader.as_deref()
    }

    /// The resources that a job gives: its own, less what a preshader fills, and the preshader's.
    pub fn given_resources(&self) -> Vec<&crate::Resource> {
        let mut all: Vec<_> = self.interface.resources.iter().collect();
        let Some(preshader) = self.preshader() else { return all };
        if let Some(filled) = preshader.binding() {
            all.retain(|resource| resource.slot != filled.slot);
        }
        for input in preshader.inputs() {
            all.retain(|resource| resource.is_used || resource.slot != input.slot);
            if all.iter().all(|resource| resource.slot != input.slot) {
                all.push(input);
            }
        }
        all
    }

    /// The constant that a specialization constant comes to. Any other value is itself.
    pub(crate) fn resolve(&self, value: Value) -> Value {
        *self.known.get(&value).unwrap_or(&value)
    }

    /// How many parts a composite type has after specialization. An array of no stated length is
    /// taken for one of descriptors.
    pub fn part_count(&self, ty: Type) -> Result<u32> {
        let count = match self.module.kind(ty) {
            TypeKind::Array { len: Some(len), .. } => self.module.index_value(self.resolve(len)),
            TypeKind::Array { len: None, .. } => Some(OPEN_DESCRIPTORS),
            _ => return Ok(self.module.part_count(ty).unwrap_or(0)),
        };
        count.filter(|&count| count > 0).ok_or_else(|| {
            Error::new(ErrorKind::Fault, "the length of an array is not a number above zero")
        })
    }

    fn count_cells(&mut self, ty: Type) -> usize {
        if self.cells[ty] == 0 {
            let count = match self.module.kind(ty) {
                TypeKind::Array { element, .. } => {
                    let len = self.part_count(ty).map_or(usize::MAX, |len| len as usize);
                    self.count_cells(element).saturating_mul(len)
                }
                TypeKind::Struct(_) => {
                    let members = self.module.members(ty).to_vec().into_iter();
                    members
                        .fold(0, |sum: usize, member| sum.saturating_add(self.count_cells(member)))
                }
                TypeKind::SampledImage { .. } => 2,
                _ => self.module.shape(ty).map_or(1, |shape| shape.lanes()),
            };
            self.cells[ty] = count.max(1);
        }
        self.cells[ty]
    }

    /// How many cells a value of `ty` takes: one for each scalar, handle or pointer, in order, and
    /// one for an empty struct.
    pub(crate) fn cells(&self, ty: Type) -> Result<usize> {
        self.part_count(ty)?;
        Some(self.cells[ty])
            .filter(|&cells| cells <= MOST_SCALARS)
            .ok_or_else(|| too_large("a variable"))
    }

    /// The first cell and the type of part `index` of `ty`.
    pub(crate) fn part(&self, ty: Type, index: u32) -> Result<(usize, Type)> {
        self.cells(ty)?;
        let part = self
            .module
            .part_type(ty, index)
            .filter(|_| self.part_count(ty).is_ok_and(|n| index < n));
        let part =
            part.ok_or_else(|| Error::new(ErrorKind::Fault, "a constant index is out of range"))?;
        Ok(match self.module.members(ty) {
            [] => (self.cells[part] * index as usize, part),
            members => (members[..index as usize].iter().map(|&m| self.cells[m]).sum(), part),
        })
    }

    fn stage(&self) -> Result<Stage> {
        match self.entry.stage {
            ExecutionModel::Vertex => Ok(Stage::Vertex),
            ExecutionModel::Fragment => Ok(Stage::Fragment),
            ExecutionModel::GLCompute => match self.workgroup() {
                Some(workgroup) if !workgroup.contains(&0) => Ok(Stage::Compute { workgroup }),
                _ => Err(Error::input("the compute shader has no workgroup size above zero")),
            },
            other => Err(unsupported(format!("the {other:?} stage cannot be executed"))),
        }
    }

    fn workgroup(&self) -> Option<[u32; 3]> {
        let m = &self.module;
        let function = self.entry.function;
        if let Some(size) = m.workgroup_size_constant()
            && let Some((_, lanes)) = m.lanes(self.resolve(size))
        {
            return Some([0, 1, 2].map(|axis| lanes[axis] as u32));
        }
        let mode = |mode| m.mode(function, mode);
        let sizes = mode(ExecutionMode::LocalSize).or(mode(ExecutionMode::LocalSizeId))?;
        let size = |value| match m.op(value) {
            Op::Literal => m.word(value),
            _ => m.index_value(self.resolve(value)).unwrap_or(0),
        };
        Some(sizes.first_chunk::<3>()?.map(size))
    }
}
