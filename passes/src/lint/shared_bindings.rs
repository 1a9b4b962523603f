//! Finds two resources on one set and binding.
//!
//! [`Module::binding_collisions`] does the search. This rule adds a source line to each collision.

use super::{Lint, Linter, instructions};
use planish_ir::{Error, HashMap, Module, Op, Result, Value};

/// Finds a `register(b0)` and a `register(t0)` that one entry point uses.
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
    let m = linter.original;
    let collisions = m.binding_collisions();
    if collisions.is_empty() {
        return Ok(());
    }
    let first_users = first_user_of_each_global(m);
    for collision in collisions {
        let resource = collision.second;
        // Not every compiler gives a declaration its line.
        let blamed = match first_users.get(&resource) {
            Some(&first_user) if m.location(resource).is_none() => first_user,
            _ => resource,
        };
        let note = Error::input(collision.describe(m))
            .with_help("give each its own binding, or for HLSL shift the register classes apart");
        linter.report(m.blame(blamed, note));
    }
    Ok(())
}

fn first_user_of_each_global(m: &Module) -> HashMap<Value, Value> {
    let mut first_users = HashMap::default();
    for inst in instructions(m) {
        for &arg in m.args(inst) {
            if m.op(arg) == Op::Global {
                first_users.entry(arg).or_insert(inst);
            }
        }
    }
    first_users
}
