//! Collects what each type, decoration and instruction of a module needs.

use crate::built_ins::Stages;
use crate::grammar::{self, Grammar};
use crate::joins::PointerJoins;
use crate::{
    Flags, HashSet, ImageAction, ImageType, Module, NumberType, Op, Props, Spelling, Subject, Type,
    TypeKind, Value,
};
use rspirv::dr::Operand;
use rspirv::spirv::{
    AddressingModel, BuiltIn, Capability, Decoration, Dim, GroupOperation, ImageFormat,
    ImageOperands, MemoryModel, Op as Spv, Scope, StorageClass,
};

pub struct Needs<'m> {
    m: &'m Module,
    /// Each is a list of capabilities of which one is needed, with the best first.
    pub choices: Vec<Vec<Capability>>,
    /// The enumerants that an extension enables with no capability.
    pub extended: Vec<Operand>,
    pub has_wrap_hints: bool,
    seen: HashSet<Type>,
    /// The 8-bit and 16-bit types that are used, and those that are used as storage.
    pub narrow: Vec<NumberType>,
    stored: Vec<NumberType>,
    joins: PointerJoins,
}

impl<'m> Needs<'m> {
    pub fn of(m: &'m Module) -> Self {
        let mut needs = Needs {
            m,
            choices: Vec::new(),
            extended: Vec::new(),
            has_wrap_hints: false,
            seen: HashSet::default(),
            narrow: Vec::new(),
            stored: Vec::new(),
            joins: PointerJoins::default(),
        };
        if m.header.addressing == AddressingModel::PhysicalStorageBuffer64 {
            needs.one_of(&[Capability::PhysicalStorageBufferAddresses]);
        }
        if m.header.memory_model == MemoryModel::Vulkan {
            needs.one_of(&[Capability::VulkanMemoryModel]);
        }
        for entry in &m.entry_points {
            needs.enumerant(Operand::ExecutionModel(entry.stage));
        }
        for mode in m.header.modes.iter().filter_map(|mode| mode.mode.known()) {
            needs.enumerant(Operand::ExecutionMode(mode));
        }
        for &global in m.globals() {
            needs.global(global);
        }
        for &function in m.functions() {
            for &value in m.params(m.body(function)).iter().chain([&function.value()]) {
                needs.value(value);
                needs.arithmetic(m.ty(value));
            }
            m.walk(m.body(function), &mut |inst| needs.instruction(inst));
        }
        for number in needs.narrow.clone() {
            if !needs.stored.contains(&number) && !can_store(m, number) {
                needs.one_of(number.capability().as_slice());
            }
        }
        needs
    }

    fn one_of(&mut self, capabilities: &[Capability]) {
        if !self.choices.iter().any(|known| known == capabilities) {
            self.choices.push(capabilities.into());
        }
    }

    /// Like [`Needs::one_of`], for a list of the grammar. That may start with OpenCL's.
    fn by_grammar(&mut self, capabilities: &[Capability]) {
        if !matches!(capabilities, [] | [Capability::Shader | Capability::Matrix]) {
            let usable: Vec<_> =
                capabilities.iter().copied().filter(|&it| !is_of_opencl(it)).collect();
            self.one_of(&usable);
        }
    }

    fn enumerant(&mut self, operand: Operand) {
        use Decoration::{CounterBuffer, NoSignedWrap, NoUnsignedWrap, UserSemantic};
        let capabilities = operand.required_capabilities();
        self.by_grammar(&capabilities);
        let is_in_core = matches!(
            operand,
            Operand::Decoration(CounterBuffer | NoSignedWrap | NoUnsignedWrap | UserSemantic)
                | Operand::StorageClass(_)
        );
        if matches!(capabilities[..], [] | [Capability::Shader])
            && !is_in_core
            && !operand.required_extensions().is_empty()
        {
            self.extended.push(operand);
        }
    }

    fn global(&mut self, global: Value) {
        let m = self.m;
        self.value(global);
        for &operand in m.args(global) {
            self.ty(m.ty(operand));
        }
        match m.op(global) {
            Op::Global => {
                let held = m.pointee_of(global);
                self.storage(m.ty(global));
                self.variable_pointer(held);
                if m.initializer(global).is_some() {
                    self.arithmetic(held);
                }
                let is_resource = m.descriptor_slot(global).is_some();
                if is_resource && matches!(m.kind(held), TypeKind::Array { len: None, .. }) {
                    self.one_of(&[Capability::RuntimeDescriptorArray]);
                }
            }
            Op::Opaque => self.opcode_of(global),
            _ => self.arithmetic(m.ty(global)),
        }
    }

