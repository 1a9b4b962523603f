//! A plugin's targets, with their lowerings and writers.

use super::{Registrar, blame, words};
use crate::boundary::{Callback, Given, HookCallback};
use crate::codes::{self, FLOW, OPS};
use crate::errors::{given, misuse};
use crate::library::Plugin;
use crate::session::{Session, Task};
use planish_abi as abi;
use planish_ir::{
    Error, Intrinsic, Library, Lowering, LoweringAction, LoweringHook, Module, Op, Props, Result,
    Target, Value, Writer,
};
use std::sync::Arc;

impl Registrar {
    pub fn add_target(&mut self, record: Option<Given<abi::Target>>) -> Result<()> {
        let record = given(record)?;
        let mut target = Target::vulkan();
        target.name = record.text(|t| t.name)?.unwrap_or_default().into();
        target.summary = record.text(|t| t.summary)?.unwrap_or_default().into();
        target.pipeline = record.text(|t| t.pipeline)?.unwrap_or("O").into();
        target.flow = codes::from_bits(&FLOW, record.features).collect();
        target.has_vectors = record.features & abi::TARGET_VECTORS != 0;
        target.has_preshader = record.features & abi::TARGET_PRESHADER != 0;
        if let Some(list) = record.text(|t| t.leaves)? {
            target.leaves.edit(list)?;
        }
        if let Some(list) = record.text(|t| t.barriers)? {
            target.edit_barriers(list)?;
        }
        let (costs, []) = record.list(|t| t.costs)?.as_chunks() else {
            return Err(misuse("gave costs that are not pairs"));
        };
        for &[op, cost] in costs {
            target = target.with_cost(OPS.op(op)?, cost);
        }
        let formats: Vec<String> = words(record.text(|t| t.formats)?).map(Into::into).collect();
        match (record.callback(|t| (t.write, t.user)), formats.is_empty()) {
            (Some(run), false) => {
                target.writer = Some(Arc::new(PluginWriter { plugin: self.plugin, formats, run }))
            }
            (None, true) => {}
            _ => return Err(misuse("gave a writer with no format, or a format with no writer")),
        }
        self.targets.push(target);
        Ok(())
    }

    pub fn add_lowering(&mut self, record: Option<Given<abi::Lowering>>) -> Result<()> {
        let record = given(record)?;
        let name = given(record.text(|it| it.op)?)?;
        let op = self.op_to_lower(name)?;
        let mut lowering = Lowering::new(op, self.action(&record, name)?);
        lowering.intrinsic = op.is_intrinsic().then(|| name.into());
        lowering.only_for = record.text(|it| it.only_for)?.map(str::parse).transpose()?;

        let target = given(record.text(|it| it.target)?)?;
        let Some(target) = self.targets.iter_mut().find(|own| own.name == target) else {
            return Err(misuse(format!("has registered no target `{target}`")));
        };
        // No pass may then form the op.
        if lowering.only_for.is_none() && (op.is_built_in() || op.is(Props::LANEWISE)) {
            target.leaves.edit(&format!("-{name}"))?;
        }
        target.lowerings.push(lowering);
        Ok(())
    }

    fn op_to_lower(&self, name: &str) -> Result<Op> {
        let own = self.intrinsics.iter().find(|(own, _)| *own == name).map(|&(_, op)| op);
        let in_table = Op::from_name(name).filter(|op| !op.is_intrinsic());
        match in_table.or(own).or(Intrinsic::find(name.as_bytes()).map(Intrinsic::op)) {
            Some(op) if !op.is(Props::CONSTRUCT | Props::JUMP) => Ok(op),
            Some(_) => Err(misuse(format!("gave a lowering for `{name}`, which is control flow"))),
            None => Err(misuse(format!("gave a lowering for `{name}`, which is no op"))
                .suggesting(name, Op::ALL.iter().map(|op| op.name()))),
        }
    }

    fn action(&self, record: &Given<abi::Lowering>, op: &str) -> Result<LoweringAction> {
        match (record.hook(), record.text(|it| it.library)?, record.text(|it| it.helper)?) {
            (Some(run), None, None) => Ok(LoweringAction::Hook(Arc::new(PluginHook {
                plugin: self.plugin,
                op: op.into(),
                run,
            }))),
            (None, Some(name), Some(helper)) => {
                let library = self.libraries.iter().find(|library| library.name() == name);
                let library =
                    library.ok_or_else(|| misuse(format!("has registered no library `{name}`")))?;
                Ok(LoweringAction::Helper(library.clone(), helper.into()))
            }
            _ => Err(misuse(format!("must give `{op}` either a hook, or a library and a helper"))),
        }
    }
}

#[derive(Debug)]
struct PluginHook {
    plugin: &'static Plugin,
    op: String,
    run: HookCallback,
}

impl LoweringHook for PluginHook {
    fn lower(&self, m: &mut Module, target: &Target, insts: &[Value]) -> Result<Vec<String>> {
        let lower_each = |session: &mut Session| {
            for &inst in insts {
                if let Some(handle) = session.live_handle(inst) {
                    self.run.call(session, handle);
                }
            }
        };
        let done =
            Session::run(m, self.plugin, target, Task::Lower, lower_each).map_err(|error| {
                blame(error, self.plugin, format_args!("the lowering of `{}`", self.op))
            })?;
        Ok(done.warnings.iter().map(|warning| format!("{}: {warning}", target.name)).collect())
    }
}

#[derive(Debug)]
struct PluginWriter {
    plugin: &'static Plugin,
    formats: Vec<String>,
    run: Callback,
}

impl Writer for PluginWriter {
    fn formats(&self) -> &[String] {
        &self.formats
    }

    fn write(
        &self,
        mut module: Module,
        target: &Target,
        format: usize,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<u8>> {
        let task = Task::Write { format: format as u32 };
        let done = Session::run(&mut module, self.plugin, target, task, |it| self.run.call(it))
            .map_err(|error| self.blame(error))?;
        warnings.extend(done.warnings.iter().map(|warning| format!("{}: {warning}", target.name)));
        Ok(done.output)
    }

    fn blame(&self, error: Error) -> Error {
        blame(error, self.plugin, format_args!("the writer"))
    }
}
