//! The analyses, each kept until the next edit.

use super::{Session, Task};
use planish_abi::{Handle, List};
use planish_ir::{ErrorKind, Flags, Result, Value};
use planish_passes::analysis::{self, Uniformity};

#[derive(Default)]
pub struct Analyses {
    /// Each value with each of its users, by value.
    uses: Option<Vec<(Value, Value)>>,
    uniforms: Option<Uniformity>,
}

impl Analyses {
    #[inline]
    pub fn clear(&mut self) {
        self.uses = None;
        self.uniforms = None;
    }
}

impl Session<'_> {
    fn prepare(&mut self) -> Result<()> {
        self.require_valid()
            .map_err(|error| error.within(ErrorKind::Verify, "an analysis needs valid IR"))
    }

    #[inline]
    pub fn may_change(&mut self, inst: Handle) -> Result<u32> {
        let is_exact = self.m.flags(self.value(inst)?).intersects(Flags::EXACT | Flags::DECORATED);
        Ok((!is_exact && matches!(self.task, Task::Pass { fast_math: true, .. })).into())
    }

    pub fn users(&mut self, value: Handle) -> Result<List> {
        self.prepare()?;
        let value = self.value(value)?;
        let uses = self.analyses.uses.take().unwrap_or_else(|| {
            let m = &self.m;
            let mut uses = Vec::new();
            for body in self.bodies() {
                m.walk(body, &mut |inst| uses.extend(m.args(inst).iter().map(|&arg| (arg, inst))));
            }
            uses.sort_by_key(|&(used, _)| used);
            uses
        });
        let from = uses.partition_point(|&(used, _)| used < value);
        let users =
            uses[from..].iter().take_while(|pair| pair.0 == value).map(|pair| pair.1).collect();
        self.analyses.uses = Some(uses);
        Ok(self.handles(users))
    }

    pub fn is_uniform(&mut self, value: Handle) -> Result<u32> {
        self.prepare()?;
        let value = self.value(value)?;
        let uniforms =
            self.analyses.uniforms.get_or_insert_with(|| Uniformity::of(&self.m, self.target));
        Ok(uniforms.contains(&self.m, value).into())
    }

    pub fn is_speculatable(&mut self, inst: Handle) -> Result<u32> {
        self.prepare()?;
        Ok(analysis::is_speculatable(&self.m, self.instruction(inst)?).into())
    }

    pub fn may_alias(&mut self, a: Handle, b: Handle) -> Result<u32> {
        self.prepare()?;
        let pointer = |handle| {
            self.narrow(handle, "a pointer", |value| self.m.class_of(value).map(|_| value))
        };
        Ok(analysis::may_alias(&self.m, pointer(a)?, pointer(b)?).into())
    }

    pub fn callees_first(&mut self) -> Result<List> {
        self.prepare()?;
        Ok(self.handles(
            analysis::callees_first(&self.m).into_iter().map(|function| function.value()).collect(),
        ))
    }
}
