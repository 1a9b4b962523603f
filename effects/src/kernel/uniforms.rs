//! Gives each uniform its value, and turns every load of one into a constant or a load of one table.

use super::{Bind, Kernel, edits};
use crate::definition::Packing;
use crate::expansion::Pass;
use crate::{Code, Result};
use indexmap::IndexMap;
use planish_ir::spirv::{Decoration as Kind, StorageClass};
use planish_ir::{
    Builder, Decoration, HashMap, Module, Op, Scalar, ScalarKind, Subject, Type, TypeKind, Value,
};
use planish_runtime::Layout;
use std::ops::Range;
use std::sync::Arc;

/// What Vulkan lets every uniform buffer hold.
const MOST_WORDS: usize = 4096;
const FLOAT: Scalar = Scalar { kind: ScalarKind::Float, width: 32 };

/// What changes from frame to frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    Time,
    DeltaTime,
    Frame,
}

/// One word of a kernel's table of uniforms: fixed bits, or a clock as a scalar of some type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Fixed(u32),
    Live(Clock, Scalar),
}

#[derive(Clone)]
enum Given {
    Numbers(Vec<f64>),
    Live(Clock),
}

/// The uniform blocks of a kernel, laid end to end.
pub struct Table<'t> {
    pass: &'t Pass,
    packing: Option<&'t IndexMap<String, Packing>>,
    screen: [u32; 2],
    words: Vec<Word>,
    /// The variables, each with its first word.
    blocks: HashMap<Value, (usize, Arc<Layout>)>,
    /// The words of uniforms that have no value.
    unknown: HashMap<usize, String>,
}

/// A pointer into the table: a constant word, and more words that are only known at run time.
#[derive(Clone)]
struct Place {
    word: usize,
    more: Option<Value>,
    layout: Arc<Layout>,
}

/// A uniform that is no struct.
struct Leaf {
    name: String,
    /// The word and the type of each of its scalars.
    scalars: Vec<(usize, Scalar)>,
}

/// Appends the leaves of a layout that starts at `word`. A struct's own leaf has no scalars.
fn gather(layout: &Layout, name: &str, word: usize, leaves: &mut Vec<Leaf>) {
    match layout {
        Layout::Struct(fields) => {
            for field in fields {
                let name = if field.name.is_empty() { name } else { &field.name };
                leaves.push(Leaf { name: name.into(), scalars: Vec::new() });
                gather(&field.layout, name, word + field.offset as usize / 4, leaves);
            }
        }
        Layout::List { element, len, stride } => {
            for index in 0..len.unwrap_or(0) as usize {
                gather(element, name, word + index * *stride as usize / 4, leaves);
            }
        }
        &Layout::Scalar(scalar) if let Some(leaf) = leaves.last_mut() => {
            leaf.scalars.push((word, scalar))
        }
        _ => {}
    }
}

/// The uniforms that a definition packs into the lanes of a block, less those that lie past its end.
fn packed_leaves(packing: &IndexMap<String, Packing>, block: Range<usize>) -> Vec<Leaf> {
    let mut leaves = Vec::new();
    for (name, place) in packing {
        let row = block.start + 4 * usize::from(place.slot);
        let lanes = place.components.chars().filter_map(|letter| "xyzw".find(letter));
        let scalars: Vec<_> = lanes.map(|lane| (row + lane, FLOAT)).collect();
        if scalars.iter().all(|&(word, _)| word < block.end) {
            leaves.push(Leaf { name: name.clone(), scalars });
        }
    }
    leaves
}

impl<'t> Table<'t> {
    pub fn new(pass: &'t Pass, screen: [u32; 2]) -> Result<Self> {
        let definition = pass.effect.definition()?;
        let packing =
            definition.uniform_layouts.get(&pass.program).or(definition.uniform_layout.as_ref());
        Ok(Table {
            pass,
            packing,
            screen,
            words: Vec::new(),
            blocks: HashMap::default(),
            unknown: HashMap::default(),
        })
    }

    fn given(&self, name: &str) -> Option<Given> {
        let [width, height] = self.screen.map(f64::from);
        Some(Given::Numbers(match name {
            _ if let Some(numbers) = self.pass.uniforms.get(name) => numbers.clone(),
            "time" => return Some(Given::Live(Clock::Time)),
            "deltaTime" => return Some(Given::Live(Clock::DeltaTime)),
            "frame" => return Some(Given::Live(Clock::Frame)),
            "resolution" | "fullResolution" => vec![width, height],
            "aspect" | "aspectRatio" => vec![width / height],
            "width" => vec![width],
            "height" => vec![height],
            "tileOffset" => vec![0.0; 2],
            "renderScale" => vec![1.0],
            _ => return self.given(name.strip_prefix("u_").or(name.strip_prefix('_'))?),
        }))
    }

