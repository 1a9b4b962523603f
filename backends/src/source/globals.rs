//! Resources and the other declarations of a module.

use super::body::Translated;
use super::types::{Form, Ty};
use super::usage::Coherence;
use super::{SourceLanguage, Writer, lacks, span_of};
use naga::{
    AddressSpace, Expression, Handle, MemoryDecorations, ResourceBinding, StorageAccess, TypeInner,
};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{HashMap, HashSet, Module, Op, Result, Subject, Type, TypeKind, Value};

type Variable = Handle<naga::GlobalVariable>;

#[derive(Default)]
pub struct Globals {
    /// A texture that has its sampler is two.
    variables: HashMap<Value, Vec<Variable>>,
    pub tables: HashMap<Value, Handle<naga::Constant>>,
    /// Source has one variable for a binding, so two names for one buffer become one.
    buffers: HashMap<(ResourceBinding, Type, AddressSpace), Variable>,
    /// The last binding of each set, with the samplers that have been split from their textures.
    last_bindings: HashMap<u32, u32>,
    /// The bindings of everything but samplers.
    occupied: HashSet<ResourceBinding>,
}

fn binding(m: &Module, global: Value) -> Option<ResourceBinding> {
    let (group, binding) = m.descriptor_slot(global)?;
    Some(ResourceBinding { group, binding })
}

fn is_sampler(m: &Module, global: Value) -> bool {
    m.kind(m.innermost_element(m.pointee_of(global))) == TypeKind::Sampler
}

impl Globals {
    pub fn new(m: &Module) -> Self {
        let mut globals = Globals::default();
        for &global in m.globals() {
            let Some(place) = binding(m, global) else { continue };
            let last = globals.last_bindings.entry(place.group).or_default();
            *last = place.binding.max(*last);
            if !is_sampler(m, global) {
                globals.occupied.insert(place);
            }
        }
        globals
    }
}

