//! Guards each index into a buffer, an array, a matrix or a vector, and counts the faults.
//!
//! An index that is out of range adds 1 to its site's counter in a new buffer, and becomes 0. A store
//! or an atomic through the pointer is then left out, and a load gives zero.

mod guard;
mod sites;

use planish_sdk::{Buffer, Error, Hook, Module, Pass, PassOption, Registry, Result};
use planish_sdk::{TypeKind, Value, spirv::Decoration};
use serde_json::json;

planish_sdk::plugin!(register);

const SET: PassOption = PassOption::number("set", 0, "the descriptor set of the counters");
const BINDING: PassOption =
    PassOption::text("binding", "next", "their binding, or the next free one");
const MAP: &str = "sites.json";
const MAP_VERSION: u32 = 1;

fn register(registry: &mut Registry) {
    let pass = Pass::new("bounds-check", "guards each index, and counts those out of range", run);
    registry.pass(pass.option(SET).option(BINDING).hook(Hook::Start).once().side_output(MAP));
}

fn run(m: &Module) -> Result {
    let (sites, unguarded) = sites::find(m);
    let counters = add_counters(m, sites.len())?;
    let counted: Vec<_> = sites.iter().map(|site| place(m, site.inst)).collect();
    let word = |kind| m.decoration_word(counters?, kind);
    let map = json!({
        "version": MAP_VERSION,
        "set": word(Decoration::DescriptorSet),
        "binding": word(Decoration::Binding),
        "sites": counted,
        "unguarded": unguarded.iter().map(|&inst| place(m, inst)).collect::<Vec<_>>(),
    });
    m.write_side_output(MAP, format!("{map:#}\n").as_bytes());
    if let Some(&first) = unguarded.first() {
        let count = unguarded.len();
        let message = format!("the shader does not know the bound of {count} of its indices");
        m.warn(Error::new(message).at(first).help("the map lists them as `unguarded`"));
    }
    if let Some(counters) = counters {
        if sites.iter().all(|site| m.source_line(site.inst).is_none()) {
            m.warn(Error::new("the map of sites has no source lines").help("compile with -g"));
        }
        guard::apply(m, &sites, counters);
    }
    Ok(())
}

/// A buffer with a word for each site. A shader with no site gets none.
fn add_counters(m: &Module, count: usize) -> Result<Option<Value>> {
    let element = m.make_type(TypeKind::Uint(32));
    let len = Some(m.u32(count.max(1) as u32));
    let members = [m.make_type(TypeKind::Array { element, len, stride: None })];
    let mut buffer = Buffer::storage("bounds_faults", &members).set(m.option(&SET) as u32);
    if let Some(text) = m.text_option(&BINDING).filter(|&text| text != "next") {
        let wrong = |_| Error::new(format!("`binding` takes a number or `next`, not `{text}`"));
        buffer = buffer.binding(text.parse().map_err(wrong)?);
    }
    Ok((count > 0).then(|| m.add_buffer(buffer)))
}

fn place(m: &Module, inst: Value) -> serde_json::Value {
    let line = m.source_line(inst);
    json!({
        "function": m.function_of(inst).and_then(|function| m.name(function)),
        "file": line.map(|line| line.file),
        "line": line.map(|line| line.line),
    })
}