    fn set(&mut self, name: &str, given: Given, scalars: &[(usize, Scalar)]) -> Result<()> {
        let wrong = |why: String| Code::UniformCoerce.error(format!("the uniform `{name}` {why}"));
        let numbers = match (given, scalars) {
            (Given::Live(clock), &[(word, scalar)]) => {
                self.words[word] = Word::Live(clock, scalar);
                return Ok(());
            }
            (Given::Live(_), _) => return Err(wrong("is one number".into())),
            (Given::Numbers(numbers), _) => numbers,
        };
        // A colour may come with or without its alpha.
        if numbers.len() != scalars.len()
            && !matches!((numbers.len(), scalars.len()), (3, 4) | (4, 3))
        {
            return Err(wrong(format!(
                "has {} numbers in the shader, and is given {}",
                scalars.len(),
                numbers.len()
            )));
        }
        for (&(word, scalar), number) in scalars.iter().zip(numbers.into_iter().chain([1.0])) {
            let number = if scalar.is_float() { number } else { number.round() };
            let bits = scalar.bits_of(number);
            let kept = scalar.value_of(scalar.bits_of(number));
            if !kept.is_finite() || !(scalar.is_float() || kept == number) {
                return Err(wrong(format!("cannot hold {number:?}")));
            }
            self.words[word] = Word::Fixed(bits as u32);
        }
        Ok(())
    }

    /// Gives a block its place and its values.
    pub fn add(&mut self, variable: Value, name: &str, layout: &Arc<Layout>) -> Result<()> {
        let first = self.words.len();
        let mut leaves = Vec::new();
        let end = first.saturating_add(layout.size(0).min(1 << 30).div_ceil(4) as usize);
        if end > MOST_WORDS {
            return Err(Code::ShaderLink
                .error(format!("the uniforms take more than {} bytes", 4 * MOST_WORDS)));
        }
        self.words.resize(end, Word::Fixed(0));
        self.blocks.insert(variable, (first, layout.clone()));
        gather(layout, name, first, &mut leaves);
        leaves.retain(|leaf| !leaf.scalars.is_empty());
        for Leaf { name, scalars } in &leaves {
            if scalars.iter().any(|(_, scalar)| scalar.width != 32) {
                return Err(Code::UniformCoerce
                    .error(format!("the uniform `{name}` is not of 32-bit numbers")));
            }
        }
        if let Some(packing) = self.packing
            && leaves.iter().all(|leaf| self.given(&leaf.name).is_none())
        {
            leaves = packed_leaves(packing, first..end);
        }
        for Leaf { name, scalars } in leaves {
            match self.given(&name) {
                Some(given) => self.set(&name, given, &scalars)?,
                None => self.unknown.extend(scalars.iter().map(|&(word, _)| (word, name.clone()))),
            }
        }
        Ok(())
    }

    /// Rewrites the kernel's loads, and gives the names of the uniforms that they miss.
    pub fn lower(self, kernel: &mut Kernel, bakes: bool) -> Result<Vec<String>> {
        let m = &mut kernel.module;
        let mut missed = Vec::new();
        let mut places: HashMap<Value, Place> = self
            .blocks
            .iter()
            .map(|(&variable, (word, layout))| {
                (variable, Place { word: *word, more: None, layout: layout.clone() })
            })
            .collect();
        if places.is_empty() {
            return Ok(missed);
        }
        let table =
            declare(m, self.words.len().div_ceil(4).max(1) as u32, kernel.bindings.len() as u32);
        for inst in edits::instructions(m) {
            m.resolve_operands(inst);
            let Some(mut place) = m.args(inst).iter().find_map(|arg| places.get(arg)).cloned()
            else {
                continue;
            };
            match (m.op(inst), &m.copy_args(inst)[..]) {
                (Op::Access | Op::Copy, [_base, indices @ ..]) => {
                    let mut b = Builder::before(m, inst);
                    for &index in indices {
                        place = step(&mut b, place, index).ok_or_else(|| {
                            Code::ShaderLink.error("an index into a uniform is out of range")
                        })?;
                    }
                    places.insert(inst, place);
                    m.remove(inst);
                }
                (Op::Load, _) => {
                    if !matches!(*place.layout, Layout::Struct(_))
                        && let Some(name) = self.unknown.get(&place.word)
                    {
                        missed.push(name.clone());
                    }
                    let ty = m.ty(inst);
                    let value = self.load(&mut Builder::before(m, inst), table, bakes, place, ty);
                    m.replace(inst, value);
                }
                _ => {
                    return Err(
                        Code::ShaderLink.error("the shader passes a pointer to a uniform around")
                    );
                }
            }
        }
        m.resolve_aliases();
        m.retain_globals(|global| !self.blocks.contains_key(&global));
        let mut words = self.words;
        words.resize(words.len().next_multiple_of(4).max(4), Word::Fixed(0));
        kernel.bindings.push(Bind::Uniforms(words));
        Ok(missed)
    }