    fn value(&mut self, value: Value) {
        self.ty(self.m.ty(value));
        self.decorations(value.into());
        if self.m.flags(value).contains(Flags::NON_UNIFORM) {
            self.one_of(&[Capability::ShaderNonUniform]);
        }
    }

    fn decorations(&mut self, subject: Subject) {
        for kind in self.m.decorations(subject).iter().filter_map(|it| it.kind.known()) {
            self.enumerant(Operand::Decoration(kind));
            self.has_wrap_hints |=
                matches!(kind, Decoration::NoSignedWrap | Decoration::NoUnsignedWrap);
        }
        if let Some(built_in) = self.m.built_in(subject) {
            self.built_in(built_in, subject);
        }
    }

    fn built_in(&mut self, built_in: BuiltIn, subject: Subject) {
        use Capability::*;
        let is_early = |entry: &crate::EntryPoint| {
            Stages::of(entry.stage).intersects(Stages::VERTEX | Stages::EVALUATION)
        };
        let is_written_early = matches!(subject, Subject::Value(port)
            if self.m.class_of(port) == Some(StorageClass::Output)
                && self.m.entry_points.iter().any(is_early));
        match built_in {
            // Compilers declare these in every block of a vertex, used or not.
            BuiltIn::ClipDistance | BuiltIn::CullDistance
                if matches!(subject, Subject::Member(..)) => {}
            BuiltIn::Layer if is_written_early => {
                self.one_of(&[ShaderViewportIndexLayerEXT, ShaderLayer])
            }
            BuiltIn::ViewportIndex if is_written_early => {
                self.one_of(&[ShaderViewportIndexLayerEXT, ShaderViewportIndex])
            }
            _ if (BuiltIn::SubgroupEqMask..=BuiltIn::SubgroupLtMask).contains(&built_in) => {
                self.one_of(&[GroupNonUniformBallot, SubgroupBallotKHR])
            }
            _ => self.enumerant(Operand::BuiltIn(built_in)),
        }
    }

    fn ty(&mut self, ty: Type) {
        let m = self.m;
        if !self.seen.insert(ty) {
            return;
        }
        match m.kind(ty) {
            TypeKind::Scalar(scalar) => match NumberType::of(scalar) {
                Some(number) if scalar.width < 32 => self.narrow.push(number),
                number => self.one_of(number.and_then(NumberType::capability).as_slice()),
            },
            TypeKind::Vector { lane: part, .. }
            | TypeKind::Matrix { column: part, .. }
            | TypeKind::SampledImage { image: part } => self.ty(part),
            TypeKind::Array { element, len, .. } => {
                self.ty(element);
                self.ty(len.map_or(Type::VOID, |len| m.ty(len)));
            }
            TypeKind::Pointer { class, pointee, .. } => {
                self.enumerant(Operand::StorageClass(class));
                self.ty(pointee);
                if class == StorageClass::PhysicalStorageBuffer {
                    self.storage(ty);
                }
            }
            TypeKind::Struct(_) => {
                self.decorations(ty.into());
                for (index, &member) in (0..).zip(m.members(ty)) {
                    self.ty(member);
                    self.decorations(Subject::Member(ty, index));
                }
            }
            TypeKind::Image(image) => self.image(image),
            TypeKind::Opaque(_) => {
                let Some((&opcode, operands)) = m.opaque_operands(ty).split_first() else { return };
                self.opcode(m.word(opcode));
                for &operand in operands {
                    self.ty(m.ty(operand));
                }
            }
            TypeKind::Void | TypeKind::Sampler => {}
        }
    }

    fn image(&mut self, image: ImageType) {
        use Capability::*;
        self.ty(image.texel);
        self.enumerant(Operand::ImageFormat(image.format));
        let is_storage = image.sampled == 2 && image.dim != Dim::DimSubpassData;
        let pick = |storage, texture| [if is_storage { storage } else { texture }];
        match image.dim {
            Dim::Dim1D => self.one_of(&pick(Image1D, Sampled1D)),
            Dim::DimBuffer => self.one_of(&pick(ImageBuffer, SampledBuffer)),
            Dim::DimRect => self.one_of(&pick(ImageRect, SampledRect)),
            Dim::DimCube if image.arrayed => self.one_of(&pick(ImageCubeArray, SampledCubeArray)),
            Dim::DimSubpassData => self.one_of(&[InputAttachment]),
            _ => {}
        }
        if is_storage && image.multisampled {
            self.one_of(&[StorageImageMultisample]);
            if image.arrayed {
                self.one_of(&[ImageMSArray]);
            }
        }
        if self.m.shape(image.texel).is_some_and(|shape| shape.scalar.width == 64) {
            self.one_of(&[Int64ImageEXT]);
        }
    }