impl Writer<'_> {
    pub fn global(&mut self, global: Value) -> Result<()> {
        match self.m.op(global) {
            Op::Global if self.is_argument(global) || self.is_local(global) => Ok(()),
            Op::Global => self.variable(global),
            Op::Spec => self.specialization(global),
            Op::Opaque => Err(lacks(format_args!("an `{}`", self.m.op_name(global)))),
            _ => Ok(()),
        }
    }

    /// Whether each entry point can have its own copy of a variable. naga's work on a function grows
    /// with the number of globals, so this keeps many entry points cheap.
    fn is_local(&self, global: Value) -> bool {
        let m = self.m;
        let class = m.class_of(global);
        matches!(class, Some(StorageClass::Input | StorageClass::Output | StorageClass::Private))
            && m.args(global).is_empty()
            && !self.usage.escaping.contains(&global)
    }

    pub fn access(&self, variable: Value, pointee: Type) -> StorageAccess {
        let m = self.m;
        let members = self.m.members(pointee).len() as u32;
        let says = |kind| {
            m.has_decoration(variable, kind)
                || (members > 0
                    && (0..members)
                        .all(|index| m.has_decoration(Subject::Member(pointee, index), kind)))
        };
        // HLSL has coherence only for what can be written.
        let must_be_writable =
            self.language == SourceLanguage::Hlsl && self.usage.coherence(m, variable).in_device;
        if says(Decoration::NonWritable) && !must_be_writable {
            StorageAccess::LOAD
        } else if says(Decoration::NonReadable) && members == 0 {
            StorageAccess::STORE
        } else {
            StorageAccess::LOAD | StorageAccess::STORE
        }
    }

    pub fn space(&self, pointer: Value) -> Result<AddressSpace> {
        let class = self.m.class_of(pointer).ok_or_else(|| lacks("an untyped pointer"))?;
        let pointee = self.m.pointee_of(pointer);
        let is_buffer = class == StorageClass::StorageBuffer
            || self.m.has_decoration(pointee, Decoration::BufferBlock);
        Ok(match class {
            StorageClass::Uniform | StorageClass::StorageBuffer
                if self.m.op(pointer) == Op::Global && self.m.members(pointee).is_empty() =>
            {
                return Err(lacks("an array of buffers"));
            }
            _ if is_buffer => AddressSpace::Storage { access: self.access(pointer, pointee) },
            StorageClass::Function => AddressSpace::Function,
            StorageClass::Private | StorageClass::Input | StorageClass::Output => {
                AddressSpace::Private
            }
            StorageClass::Workgroup => AddressSpace::WorkGroup,
            StorageClass::Uniform => AddressSpace::Uniform,
            StorageClass::PushConstant => AddressSpace::Immediate,
            StorageClass::UniformConstant => AddressSpace::Handle,
            class => return Err(lacks(format_args!("{class:?} storage"))),
        })
    }

    /// The types that stand for a variable's or a parameter's texture, sampler or both.
    pub fn handle_types(&mut self, owner: Value, ty: Type) -> Result<Vec<Ty>> {
        let sampler = TypeInner::Sampler { comparison: self.usage.compared.contains(&owner) };
        Ok(match self.m.kind(ty) {
            TypeKind::Image(image) => vec![self.image_type(owner, image)?],
            TypeKind::Sampler => vec![self.add_type(None, sampler)],
            TypeKind::SampledImage { image } => {
                [self.handle_types(owner, image)?, vec![self.add_type(None, sampler)]].concat()
            }
            TypeKind::Array { element, len, .. } if !self.m.is_plain(element) => {
                if self.language == SourceLanguage::Glsl || self.m.part_type(element, 0).is_some() {
                    return Err(lacks("an array of textures or samplers"));
                }
                let size = self.array_size(len)?;
                let bases = self.handle_types(owner, element)?;
                bases
                    .into_iter()
                    .map(|base| self.add_type(None, TypeInner::BindingArray { base, size }))
                    .collect()
            }
            _ => vec![self.ty(ty)?],
        })
    }

    /// The qualifiers that keep a variable's coherence, or the reason that the language has none.
    fn memory_decorations(&self, global: Value, space: AddressSpace) -> Result<MemoryDecorations> {
        use SourceLanguage::*;
        let Coherence { in_workgroup, in_device, is_volatile } =
            self.usage.coherence(self.m, global);
        let element = self.m.innermost_element(self.m.pointee_of(global));
        let is_image = matches!(self.m.kind(element), TypeKind::Image(image) if image.sampled == 2);
        let is_buffer = matches!(space, AddressSpace::Storage { .. });
        let refusal = match self.language {
            _ if is_volatile && space == AddressSpace::WorkGroup => "volatile shared memory",
            // Nothing else can change while a shader runs.
            _ if !is_image && !is_buffer => return Ok(MemoryDecorations::empty()),
            Wgsl | Hlsl | Msl if is_volatile && is_image => "a volatile image",
            Hlsl | Msl if is_volatile => "a volatile buffer",
            Wgsl | Msl if in_device && is_image => "a coherent image",
            language => {
                let mut decorations = MemoryDecorations::empty();
                decorations.set(
                    MemoryDecorations::COHERENT,
                    in_device || (in_workgroup && language == Glsl),
                );
                decorations.set(MemoryDecorations::VOLATILE, is_volatile);
                return Ok(decorations);
            }
        };
        Err(lacks(refusal))
    }

    fn variable(&mut self, global: Value) -> Result<()> {
        let m = self.m;
        let space = self.space(global)?;
        let pointee = m.pointee_of(global);
        let qualifiers = self.memory_decorations(global, space)?;
        let name = self.name(global).or(self.name(pointee).map(|name| name.to_lowercase()));
        let place = binding(m, global);
        let made = match space {
            AddressSpace::Handle => self.handles_of(global, name, qualifiers)?,
            _ if let Some(&twin) =
                place.and_then(|place| self.globals.buffers.get(&(place, m.ty(global), space))) =>
            {
                self.out.global_variables[twin].memory_decorations |= qualifiers;
                vec![twin]
            }
            _ => {
                let ty = self.variable_type(global, space)?;
                let init = self.initializer(global, space)?;
                let variable = naga::GlobalVariable {
                    name,
                    space,
                    binding: place,
                    ty,
                    init,
                    memory_decorations: qualifiers,
                };
                let made = self.out.global_variables.append(variable, span_of(global));
                if let Some(place) = place {
                    self.globals.buffers.insert((place, m.ty(global), space), made);
                }
                vec![made]
            }
        };
        self.globals.variables.insert(global, made);
        Ok(())
    }

    fn variable_type(&mut self, global: Value, space: AddressSpace) -> Result<Ty> {
        let pointee = self.m.pointee_of(global);
        let form =
            Form { is_atomic: self.usage.atomic.contains(&Subject::Value(global)), matrix: None };
        match space {
            AddressSpace::WorkGroup => {
                self.extras.shared_length_ids.push(self.length_override(pointee));
                self.shared_type(pointee, form)
            }
            _ => self.formed(pointee, form),
        }
    }

    fn initializer(
        &mut self,
        global: Value,
        space: AddressSpace,
    ) -> Result<Option<Handle<Expression>>> {
        match (self.m.args(global), space) {
            (&[start], AddressSpace::Private) => self.module_constant(start).map(Some),
            // It can only be zero, which WGSL's is anyway.
            ([_], AddressSpace::WorkGroup) if self.language != SourceLanguage::Wgsl => {
                Err(lacks("shared memory with an initializer"))
            }
            _ => Ok(None),
        }
    }

    /// The variables for a texture, a sampler, or a texture and its sampler.
    fn handles_of(
        &mut self,
        global: Value,
        mut name: Option<String>,
        qualifiers: MemoryDecorations,
    ) -> Result<Vec<Variable>> {
        let m = self.m;
        let mut place = binding(m, global);
        // HLSL reaches a combined descriptor through a texture and a sampler of one binding.
        let shares_binding = is_sampler(m, global)
            && place.is_some_and(|place| self.globals.occupied.contains(&place));
        let mut made = Vec::new();
        for ty in self.handle_types(global, m.pointee_of(global))? {
            let is_split = !made.is_empty();
            if is_split {
                name = name.map(|name| name + "_sampler");
            }
            if let Some(texture) = place.filter(|_| is_split || shares_binding) {
                let moved = self.sampler_binding(texture, name.as_deref());
                self.extras.moved_samplers.insert(moved, texture);
                place = Some(moved);
            }
            made.push(self.out.global_variables.append(
                naga::GlobalVariable {
                    name: name.clone(),
                    space: AddressSpace::Handle,
                    binding: place,
                    ty,
                    init: None,
                    memory_decorations: MemoryDecorations::empty(),
                },
                span_of(global),
            ));
        }
        if let Some(place) = place.filter(|_| !qualifiers.is_empty()) {
            self.extras.image_qualifiers.insert(place, qualifiers);
        }
        Ok(made)
    }

    /// A sampler that is split from its texture goes after the last binding of the set.
    fn sampler_binding(&mut self, texture: ResourceBinding, name: Option<&str>) -> ResourceBinding {
        let last = self.globals.last_bindings.entry(texture.group).or_default();
        *last = last.saturating_add(1);
        let group = texture.group;
        let binding = *last;
        if self.language != SourceLanguage::Glsl {
            let name = name.unwrap_or("sampler");
            self.warnings.push(format!(
                "the sampler `{name}` is a resource of its own, at {group}:{binding}"
            ));
        }
        ResourceBinding { group, binding }
    }

    /// What a declaration is, inside the function that is being written.
    pub fn declared(&mut self, global: Value) -> Result<Translated> {
        if let Some((_, constant)) = self.constant_behind(global) {
            return Ok(Translated::Value(self.add(constant.expression())));
        }
        if self.m.op(global) == Op::Global && self.is_local(global) {
            let ty = self.ty(self.m.pointee_of(global))?;
            let pointer = Translated::pointer(self.local(self.name(global), ty, None));
            self.body.values.insert(global, pointer.clone());
            return Ok(pointer);
        }
        let variables = self.globals.variables.get(&global).cloned();
        let variables = variables
            .ok_or_else(|| lacks(format_args!("an `{}` as a value", self.m.op_name(global))))?;
        let made: Vec<_> = variables
            .into_iter()
            .map(|variable| self.add(Expression::GlobalVariable(variable)))
            .collect();
        Ok(match (self.space(global)?, &made[..]) {
            (space, &[pointer]) if space != AddressSpace::Handle => Translated::pointer(pointer),
            _ => Translated::Handles(made),
        })
    }
}
