//! The name of a rewrite rule, which is all that settings and summaries need of it.

/// A named rewrite of one instruction, which a pass such as `fold` applies.
#[derive(Debug)]
pub struct Rule {
    pub(crate) name: &'static str,
    pub(crate) pass: &'static str,
    pub(crate) needs_fast_math: bool,
}

impl Rule {
    /// What `--disable-rules` and configs call it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name of the pass that applies it.
    pub fn pass(&self) -> &'static str {
        self.pass
    }

    /// Whether it may change a float's value, so that `--no-fast-math` turns it off.
    pub fn needs_fast_math(&self) -> bool {
        self.needs_fast_math
    }
}