    /// What it takes to compute with the 8-bit and 16-bit types in `ty`.
    fn arithmetic(&mut self, ty: Type) {
        for number in self.m.narrow_numbers(ty) {
            self.one_of(number.capability().as_slice());
        }
    }

    /// What it takes to keep those in the memory that `pointer` points to.
    fn storage(&mut self, pointer: Type) {
        use Capability::*;
        let m = self.m;
        let Some((class, held)) = m.pointee(pointer) else { return };
        let is_old_buffer = m.has_decoration(m.innermost_element(held), Decoration::BufferBlock);
        for number in m.narrow_numbers(held) {
            let pick = |of_8, of_16| if number == NumberType::Int8 { of_8 } else { of_16 };
            let needed = match class {
                StorageClass::Uniform if !is_old_buffer => {
                    pick(UniformAndStorageBuffer8BitAccess, UniformAndStorageBuffer16BitAccess)
                }
                StorageClass::Uniform
                | StorageClass::StorageBuffer
                | StorageClass::PhysicalStorageBuffer => {
                    pick(StorageBuffer8BitAccess, StorageBuffer16BitAccess)
                }
                StorageClass::PushConstant => pick(StoragePushConstant8, StoragePushConstant16),
                StorageClass::Input | StorageClass::Output => pick(Int8, StorageInputOutput16),
                StorageClass::Workgroup if m.has_decoration(held, Decoration::Block) => pick(
                    WorkgroupMemoryExplicitLayout8BitAccessKHR,
                    WorkgroupMemoryExplicitLayout16BitAccessKHR,
                ),
                _ => return self.arithmetic(held),
            };
            self.one_of(&[needed]);
            self.stored.push(number);
        }
    }

    fn opcode(&mut self, opcode: u32) {
        if let Some(entry) = grammar::lookup(opcode) {
            self.by_grammar(entry.grammar.capabilities);
        }
    }

    /// The capabilities that depend on the types of an opaque op, which the grammar does not say.
    fn opaque_types(&mut self, inst: Value) {
        use Capability::*;
        let m = self.m;
        let scalar = m.shape(m.ty(inst)).filter(|shape| shape.lanes() == 1);
        let by_width = |[of_16, of_32, of_64]: [Capability; 3]| match scalar?.scalar.width {
            16 => Some(of_16),
            32 => Some(of_32),
            _ => Some(of_64),
        };
        match (m.opaque_opcode(inst), m.args(inst)) {
            (Some(Spv::AtomicFAddEXT), _) => {
                let all = [AtomicFloat16AddEXT, AtomicFloat32AddEXT, AtomicFloat64AddEXT];
                self.one_of(by_width(all).as_slice());
            }
            (Some(Spv::AtomicFMinEXT | Spv::AtomicFMaxEXT), _) => {
                let all = [AtomicFloat16MinMaxEXT, AtomicFloat32MinMaxEXT, AtomicFloat64MinMaxEXT];
                self.one_of(by_width(all).as_slice());
            }
            (Some(opcode), &[_, first, ..]) if (Spv::SDot..=Spv::SUDotAccSat).contains(&opcode) => {
                match m.shape(m.ty(first)).map(|shape| (shape.lanes(), shape.scalar.width)) {
                    Some((1, _)) => self.one_of(&[DotProductInput4x8BitPacked]),
                    Some((4, 8)) => self.one_of(&[DotProductInput4x8Bit, DotProductInputAll]),
                    _ => self.one_of(&[DotProductInputAll]),
                }
            }
            _ => {}
        }
    }

    fn opcode_of(&mut self, inst: Value) {
        let m = self.m;
        match (m.op(inst), m.op(inst).spelling()) {
            (Op::Opaque | Op::Abort, _) => {
                self.opaque_types(inst);
                self.opcode(m.word(m.arg(inst, 0)))
            }
            (Op::AtCentroid | Op::AtSample | Op::AtOffset, _) => {
                self.one_of(&[Capability::InterpolationFunction])
            }
            (op, _) if op.is_subgroup_reduction() => {
                let operation = m.args(inst).get(1).map(|&operation| m.word(operation));
                match operation.and_then(GroupOperation::from_u32) {
                    Some(GroupOperation::ClusteredReduce) => {
                        self.one_of(&[Capability::GroupNonUniformClustered])
                    }
                    Some(operation) if operation > GroupOperation::ClusteredReduce => {
                        self.enumerant(Operand::GroupOperation(operation))
                    }
                    _ => self.one_of(&[Capability::GroupNonUniformArithmetic]),
                }
            }
            (_, Spelling::Core(opcode)) => self.opcode(opcode as u32),
            _ => {}
        }
    }

