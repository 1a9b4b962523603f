//! Resources and the other declarations of a module.

use super::types::{Form, Ty};
use super::values::Held;
use super::{NOWHERE, SourceLanguage, Writer, lacks};
use naga::{AddressSpace, Expression, Handle, ResourceBinding, StorageAccess, TypeInner};
use planish_ir::spirv::{Decoration, StorageClass};
use planish_ir::{HashMap, HashSet, Op, Result, Subject, Type, TypeKind, Value};

#[derive(Default)]
pub struct Globals {
    /// A texture that has its sampler is two.
    variables: HashMap<Value, Vec<Handle<naga::GlobalVariable>>>,
    overrides: HashMap<Value, Handle<naga::Override>>,
    pub tables: HashMap<Value, Handle<naga::Constant>>,
    /// The textures and samplers that compare depths.
    pub compared: HashSet<Value>,
    /// The variables that something uses in another way than an entry point's load of the whole.
    pub addressed: HashSet<Value>,
    /// The members of variables that are accessed.
    pub touched: HashSet<(Value, u32)>,
    /// How many samplers have been split from their textures, in each set.
    split: HashMap<u32, u32>,
}

impl Writer<'_> {
    /// The variable or the parameter that a pointer or a handle comes of.
    pub fn root(&self, mut value: Value) -> Value {
        while matches!(
            self.m.op(value),
            Op::Access | Op::Copy | Op::Load | Op::Combine | Op::ImageOf
        ) {
            value = self.m.arg(value, 0);
        }
        value
    }

    /// Source says in its types what SPIR-V says where they are used.
    pub fn survey(&mut self) {
        let (m, mut all) = (self.m, Vec::new());
        m.functions().iter().for_each(|&function| {
            m.walk(m.body(function), &mut |inst| all.push((inst, m.is_entry_point(function))))
        });
        for &(inst, is_in_entry) in &all {
            let (op, args) = (m.op(inst), m.args(inst));
            self.globals.addressed.extend(
                args.iter()
                    .filter(|&&arg| m.op(arg) == Op::Global && !(op == Op::Load && is_in_entry)),
            );
            match op {
                Op::Store if m.op(args[0]) == Op::Global => self.touch_all(args[0]),
                Op::Access => self
                    .globals
                    .touched
                    .extend(args.get(1).and_then(|&index| Some((args[0], m.index_value(index)?)))),
                Op::SampleDref
                | Op::SampleDrefLod
                | Op::SampleProjDref
                | Op::SampleProjDrefLod
                | Op::GatherDref => {
                    let sampler =
                        (m.op(args[0]) == Op::Combine).then(|| self.root(m.arg(args[0], 1)));
                    self.globals.compared.extend([self.root(args[0])].into_iter().chain(sampler));
                }
                _ if (Op::AtomicLoad..=Op::AtomicCompareExchange).contains(&op) => {
                    _ = self.types.atomic.insert(self.holder(args[0]))
                }
                _ => {}
            }
        }
        let is_initialized =
            |&&global: &&Value| m.op(global) == Op::Global && !m.args(global).is_empty();
        m.globals().iter().filter(is_initialized).for_each(|&global| self.touch_all(global));
        // A handle is of one kind on both sides of a call.
        let calls = all.iter().map(|pair| pair.0).filter(|&inst| m.op(inst) == Op::Call);
        let passed =
            calls.flat_map(|call| m.args(call)[1..].iter().zip(m.params(m.body(m.callee(call)))));
        let pairs: Vec<[Value; 2]> = passed.map(|(&arg, &param)| [self.root(arg), param]).collect();
        let compared = &mut self.globals.compared;
        while let Some(pair) =
            pairs.iter().find(|pair| compared.contains(&pair[0]) != compared.contains(&pair[1]))
        {
            compared.extend(pair);
        }
    }

    fn touch_all(&mut self, variable: Value) {
        let count = self.m.members(self.pointee(variable)).len() as u32;
        self.globals.touched.extend((0..count).map(|member| (variable, member)));
    }

    /// The innermost member that a pointer is in, or else its variable.
    fn holder(&self, pointer: Value) -> Subject {
        let m = self.m;
        if !matches!(m.op(pointer), Op::Access | Op::Copy) {
            return pointer.into();
        }
        let (base, mut holder) = (m.arg(pointer, 0), self.holder(m.arg(pointer, 0)));
        let mut ty = m.pointee(m.ty(base)).map_or(Type::VOID, |pointee| pointee.1);
        for index in m.args(pointer)[1..].iter().map(|&index| m.index_value(index).unwrap_or(0)) {
            holder = if m.members(ty).is_empty() { holder } else { Subject::Member(ty, index) };
            ty = m.part_type(ty, index).unwrap_or(ty);
        }
        holder
    }

    pub fn global(&mut self, global: Value) -> Result<()> {
        match self.m.op(global) {
            Op::Global => self.variable(global),
            Op::Spec => self.specialization(global),
            Op::Opaque => Err(lacks(format_args!("an `{}`", self.m.op_name(global)))),
            _ => Ok(()),
        }
    }

    /// WGSL has overrides, which cannot stand everywhere that these can.
    fn specialization(&mut self, constant: Value) -> Result<()> {
        let m = self.m;
        let is_length = m.all_types().any(
            |ty| matches!(m.kind(ty), TypeKind::Array { len: Some(len), .. } if len == constant),
        );
        let mut declared = m
            .globals()
            .iter()
            .flat_map(|&global| m.args(global))
            .chain(m.header.modes.iter().flat_map(|mode| &mode.operands));
        let is_free = self.language == SourceLanguage::Wgsl
            && !is_length
            && !declared.any(|&operand| operand == constant);
        let (id, name) = (m.decoration_word(constant, Decoration::SpecId), self.name(constant));
        match id.and_then(|id| id.try_into().ok()).filter(|_| is_free) {
            Some(id) => {
                let made = naga::Override {
                    name,
                    id: Some(id),
                    ty: self.ty(m.ty(constant))?,
                    init: Some(self.module_constant(constant)?),
                };
                self.globals.overrides.insert(constant, self.out.overrides.append(made, NOWHERE));
            }
            None => self.warnings.extend(id.map(|id| {
                format!(
                    "the specialization constant `{}` is fixed at its default",
                    name.unwrap_or(id.to_string())
                )
            })),
        }
        Ok(())
    }

    pub fn access(&self, variable: Value, held: Type) -> StorageAccess {
        let (m, members) = (self.m, self.m.members(held).len() as u32);
        let says = |kind| {
            m.has_decoration(variable, kind)
                || (members > 0
                    && (0..members)
                        .all(|index| m.has_decoration(Subject::Member(held, index), kind)))
        };
        match (says(Decoration::NonWritable), says(Decoration::NonReadable) && members == 0) {
            (true, _) => StorageAccess::LOAD,
            (_, true) => StorageAccess::STORE,
            _ => StorageAccess::LOAD | StorageAccess::STORE,
        }
    }

    pub fn space(&self, pointer: Value) -> Result<AddressSpace> {
        let (class, held) =
            self.m.pointee(self.m.ty(pointer)).ok_or_else(|| lacks("an untyped pointer"))?;
        let is_buffer = class == StorageClass::StorageBuffer
            || self.m.has_decoration(held, Decoration::BufferBlock);
        Ok(match class {
            StorageClass::Uniform | StorageClass::StorageBuffer
                if self.m.op(pointer) == Op::Global && self.m.members(held).is_empty() =>
            {
                return Err(lacks("an array of buffers"));
            }
            _ if is_buffer => AddressSpace::Storage { access: self.access(pointer, held) },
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
        let sampler = TypeInner::Sampler { comparison: self.globals.compared.contains(&owner) };
        Ok(match self.m.kind(ty) {
            TypeKind::Image(image) => vec![self.image_type(owner, image)?],
            TypeKind::Sampler => vec![self.add_type(None, sampler)],
            TypeKind::SampledImage { image } => {
                [self.handle_types(owner, image)?, vec![self.add_type(None, sampler)]].concat()
            }
            TypeKind::Array { element, .. } if !self.m.is_plain(element) => {
                let size = self
                    .part_count(ty)
                    .try_into()
                    .map_or(naga::ArraySize::Dynamic, naga::ArraySize::Constant);
                self.handle_types(owner, element)?
                    .into_iter()
                    .map(|base| self.add_type(None, TypeInner::BindingArray { base, size }))
                    .collect()
            }
            _ => vec![self.ty(ty)?],
        })
    }

    fn variable(&mut self, global: Value) -> Result<()> {
        let (m, space) = (self.m, self.space(global)?);
        let held = m.pointee(m.ty(global)).map_or(Type::VOID, |pointee| pointee.1);
        if self.is_argument(global) {
            return Ok(());
        }
        // Source has one variable for a binding, so two names for one buffer become one.
        let is_twin = |&&other: &&Value| {
            m.ty(other) == m.ty(global)
                && self.binding(other) == self.binding(global)
                && self.space(other) == Ok(space)
        };
        let is_buffer = space != AddressSpace::Handle && self.binding(global).is_some();
        let twin = is_buffer.then(|| m.globals().iter().find(is_twin)).flatten();
        if let Some(made) = twin.and_then(|twin| self.globals.variables.get(twin)).cloned() {
            self.globals.variables.insert(global, made);
            return Ok(());
        }
        let types = match space {
            AddressSpace::Handle => self.handle_types(global, held)?,
            _ => vec![self.formed(
                held,
                Form {
                    is_atomic: self.types.atomic.contains(&Subject::Value(global)),
                    matrix: None,
                },
            )?],
        };
        let init = m
            .args(global)
            .first()
            .filter(|_| space == AddressSpace::Private)
            .map(|&start| self.module_constant(start))
            .transpose()?;
        if space == AddressSpace::WorkGroup
            && !m.args(global).is_empty()
            && self.language != SourceLanguage::Wgsl
        {
            return Err(lacks("shared memory with an initializer"));
        }
        let says = |kind| {
            (0..m.members(held).len() as u32)
                .map(|index| Subject::Member(held, index))
                .chain([global.into()])
                .any(|subject| m.has_decoration(subject, kind))
        };
        let marks = [
            (Decoration::Coherent, naga::MemoryDecorations::COHERENT),
            (Decoration::Volatile, naga::MemoryDecorations::VOLATILE),
        ];
        let memory_decorations = marks
            .into_iter()
            .filter(|mark| matches!(space, AddressSpace::Storage { .. }) && says(mark.0))
            .map(|mark| mark.1)
            .collect();
        let (mut name, mut binding) = (
            self.name(global).or(self.name(held).map(|name| name.to_lowercase())),
            self.binding(global),
        );
        for (index, ty) in types.into_iter().enumerate() {
            if index > 0 {
                name = name.map(|name| name + "_sampler");
            }
            if index > 0 || self.is_shared_sampler(global) {
                binding = binding.map(|texture| self.sampler_binding(texture, &name));
            }
            let made = naga::GlobalVariable {
                name: name.clone(),
                space,
                binding,
                ty,
                init,
                memory_decorations,
            };
            self.globals
                .variables
                .entry(global)
                .or_default()
                .push(self.out.global_variables.append(made, NOWHERE));
        }
        Ok(())
    }

    fn binding(&self, global: Value) -> Option<ResourceBinding> {
        let word = |kind| self.m.decoration_word(global, kind);
        Some(ResourceBinding {
            group: word(Decoration::DescriptorSet).unwrap_or(0),
            binding: word(Decoration::Binding)?,
        })
    }

    /// HLSL reaches a combined descriptor through a texture and a sampler of one binding.
    fn is_shared_sampler(&self, global: Value) -> bool {
        let m = self.m;
        let is_sampler = |global| {
            let held = m.pointee(m.ty(global)).map_or(Type::VOID, |pointee| pointee.1);
            m.kind(m.part_type(held, 0).unwrap_or(held)) == TypeKind::Sampler
        };
        let shares =
            |&other: &Value| self.binding(other) == self.binding(global) && !is_sampler(other);
        is_sampler(global) && m.globals().iter().any(shares)
    }

    /// A sampler that is split from its texture goes after the last binding of the set.
    fn sampler_binding(
        &mut self,
        texture: ResourceBinding,
        name: &Option<String>,
    ) -> ResourceBinding {
        let places = self.m.globals().iter().filter_map(|&global| self.binding(global));
        let last = places
            .filter(|place| place.group == texture.group)
            .map(|place| place.binding)
            .max()
            .unwrap_or(0);
        let count = self.globals.split.entry(texture.group).or_default();
        *count += 1;
        let (group, binding) = (texture.group, last.saturating_add(*count));
        if self.language != SourceLanguage::Glsl {
            self.warnings.push(format!(
                "the sampler `{}` is a resource of its own, at {group}:{binding}",
                name.as_deref().unwrap_or("sampler")
            ));
        }
        ResourceBinding { group, binding }
    }

    /// What a declaration is, inside the function that is being written.
    pub fn declared(&mut self, global: Value) -> Result<Held> {
        if let Some(&made) = self.globals.overrides.get(&global) {
            return Ok(Held::Value(self.add(Expression::Override(made))));
        }
        let Some(variables) = self.globals.variables.get(&global).cloned() else {
            let fixed = Some(self.fixed(global)).filter(|&fixed| self.m.is_constant(fixed));
            return self
                .constant(fixed.ok_or_else(|| {
                    lacks(format_args!("an `{}` as a value", self.m.op_name(global)))
                })?)
                .map(Held::Value);
        };
        let made = variables
            .into_iter()
            .map(|variable| self.add(Expression::GlobalVariable(variable)))
            .collect();
        Ok(if self.space(global)? == AddressSpace::Handle {
            Held::Handles(made)
        } else {
            Held::pointer(made[0])
        })
    }
}
