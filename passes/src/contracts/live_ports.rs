//! Finds the inputs that one stage reads, and removes the stores to other outputs from the stage
//! before it. These take and give more than a module, so they are functions and no passes.

use super::ports::only_stage;
use super::{refusal, shown};
use crate::utils::instructions;
use planish_ir::spirv::{BuiltIn, Decoration, ExecutionMode, ExecutionModel, StorageClass};
use planish_ir::{Error, ErrorKind, HashSet, Module, Op, Result, Subject, Type, TypeKind, Value};
use std::collections::BTreeSet;
use std::ops::Range;

/// The built-ins that only the next stage reads. Any other output built-in is always live.
const OPTIONAL_BUILT_INS: [BuiltIn; 3] =
    [BuiltIn::PointSize, BuiltIn::ClipDistance, BuiltIn::CullDistance];

/// The most locations of one port. Devices have a few dozen.
const MOST_LOCATIONS: u32 = 65_536;

/// What a stage takes from the one before it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LiveInputs {
    /// The locations that it reads.
    pub locations: BTreeSet<u32>,
    /// The numbers of those among `PointSize`, `ClipDistance` and `CullDistance` that it may read.
    pub built_ins: BTreeSet<u32>,
}

fn stage_among(m: &Module, stages: [ExecutionModel; 4], what: &str) -> Result<ExecutionModel> {
    only_stage(m).filter(|stage| stages.contains(stage)).ok_or_else(|| {
        Error::new(
            ErrorKind::Target,
            format!("{what} only in a module of one of the stages {stages:?}"),
        )
    })
}

/// Each instruction that uses a port of this class, other than to index it, with the pointer.
fn accesses(m: &Module, class: StorageClass) -> Vec<(Value, Value)> {
    let mut found = Vec::new();
    for inst in instructions(m).into_iter().filter(|&it| !matches!(m.op(it), Op::Access | Op::Copy))
    {
        for &pointer in m.args(inst) {
            if m.class_of(pointer) == Some(class) && m.op(m.root_of(pointer)) == Op::Global {
                found.push((inst, pointer));
            }
        }
    }
    found
}

impl LiveInputs {
    /// Those of a stage that follows another.
    pub fn of(m: &Module) -> Result<LiveInputs> {
        use ExecutionModel::*;
        let stages = [TessellationControl, TessellationEvaluation, Geometry, Fragment];
        let stage = stage_among(m, stages, "live inputs can be found")?;
        let mut live = LiveInputs::default();
        for built_in in OPTIONAL_BUILT_INS {
            let declares = |&port: &Value| {
                m.class_of(port) == Some(StorageClass::Input)
                    && built_ins_of(m, port).contains(&built_in)
            };
            // Before a fragment stage, the rasterizer reads them all.
            if stage == Fragment || m.globals().iter().any(declares) {
                live.built_ins.insert(built_in as u32);
            }
        }
        for (inst, pointer) in accesses(m, StorageClass::Input) {
            let port = m.root_of(pointer);
            if built_ins_of(m, port).is_empty() {
                let unknown = || {
                    refusal(m, inst, format!("the locations of {} are not known", shown(m, port)))
                };
                live.locations.extend(
                    locations(m, pointer, stage).ok_or_else(unknown)?.into_iter().flatten(),
                );
            }
        }
        Ok(live)
    }

    fn reads(&self, m: &Module, pointer: Value, stage: ExecutionModel) -> bool {
        let port = m.root_of(pointer);
        if built_ins_of(m, port).is_empty() {
            let is_live = |range: Range<u32>| self.locations.range(range).next().is_some();
            return locations(m, pointer, stage).is_none_or(|all| all.into_iter().any(is_live));
        }
        let depth = usize::from(m.is_arrayed_port(port, stage));
        let member = m.access_path(pointer).get(depth).and_then(|&index| m.index_value(index));
        let block = m.innermost_element(m.pointee_of(port));
        let built_in = m.built_in(port).or_else(|| m.built_in(Subject::Member(block, member?)));
        built_in.is_none_or(|it| {
            !OPTIONAL_BUILT_INS.contains(&it) || self.built_ins.contains(&(it as u32))
        })
    }
}

