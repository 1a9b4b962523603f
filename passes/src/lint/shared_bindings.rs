//! Two resources on one binding.

use super::{Lint, Linter, instructions};
use planish_ir::{Error, HashMap, Op, Result, Value};

pub static SHARED_BINDING: Lint = Lint::new(
    "shared-binding",
    "two resources on one set and binding",
    "A binding holds one descriptor, so two resources that share it read the same memory, or one of them \
         gets a descriptor of the wrong type. It often comes of HLSL, where `b0`, `t0`, `s0` and `u0` are \
         four registers and Vulkan's binding 0 is one, or of a copied declaration.\n\n\
         The rule is silent on resources that no entry point uses together, and on evident views of one \
         descriptor: storage buffers with the same access and different contents, or bindless arrays of \
         different textures.",
    &check,
);

fn check(linter: &mut Linter) -> Result<()> {
    let m = linter.written;
    let collisions = m.binding_collisions();
    if collisions.is_empty() {
        return Ok(());
    }
    let mut first_uses = HashMap::<Value, Value>::default();
    for inst in instructions(m) {
        for &global in m.args(inst).iter().filter(|&&arg| m.op(arg) == Op::Global) {
            first_uses.entry(global).or_insert(inst);
        }
    }
    for collision in collisions {
        // Not every compiler gives a declaration its line.
        let place = match first_uses.get(&collision.second) {
            Some(&first_use) if m.location(collision.second).is_none() => first_use,
            _ => collision.second,
        };
        let note = Error::input(collision.describe(m))
            .with_help("give each its own binding, or for HLSL shift the register classes apart");
        linter.report(m.blame(place, note));
    }
    Ok(())
}