    fn instruction(&mut self, inst: Value) {
        let m = self.m;
        self.value(inst);
        self.opcode_of(inst);
        let only_moves = only_moves(m, inst);
        for &value in m.args(inst).iter().chain([&inst]) {
            self.ty(m.ty(value));
            if m.op(value) == Op::Null {
                self.variable_pointer(m.ty(value));
            }
            if !only_moves {
                self.arithmetic(m.ty(value));
            }
        }
        for pointer in self.joins.chosen_by(m, inst) {
            self.variable_pointer(m.ty(pointer));
        }
        match m.op(inst) {
            Op::Var => {
                self.arithmetic(m.pointee_of(inst));
                self.variable_pointer(m.pointee_of(inst));
            }
            Op::Call => self.call(inst),
            _ => {
                self.scopes(inst);
                self.texel_access(inst);
            }
        }
    }

    fn variable_pointer(&mut self, ty: Type) {
        match self.m.storage_class(ty) {
            Some(StorageClass::StorageBuffer) => {
                self.one_of(&[Capability::VariablePointersStorageBuffer])
            }
            Some(StorageClass::Workgroup) => self.one_of(&[Capability::VariablePointers]),
            _ => {}
        }
    }

    fn call(&mut self, call: Value) {
        let m = self.m;
        self.variable_pointer(m.ty(call));
        for &argument in m.args(call) {
            let is_buffer = m.class_of(argument) == Some(StorageClass::StorageBuffer);
            if is_buffer || m.op(argument) == Op::Access {
                self.variable_pointer(m.ty(argument));
            }
        }
    }

    fn scopes(&mut self, inst: Value) {
        let m = self.m;
        let is_device = |&scope: &Value| m.bits(scope) == Some(Scope::Device as u64);
        if m.header.memory_model == MemoryModel::Vulkan
            && m.scope_operands(inst).iter().any(is_device)
        {
            self.one_of(&[Capability::VulkanMemoryModelDeviceScope]);
        }
        if m.op(inst).is_atomic()
            && let Some(shape) = m.shape(m.pointee_of(m.arg(inst, 0)))
            && NumberType::of(shape.scalar) == Some(NumberType::Int64)
        {
            self.one_of(&[Capability::Int64Atomics]);
        }
    }

    fn texel_access(&mut self, inst: Value) {
        let m = self.m;
        let Some(view) = m.as_image_op(inst) else { return };
        let mask = view.image_operands.first().map_or(0, |&mask| m.word(mask));
        for operand in ImageOperands::from_bits_truncate(mask) {
            self.enumerant(Operand::ImageOperands(operand));
        }
        let lacks_format = matches!(m.kind(m.ty(view.image)), TypeKind::Image(image)
            if image.format == ImageFormat::Unknown && image.dim != Dim::DimSubpassData);
        match view.kind.action {
            ImageAction::Read if lacks_format => {
                self.one_of(&[Capability::StorageImageReadWithoutFormat])
            }
            ImageAction::Write if lacks_format => {
                self.one_of(&[Capability::StorageImageWriteWithoutFormat])
            }
            _ => {}
        }
    }
}

/// Whether an instruction may take and give storage-only types. The writer widens constants and
/// joins of those, and nothing is known of an opaque op.
fn only_moves(m: &Module, inst: Value) -> bool {
    let is_number = |value| m.shape(m.ty(value)).is_some();
    match m.op(inst) {
        Op::Load => is_number(inst),
        Op::Store => m.as_store(inst).is_some_and(|store| is_number(store.value)),
        Op::Copy | Op::UConvert | Op::SConvert | Op::FConvert | Op::Loop | Op::Opaque => true,
        op => op.is(Props::JUMP),
    }
}

pub fn is_of_opencl(capability: Capability) -> bool {
    let implies =
        |other: Capability| Grammar::built_in().implies(&[capability.into()], other.into());
    implies(Capability::Kernel) || implies(Capability::Addresses)
}

/// Whether a module declares a capability that lets it have a narrow type in some memory.
fn can_store(m: &Module, number: NumberType) -> bool {
    use Capability::*;
    let capabilities: &[Capability] = match number {
        NumberType::Int8 => &[StorageBuffer8BitAccess, StoragePushConstant8],
        _ => &[StorageBuffer16BitAccess, StoragePushConstant16, StorageInputOutput16],
    };
    capabilities.iter().any(|&capability| m.has_capability(capability))
}
