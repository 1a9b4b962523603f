//! The targets that a config defines, chooses and edits.

use super::schema::{File, List, TargetTable, Text};
use super::{Config, Source, bad};
use planish::ir::{Flow, Op};
use planish::{Result, Target};
use toml::Spanned;

impl Source<'_> {
    fn edit(
        &self,
        target: &mut Target,
        [leaves, barriers]: [&Option<Spanned<List>>; 2],
    ) -> Result<()> {
        leaves
            .iter()
            .try_for_each(|list| self.within(list, |list| target.leaves.edit(&list.text())))?;
        barriers
            .iter()
            .try_for_each(|list| self.within(list, |list| target.edit_barriers(&list.text())))
    }
}

impl Config {
    /// A target of the file's, or a registered one.
    pub fn find_target(&self, name: &str) -> Result<Target> {
        let own = self.targets.iter().find(|target| target.name == name).cloned();
        own.map_or_else(|| planish::passes::find_target(name), Ok).map_err(|error| {
            error.suggesting(name, self.targets.iter().map(|target| &*target.name))
        })
    }

    pub(super) fn read_targets(&mut self, source: &Source, file: &File) -> Result<()> {
        let mut tables: Vec<_> = file.targets.iter().collect();
        tables.sort_by_key(|(name, _)| name.span().start);
        for (name, table) in tables {
            self.targets.push(self.define_target(source, name, table)?);
        }
        if file.target.is_some() || file.leaves.is_some() || file.barriers.is_some() {
            let mut target = self.target_or_default(source, &file.target)?;
            source.edit(&mut target, [&file.leaves, &file.barriers])?;
            self.target = Some(target);
        }
        Ok(())
    }

    fn target_or_default(&self, source: &Source, name: &Option<Text>) -> Result<Target> {
        name.as_ref()
            .map_or(Ok(Target::vulkan()), |name| source.within(name, |name| self.find_target(name)))
    }

    fn define_target(&self, source: &Source, name: &Text, table: &TargetTable) -> Result<Target> {
        let mut target = self.target_or_default(source, &table.base)?;
        target.summary =
            table.summary.clone().unwrap_or_else(|| format!("based on `{}`", target.name));
        target.name = source.within(name, |name| match self.find_target(name) {
            Ok(_) => Err(bad(format!("there already is a target `{name}`"))
                .with_help("give it another name, and that one as its `base`")),
            Err(_) => Ok(name.clone()),
        })?;
        if let Some(text) = &table.passes {
            source.within(text, |text| self.dialect.parse(text))?;
            target.pipeline = text.get_ref().clone();
        }
        source.edit(&mut target, [&table.leaves, &table.barriers])?;
        for (kind, given) in [
            (Flow::BRANCHES, table.branches),
            (Flow::LOOPS, table.loops),
            (Flow::CALLS, table.calls),
        ] {
            given.into_iter().for_each(|has| target.flow.set(kind, has));
        }
        target.has_vectors = table.vectors.unwrap_or(target.has_vectors);
        for (op, &cost) in &table.costs {
            let op = source.within(op, |name| {
                let known = Op::ALL.iter().map(|op| op.name());
                Op::from_name(name)
                    .ok_or_else(|| bad(format!("there is no op `{name}`")).suggesting(name, known))
            })?;
            target = target.with_cost(op, cost);
        }
        Ok(target)
    }
}
