//! Checks what "What a pass may change" in `docs/passes.md` promises, and results cannot show.

mod behaviour;
mod form;

pub use behaviour::Behaviour;
pub use form::Form;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::failure::{Check, Failure};
    use planish::Optimizer;
    use planish::ir::{Module, text};
    use planish::runtime::{SpecId, Specialization};

    /// A module with `declarations` that has loaded the word `%n` and the float `%x`, and runs `body`.
    fn module(declarations: &str, body: &str) -> Module {
        let source = format!(
            r#"entry GLCompute %main "main"
            mode %main LocalSize 1, 1, 1
            $B = struct @Block {{ array<u32, stride 4> @Offset(0) }}
            %plain: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0)
            %shared: ptr<StorageBuffer, $B> = global @DescriptorSet(0) @Binding(0) @Coherent
            %image: ptr<UniformConstant, image<u32, Dim2D, storage, R32ui>> = global @DescriptorSet(0) @Binding(1)
            {declarations}
            fn %main() {{
              %word = access %plain, 0u, 0u
              %flag = access %shared, 0u, 1u
              %handle = load %image
              %n = load %word
              %x: f32 = utof %n
              {body}
              return
            }}"#
        );
        text::parse(&source).unwrap()
    }

    /// The check that fails, where a pass has made `after` of `before` and `%n` is 3 billion.
    fn behaviour(before: &str, after: &str) -> Option<Check> {
        let input = [3_000_000_000, 5];
        let constants = Specialization::new();
        let outcome = Behaviour::expected(&module("", before), &input, &constants)
            .and_then(|expected| expected.check(&module("", after), &input, &constants));
        outcome.err().map(|failure| failure.check)
    }

    fn form(passes: &str, before: &Module, after: &Module) -> Result<(), Failure> {
        Form { passes, optimizer: &Optimizer::new(), fixed: &[SpecId(0)] }.check(before, after)
    }

    #[test]
    fn a_lost_write_to_an_image_is_seen() {
        let write = "image_write %handle, vec2<i32>(1i), vec4<u32>(99u)";
        assert_eq!(behaviour(write, write), None);
        assert_eq!(behaviour(write, ""), Some(Check::Memory));
    }

    #[test]
    fn only_plain_accesses_may_be_dropped_added_or_moved() {
        assert_eq!(behaviour("%a = load %word", ""), None);
        assert_eq!(behaviour("%a = load %word, 1", ""), Some(Check::Accesses));
        assert_eq!(behaviour("%a = load %flag", ""), Some(Check::Accesses));
        assert_eq!(behaviour("", "%a = load %flag"), Some(Check::Accesses));
        let load_first = "%a = load %flag\nstore %flag, 1u";
        let store_first = "store %flag, 1u\n%a = load %flag";
        assert_eq!(behaviour(load_first, load_first), None);
        assert_eq!(behaviour(load_first, store_first), Some(Check::Accesses));
    }

    #[test]
    fn an_operand_out_of_range_is_seen_though_the_result_is_unused() {
        for harmless in
            ["%a = shl %n, 31u", "%a: u32 = ubit_extract %n, 24u, 8u", "%a: u32 = ftou %x"]
        {
            assert_eq!(behaviour("", harmless), None, "{harmless}");
        }
        for op in ["%a = shl %n, 32u", "%a: u32 = ubit_extract %n, 25u, 8u", "%a: i32 = ftos %x"] {
            assert_eq!(behaviour("", op), Some(Check::Guards), "{op}");
            assert_eq!(behaviour(op, ""), Some(Check::Defined), "{op}");
        }
    }

    #[test]
    fn only_the_standard_pipelines_may_form_no_fused_op() {
        let plain = module("", "");
        let fused = module("", "%a = fma %x, %x, %x");
        assert!(form("O", &plain, &fused).is_err());
        assert!(form("O", &fused, &fused).is_ok());
        assert!(form("O,fuse", &plain, &fused).is_ok());
    }

    #[test]
    fn a_relaxed_constant_must_fit_a_half() {
        let product = |factor: &str| module("", &format!("%a = fmul %x, {factor}"));
        let before = product("256.0 @relaxed");
        assert!(form("fold", &before, &product("16384.0 @relaxed")).is_ok());
        assert!(form("fold", &before, &product("65536.0")).is_ok());
        assert!(form("fold", &before, &product("65536.0 @relaxed")).is_err());
        assert!(form("fold", &before, &product("0.00001 @relaxed")).is_err());
    }

    #[test]
    fn nothing_of_a_fixed_constant_may_be_left() {
        let leaves = |declarations| form("", &module("", ""), &module(declarations, "")).is_err();
        assert!(!leaves("%open = spec 1u @SpecId(1)\n%sum: u32 = spec_op OpIAdd, %open, 2u"));
        assert!(leaves("%fixed = spec 1u @SpecId(0)"));
        assert!(leaves("%sum: u32 = spec_op OpIAdd, 1u, 2u"));
    }
}
