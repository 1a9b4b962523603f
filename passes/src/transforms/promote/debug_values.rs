//! Tells a debugger what a promoted variable holds, as LLVM's `ConvertDebugDeclareToDebugValue` does.

use planish_ir::debug::{Record, RecordKind};
use planish_ir::{Block, HashMap, Module, Value};

/// For each promoted `var`, the variables of the source that it held. An inlined function's
/// parameter shares one with its argument.
#[derive(Default)]
pub struct Declares(HashMap<Value, Vec<Record>>);

impl Declares {
    /// Takes the declares of the promoted variables out of a function.
    pub fn take(m: &mut Module, body: Block, is_promoted: impl Fn(Value) -> bool) -> Self {
        let mut declares = HashMap::<Value, Vec<Record>>::default();
        m.edit_records(body, |_, records| {
            records.retain(|record| match record.value {
                Some(variable) if record.kind == RecordKind::Declare && is_promoted(variable) => {
                    // Unrolling repeats a declare.
                    let known = declares.entry(variable).or_default();
                    if !known.contains(record) {
                        known.push(record.clone());
                    }
                    false
                }
                _ => true,
            });
        });
        Declares(declares)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Records that `inst` gives `value` to the part of `variable` at `path`.
    #[cold]
    pub fn assign(&self, m: &mut Module, inst: Value, variable: Value, path: &[u32], value: Value) {
        let statement = m.location(inst);
        for declare in self.0.get(&variable).into_iter().flatten() {
            let mut record = holding(m, declare, RecordKind::Assign, value);
            record.indices.extend_from_slice(path);
            let debug = m.ensure_debug_info();
            // A store in another inlined call is outside the variable's scope.
            let has_scope = statement.and_then(|it| debug.place(it)?.scope).is_some();
            if has_scope && debug.inlined_at(statement) == debug.inlined_at(declare.location) {
                record.location = statement;
            }
            debug.prepend_record(inst, record);
        }
    }

    /// Records that `phi`, which is for `block`, is what `variable` holds.
    #[cold]
    pub fn join(&self, m: &mut Module, variable: Value, block: Block, phi: Value) {
        let anchor = m.anchor_of_params(block);
        for declare in self.0.get(&variable).into_iter().flatten() {
            let record = holding(m, declare, RecordKind::Join, phi);
            m.ensure_debug_info().prepend_record(anchor, record);
        }
    }
}

fn holding(m: &Module, declare: &Record, kind: RecordKind, value: Value) -> Record {
    Record { kind, value: Some(value), ty: m.ty(value), ..declare.clone() }
}
