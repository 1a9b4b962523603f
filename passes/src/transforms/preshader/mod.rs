//! Hoists the work that is the same for a whole draw into a preshader, as NIR's `nir_opt_preamble`
//! does into a preamble. The preshader is a compute shader of one invocation, and the shader reads
//! its results from a new uniform buffer.
//!
//! 1. The [uniformity analysis](Uniformity) says which values depend only on uniforms, and can be
//!    computed ahead without a fault.
//! 2. The roots are the uniform values that other code uses, the results of whole branches and loops among
//!    them (`roots`). Those that save the most work get a member of the buffer while there is room (`results`).
//! 3. The roots and all that they depend on are copied to a module of their own (`program`). What comes from
//!    under a branch is made safe to run without it (`guards`).
//! 4. In the shader each root becomes a load. What only the roots used is left for `dce`.

mod guards;
mod program;
mod results;
mod roots;

use crate::manager::{Context, Pass};
use planish_ir::{Error, ErrorKind, Module, Result};
use results::{DescriptorSlot, ResultsBuffer};

/// The least `maxUniformBufferRange` that Vulkan allows a device.
const GUARANTEED_BYTES: u32 = 16_384;

pub static PRESHADER: Pass =
    Pass::new("preshader", "hoists uniform work into a preshader, if one is asked for", run)
        .knowing_cascades()
        .with_setup(choose_slot);

/// Where the results are bound, if a preshader is asked for.
#[derive(Default)]
struct ResultsSlot(Option<DescriptorSlot>);

/// The slot is chosen before any pass has removed a resource, since the application still binds
/// that one.
fn choose_slot(m: &Module, cx: &mut Context) -> Result<()> {
    let Some(options) = cx.settings().preshader else { return Ok(()) };
    let mut taken = Vec::new();
    for &global in m.globals() {
        if let Some((set, binding)) = m.descriptor_slot(global) {
            taken.push(DescriptorSlot { set, binding });
        }
    }
    let slot = match options.binding {
        Some([set, binding]) => DescriptorSlot { set, binding },
        None => {
            let last = taken.iter().filter(|slot| slot.set == 0).map(|slot| slot.binding).max();
            DescriptorSlot { set: 0, binding: last.map_or(0, |last| last.saturating_add(1)) }
        }
    };
    if taken.contains(&slot) {
        let message = format!("the shader already has a resource at {}:{}", slot.set, slot.binding);
        let error = Error::new(ErrorKind::Target, message);
        return Err(error.with_help("give the preshader another place with --preshader-binding"));
    }
    *cx.state() = ResultsSlot(Some(slot));
    Ok(())
}

fn run(m: &mut Module, cx: &mut Context) -> Result<bool> {
    let Some(options) = cx.settings().preshader else { return Ok(false) };
    let Some(slot) = cx.state::<ResultsSlot>().0 else { return Ok(false) };
    if m.preshader.is_some() {
        return Ok(false);
    }
    let uniformity = cx.uniformity(m);
    let roots = roots::find(m, &uniformity, &cx.settings().target);

    let results = ResultsBuffer::lay_out(m, &roots, options.budget, slot);
    let left_out = roots.len() - results.members.len();
    if left_out > 0 {
        cx.warn(format!(
            "{left_out} uniform values stay in the shader: the preshader has only {} bytes",
            options.budget
        ));
    }
    if results.size > GUARANTEED_BYTES {
        cx.warn(format!(
            "the preshader's results take {} bytes, and Vulkan guarantees a uniform buffer only {GUARANTEED_BYTES}",
            results.size
        ));
    }
    m.preshader = Some(Box::new(program::build(m, &uniformity, &results)?));
    results.read_in_shader(m);
    Ok(true)
}