    fn load(&self, b: &mut Builder, table: Value, bakes: bool, place: Place, ty: Type) -> Value {
        if !matches!(*place.layout, Layout::Scalar(_)) {
            let part = |index| {
                let ty = b.module.part_type(ty, index)?;
                let index = b.module.u32(index);
                step(b, place.clone(), index).map(|part| self.load(b, table, bakes, part, ty))
            };
            let count = match &*place.layout {
                Layout::Struct(fields) => fields.len() as u32,
                Layout::List { len, .. } => len.unwrap_or(0),
                _ => 0,
            };
            let parts: Vec<Value> = (0..count).filter_map(part).collect();
            return b.inst(Op::Construct, ty, &parts);
        }
        let [zero, two, three, word] =
            [0, 2, 3, place.word as u32].map(|number| b.module.u32(number));
        let [row, lane] = match (self.words.get(place.word), place.more) {
            (Some(&Word::Fixed(bits)), None) if bakes => return b.module.scalar(ty, bits.into()),
            (_, None) => [place.word / 4, place.word % 4].map(|index| b.module.u32(index as u32)),
            (_, Some(more)) => {
                let word = b.op(Op::IAdd, &[more, word]);
                [b.op(Op::UShr, &[word, two]), b.op(Op::BitAnd, &[word, three])]
            }
        };
        let pointer = b.op(Op::Access, &[table, zero, row, lane]);
        let bits = b.op(Op::Load, &[pointer]);
        if ty == Type::U32 { bits } else { b.inst(Op::Bitcast, ty, &[bits]) }
    }
}

/// The place of part `index` of what a place holds, if it has that part.
fn step(b: &mut Builder, Place { word, more, layout }: Place, index: Value) -> Option<Place> {
    match (&*layout, b.module.index_value(index)) {
        (Layout::Struct(fields), index) => fields.get(index? as usize).map(|field| Place {
            word: word + field.offset as usize / 4,
            more,
            layout: field.layout.clone(),
        }),
        (Layout::List { element, stride, len }, Some(index)) => {
            // What is out of range may be in code that never runs.
            Some(Place {
                word: word + (index.min((*len)? - 1) * stride / 4) as usize,
                more,
                layout: element.clone(),
            })
        }
        (Layout::List { element, stride, .. }, None) => {
            let stride = b.module.u32(stride / 4);
            let words = b.inst(Op::IMul, Type::U32, &[index, stride]);
            Some(Place {
                word,
                more: Some(more.map_or(words, |more| b.op(Op::IAdd, &[more, words]))),
                layout: element.clone(),
            })
        }
        _ => None,
    }
}

/// Declares the table as a uniform buffer of `rows` vectors of four words.
fn declare(m: &mut Module, rows: u32, binding: u32) -> Value {
    let element = m.vector(Type::U32, 4);
    let len = Some(m.u32(rows));
    let zero = m.literal(0);
    let block = m.declare_struct();
    let array = m.intern(TypeKind::Array { element, len, stride: Some(16) });
    m.define_struct(block, vec![array]);
    m.decorate(block, Decoration::new(Kind::Block, &[]));
    m.decorate(Subject::Member(block, 0), Decoration::new(Kind::Offset, &[zero]));
    let table = edits::add_variable(m, StorageClass::Uniform, block);
    m.set_decoration_word(table, Kind::DescriptorSet, 0);
    m.set_decoration_word(table, Kind::Binding, binding);
    table
}
