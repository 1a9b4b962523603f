//! One entry point of a module, specialized and reflected.

use crate::foreign::{Foreign, MatrixType, TENSOR_CELLS, part_type};
use crate::{
    Binding, Interface, MOST_SCALARS, Slot, Stage, ports, resources, too_large, unsupported,
};
use planish_ir::specialization::{self, Specialization};
use planish_ir::spirv::{Capability, ExecutionMode, ExecutionModel, Scope};
use planish_ir::{
    EntryPoint, Error, ErrorKind, Function, HashMap, HashSet, Module, Op, Reachable, Result, Table,
    Type, TypeKind, Value,
};

/// How many descriptors an array has if the shader does not say.
const OPEN_DESCRIPTORS: u32 = 8;

/// The fewest invocations that share a cooperative matrix, in a workgroup that has so many.
const SMALLEST_SUBGROUP: usize = 4;

/// The most rows or columns of a cooperative matrix.
const MOST_MATRIX_SIDE: u32 = 256;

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
    /// The type that each [addressed](Slot::Addressed) buffer holds.
    pub(crate) pointees: Vec<Type>,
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
            pointees: resources::pointees(&module, &functions)?,
            module,
            entry: entry.clone(),
            specialization: chosen.clone(),
            interface: Interface::new(Stage::Vertex),
            known,
            cells: Table::default(),
            functions,
            used,
        };
        program.interface = Interface::new(program.stage()?);
        for ty in program.module.all_types() {
            program.count_cells(ty);
        }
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

    /// The number that an integer constant or specialization constant comes to.
    pub(crate) fn constant(&self, value: Value) -> Option<u32> {
        self.module.index_value(self.resolve(value))
    }

    /// Whether the size of a subgroup can matter to it.
    pub(crate) fn has_subgroups(&self) -> bool {
        let m = &self.module;
        m.has_capability(Capability::GroupNonUniform)
            || m.has_capability(Capability::CooperativeMatrixKHR)
    }

    /// How many invocations a workgroup has. Other stages count as one.
    pub(crate) fn invocations(&self) -> usize {
        let Stage::Compute { workgroup } = self.interface.stage else { return 1 };
        workgroup.iter().fold(1, |all: usize, &side| all.saturating_mul(side as usize))
    }

    /// The buffer that addresses of a `pointee` point into.
    pub(crate) fn buffer_of(&self, pointee: Type) -> Option<Binding> {
        let number = self.pointees.iter().position(|&ty| ty == pointee)?;
        Some(Binding { slot: Slot::Addressed(number as u32), element: 0 })
    }

    /// How many invocations share a cooperative matrix: its workgroup, or a subgroup if that is smaller.
    pub(crate) fn holders(&self, matrix: MatrixType, subgroup_size: usize) -> usize {
        match self.constant(matrix.scope).and_then(Scope::from_u32) {
            Some(Scope::Workgroup) => self.invocations(),
            _ => self.invocations().min(subgroup_size),
        }
    }

    /// The rows and the columns of a cooperative matrix.
    pub(crate) fn matrix_sides(&self, matrix: MatrixType) -> Result<[usize; 2]> {
        let side = |value| match self.constant(value) {
            Some(side @ 1..=MOST_MATRIX_SIDE) => Ok(side as usize),
            Some(0) | None => {
                let message = "a side of a cooperative matrix is not a number above zero";
                Err(Error::new(ErrorKind::Fault, message))
            }
            Some(_) => Err(too_large("a cooperative matrix")),
        };
        Ok([side(matrix.rows)?, side(matrix.columns)?])
    }

    /// How many parts a composite type has after specialization. An array of no stated length is
    /// taken for one of descriptors. A cooperative matrix has the most that one invocation can hold.
    pub fn part_count(&self, ty: Type) -> Result<u32> {
        let count = match self.module.kind(ty) {
            TypeKind::Array { len: Some(len), .. } => self.constant(len),
            TypeKind::Array { len: None, .. } => Some(OPEN_DESCRIPTORS),
            _ if let Some(foreign) = Foreign::of(&self.module, ty) => match foreign {
                Foreign::Float(_) => return Ok(0),
                Foreign::Vector { len, .. } => Some(len),
                Foreign::Tensor => Some(TENSOR_CELLS as u32),
                Foreign::Matrix(matrix) => {
                    let [rows, columns] = self.matrix_sides(matrix)?;
                    let holders = self.holders(matrix, SMALLEST_SUBGROUP);
                    Some((rows * columns).div_ceil(holders) as u32)
                }
            },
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
                TypeKind::Opaque(_) => self.part_count(ty).map_or(usize::MAX, |len| len as usize),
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
        let part = part_type(&self.module, ty, index)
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
            _ => self.constant(value).unwrap_or(0),
        };
        Some(sizes.first_chunk::<3>()?.map(size))
    }
}
