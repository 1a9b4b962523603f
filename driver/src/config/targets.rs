//! Reads the targets that a config defines, chooses and edits.

use super::Config;
use super::schema::{File, List, TargetTable, Text, in_file_order};
use super::source::{Source, config_error};
use planish_ir::{Flow, Op, Result, Target};
use toml::Spanned;

impl Config {
    pub(super) fn read_targets(&mut self, source: &Source, file: &File) -> Result<()> {
        for (name, table) in in_file_order(&file.targets) {
            self.targets.push(self.define_target(source, name, table)?);
        }
        if file.target.is_some() || file.leaves.is_some() || file.barriers.is_some() {
            let mut target = self.target_or_vulkan(source, &file.target)?;
            edit_lists(source, &mut target, &file.leaves, &file.barriers)?;
            self.target = Some(target);
        }
        Ok(())
    }

    fn target_or_vulkan(&self, source: &Source, name: &Option<Text>) -> Result<Target> {
        match name {
            Some(name) => source.read(name, |name| self.find_target(name)),
            None => Ok(Target::vulkan()),
        }
    }

    fn define_target(&self, source: &Source, name: &Text, table: &TargetTable) -> Result<Target> {
        let mut target = self.target_or_vulkan(source, &table.base)?;
        target.summary =
            table.summary.clone().unwrap_or_else(|| format!("based on `{}`", target.name));
        target.name = source.read(name, |name| match self.find_target(name) {
            Ok(_) => Err(config_error(format!("there already is a target `{name}`"))
                .with_help("give it another name, and that one as its `base`")),
            Err(_) => Ok(name.clone()),
        })?;
        if let Some(text) = &table.passes {
            let pipeline = source.read(text, |text| self.parse_pipeline(text))?;
            // The text is read again later, when a path in it would start from another folder.
            target.pipeline = if pipeline.option_files().is_empty() {
                text.get_ref().clone()
            } else {
                pipeline.text_with_hooks()
            };
        }
        edit_lists(source, &mut target, &table.leaves, &table.barriers)?;
        let flow = [
            (Flow::BRANCHES, table.branches),
            (Flow::LOOPS, table.loops),
            (Flow::CALLS, table.calls),
        ];
        for (kind, given) in flow {
            if let Some(has) = given {
                target.flow.set(kind, has);
            }
        }
        target.has_vectors = table.vectors.unwrap_or(target.has_vectors);
        for (op, &cost) in &table.costs {
            target = target.with_cost(source.read(op, |name| find_op(name))?, cost);
        }
        Ok(target)
    }
}

fn edit_lists(
    source: &Source,
    target: &mut Target,
    leaves: &Option<Spanned<List>>,
    barriers: &Option<Spanned<List>>,
) -> Result<()> {
    if let Some(list) = leaves {
        source.read(list, |list| target.leaves.edit(&list.text()))?;
    }
    if let Some(list) = barriers {
        source.read(list, |list| target.edit_barriers(&list.text()))?;
    }
    Ok(())
}

fn find_op(name: &str) -> Result<Op> {
    Op::from_name(name).ok_or_else(|| {
        let known = Op::ALL.iter().map(|op| op.name());
        config_error(format!("there is no op `{name}`")).suggesting(name, known)
    })
}