/// Removes the stores to the outputs that the next stage does not read, and says whether there was
/// any. An output stays if its own stage reads it, or if transform feedback may.
pub fn remove_dead_output_stores(m: &mut Module, next: &LiveInputs) -> Result<bool> {
    use ExecutionModel::*;
    let stages = [Vertex, TessellationControl, TessellationEvaluation, Geometry];
    let stage = stage_among(m, stages, "dead outputs can be removed")?;
    let has_feedback = m.header.modes.iter().any(|mode| mode.mode == ExecutionMode::Xfb);
    let (stores, reads): (Vec<_>, Vec<_>) = accesses(m, StorageClass::Output)
        .into_iter()
        .partition(|&(inst, _)| m.op(inst) == Op::Store);
    let read_back: HashSet<Value> = reads.iter().map(|&(_, pointer)| m.root_of(pointer)).collect();

    let mut changed = false;
    for (store, pointer) in stores {
        let port = m.root_of(pointer);
        let block = m.innermost_element(m.pointee_of(port));
        let is_captured = has_feedback
            && subjects_of(m, port, block).any(|it| m.has_decoration(it, Decoration::Offset));
        if !is_captured && !read_back.contains(&port) && !next.reads(m, pointer, stage) {
            m.remove(store);
            changed = true;
        }
    }
    Ok(changed)
}

fn subjects_of(m: &Module, port: Value, block: Type) -> impl Iterator<Item = Subject> {
    (0..m.members(block).len() as u32)
        .map(move |it| Subject::Member(block, it))
        .chain([port.into()])
}

fn built_ins_of(m: &Module, port: Value) -> Vec<BuiltIn> {
    let block = m.innermost_element(m.pointee_of(port));
    subjects_of(m, port, block).filter_map(|subject| m.built_in(subject)).collect()
}

/// How many locations a type takes.
fn location_count(m: &Module, ty: Type) -> Option<u32> {
    let count = match (m.kind(ty), m.shape(ty)) {
        (_, Some(shape)) => {
            let is_long = shape.scalar.width == 64 && shape.rows > 2;
            u32::from(shape.columns) * (1 + u32::from(is_long))
        }
        (TypeKind::Array { element, .. }, _) => {
            m.part_count(ty)?.checked_mul(location_count(m, element)?)?
        }
        _ => m.members(ty).iter().map(|&member| location_count(m, member)).sum::<Option<u32>>()?,
    };
    (count <= MOST_LOCATIONS).then_some(count)
}

/// The locations that a pointer into a port may touch.
fn locations(m: &Module, pointer: Value, stage: ExecutionModel) -> Option<Vec<Range<u32>>> {
    let port = m.root_of(pointer);
    let path = m.access_path(pointer);
    let mut path = &path[..];
    let mut ty = m.pointee_of(port);
    if m.is_arrayed_port(port, stage) {
        ty = m.part_type(ty, 0)?;
        path = path.get(1..).unwrap_or_default();
    }
    let mut found = Vec::new();
    add_locations(m, ty, m.decoration_word(port, Decoration::Location), path, &mut found)?;
    Some(found)
}

fn add_locations(
    m: &Module,
    ty: Type,
    start: Option<u32>,
    path: &[Value],
    found: &mut Vec<Range<u32>>,
) -> Option<()> {
    let picked = path.first().and_then(|&index| m.index_value(index));
    let rest = path.get(1..).unwrap_or_default();
    match (m.kind(ty), picked) {
        (TypeKind::Struct(_), _) => {
            let mut next = start;
            for (index, &member) in (0..).zip(m.members(ty)) {
                let own =
                    m.decoration_word(Subject::Member(ty, index), Decoration::Location).or(next)?;
                if picked.is_none_or(|picked| picked == index) {
                    add_locations(m, member, Some(own), rest, found)?;
                }
                next = own.checked_add(location_count(m, member)?);
            }
        }
        (
            TypeKind::Array { element: part, .. } | TypeKind::Matrix { column: part, .. },
            Some(index),
        ) => {
            let offset = index.checked_mul(location_count(m, part)?)?;
            add_locations(m, part, start?.checked_add(offset), rest, found)?;
        }
        _ => found.push(start?..start?.checked_add(location_count(m, ty)?)?),
    }
    Some(())
}
