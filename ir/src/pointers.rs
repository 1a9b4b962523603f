//! Follows a pointer back to the variable that it points into.

use crate::spirv::StorageClass;
use crate::{Module, Op, Type, Value, Values};

impl Module {
    /// The variable that `pointer` points into, found through access chains and copies. For a
    /// parameter, a select or a loaded pointer it is that value itself. LLVM calls this the
    /// underlying object.
    #[inline]
    pub fn root_of(&self, mut pointer: Value) -> Value {
        while matches!(self.op(pointer), Op::Access | Op::Copy)
            && let &[base, ..] = self.args(pointer)
        {
            pointer = base;
        }
        pointer
    }

    /// The variable or the parameter that a pointer or a handle comes from. Unlike [`Module::root_of`],
    /// this also looks through loads, and through the ops that join an image to a sampler or part them.
    pub fn variable_behind(&self, value: Value) -> Value {
        let mut root = self.root_of(value);
        while let (Op::Load | Op::Combine | Op::ImageOf, &[source, ..]) =
            (self.op(root), self.args(root))
        {
            root = self.root_of(source);
        }
        root
    }

    /// The indices that lead from the [root](Module::root_of) of `pointer` to it.
    #[inline]
    pub fn access_path(&self, mut pointer: Value) -> Values {
        let mut path = Values::new();
        while let (Op::Access | Op::Copy, &[base, ref indices @ ..]) =
            (self.op(pointer), self.args(pointer))
        {
            for &index in indices.iter().rev() {
                path.push(index);
            }
            pointer = base;
        }
        path.reverse();
        path
    }

    /// Whether a value is a cast of a pointer that is no address. SPIR-V has no such cast: it stands
    /// where an HLSL front end has let two types differ.
    #[doc(hidden)]
    #[inline]
    pub fn is_logical_cast(&self, value: Value) -> bool {
        let is_logical = |pointer| {
            let pointee = self.pointee(self.ty(pointer));
            pointee.is_some_and(|(class, _)| class != StorageClass::PhysicalStorageBuffer)
        };
        self.op(value) == Op::Bitcast
            && is_logical(value)
            && self.args(value).iter().all(|&from| is_logical(from))
    }

    /// The type that a pointer points to. It is void for any other value.
    #[inline]
    pub fn pointee_of(&self, pointer: Value) -> Type {
        self.pointee(self.ty(pointer)).map_or(Type::VOID, |(_, pointee)| pointee)
    }

    /// The storage class that a pointer points into. Any other value has none.
    #[inline]
    pub fn class_of(&self, pointer: Value) -> Option<StorageClass> {
        self.storage_class(self.ty(pointer))
    }
}
