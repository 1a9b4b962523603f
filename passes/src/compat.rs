//! Earlier names that programs written against a release still use. Nothing here is for new code.

pub use crate::PipelineParser as Dialect;

pub(crate) mod analysis {
    use crate::analysis::Uniformity;
    use planish_ir::{Module, Target, Value};
    use std::marker::PhantomData;

    #[doc(hidden)]
    pub struct Uniforms<'t>(Uniformity, PhantomData<&'t Target>);

    impl<'t> Uniforms<'t> {
        pub fn of(m: &Module, target: &'t Target) -> Self {
            Uniforms(Uniformity::of(m, target), PhantomData)
        }

        pub fn contains(&self, m: &Module, value: Value) -> bool {
            self.0.contains(m, value)
        }
    }
}
