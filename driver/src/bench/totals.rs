//! Adds up figures. Every total is a sum or a maximum, so shaders and shards can come in any order.

use super::schema::{DeviceTotals, Figures, MachineTotals, PassTotals, Size, Times, Totals};
use crate::gpu::Estimate;

/// Saved results are input, and may hold any number.
fn add(sum: &mut u64, more: u64) {
    *sum = sum.saturating_add(more);
}

impl Times {
    /// The seconds of each repeat.
    pub fn seconds(&self) -> &[f64] {
        &self.0
    }

    /// The median of the repeats, in seconds.
    pub fn median(&self) -> f64 {
        let sorted = self.sorted();
        if sorted.is_empty() {
            return 0.0;
        }
        sorted[sorted.len() / 2].midpoint(sorted[(sorted.len() - 1) / 2])
    }

    /// By how many seconds the slowest repeat is slower than the fastest.
    pub fn range(&self) -> f64 {
        let sorted = self.sorted();
        match (sorted.first(), sorted.last()) {
            (Some(fastest), Some(slowest)) => slowest - fastest,
            _ => 0.0,
        }
    }

    fn sorted(&self) -> Vec<f64> {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted
    }

    pub(super) fn add_at(&mut self, repeat: usize, seconds: f64) {
        if self.0.len() <= repeat {
            self.0.resize(repeat + 1, 0.0);
        }
        self.0[repeat] += seconds;
    }

    fn add(&mut self, other: &Times) {
        for (repeat, &seconds) in other.0.iter().enumerate() {
            self.add_at(repeat, seconds);
        }
    }
}

impl Size {
    fn add(&mut self, other: Size) {
        add(&mut self.instructions, other.instructions);
        add(&mut self.bytes, other.bytes);
    }
}

impl PassTotals {
    fn add(&mut self, other: &PassTotals) {
        add(&mut self.runs, other.runs);
        add(&mut self.changed, other.changed);
        add(&mut self.operations_in, other.operations_in);
        add(&mut self.operations_out, other.operations_out);
        add(&mut self.arena_bytes, other.arena_bytes);
        self.seconds.add(&other.seconds);
    }
}

impl DeviceTotals {
    fn add(&mut self, other: &DeviceTotals) {
        add(&mut self.shaders, other.shaders);
        self.create_seconds.add(&other.create_seconds);
        self.execute_seconds.add(&other.execute_seconds);
    }
}

impl MachineTotals {
    pub(super) fn of_one(estimate: Estimate) -> Self {
        MachineTotals { shaders: 1, estimate }
    }

    fn sum(self, other: MachineTotals) -> Self {
        let estimate = Estimate::total([self.estimate, other.estimate]).unwrap_or_default();
        MachineTotals { shaders: self.shaders.saturating_add(other.shaders), estimate }
    }
}

impl Totals {
    /// The totals of one shader that failed.
    pub(super) fn failure() -> Totals {
        Totals { failed: 1, ..Totals::default() }
    }

    /// The totals of one shader whose figures alone are known.
    pub(super) fn from_figures(input: Size, figures: &Figures, repeats: usize) -> Totals {
        let times = |seconds| Times(vec![seconds; repeats]);
        let mut totals = Totals {
            shaders: 1,
            input,
            output: figures.output,
            cost: figures.cost,
            arena_bytes: figures.arena_bytes,
            seconds: times(figures.seconds),
            machine_code: figures.estimate.map(MachineTotals::of_one),
            ..Totals::default()
        };
        if let (Some(create), Some(execute)) = (figures.create_seconds, figures.execute_seconds) {
            totals.on_device = Some(DeviceTotals {
                shaders: 1,
                create_seconds: times(create),
                execute_seconds: times(execute),
            });
        }
        totals
    }

    /// The figures in the totals of one shader, unless it failed.
    pub(super) fn figures(&self) -> Option<Figures> {
        (self.shaders == 1).then(|| Figures {
            output: self.output,
            cost: self.cost,
            arena_bytes: self.arena_bytes,
            seconds: self.seconds.median(),
            create_seconds: self.on_device.as_ref().map(|device| device.create_seconds.median()),
            execute_seconds: self.on_device.as_ref().map(|device| device.execute_seconds.median()),
            estimate: self.machine_code.map(|code| code.estimate),
        })
    }

    /// The totals of a pass, which are added if it has none yet.
    pub(super) fn pass_mut(&mut self, name: &str) -> &mut PassTotals {
        match self.passes.iter().position(|pass| pass.name == name) {
            Some(index) => &mut self.passes[index],
            None => self.passes.push_mut(PassTotals { name: name.into(), ..PassTotals::default() }),
        }
    }

    pub(super) fn add(&mut self, other: &Totals) {
        add(&mut self.shaders, other.shaders);
        add(&mut self.failed, other.failed);
        add(&mut self.cost, other.cost);
        self.input.add(other.input);
        self.output.add(other.output);
        self.arena_bytes = self.arena_bytes.max(other.arena_bytes);
        self.seconds.add(&other.seconds);
        for pass in &other.passes {
            self.pass_mut(&pass.name).add(pass);
        }
        for (index, stage) in other.stages.iter().enumerate() {
            match self.stages.get_mut(index) {
                Some(sum) => add(&mut sum.operations, stage.operations),
                None => self.stages.push(stage.clone()),
            }
        }
        if let Some(on_device) = &other.on_device {
            self.on_device.get_or_insert_default().add(on_device);
        }
        self.machine_code =
            self.machine_code.into_iter().chain(other.machine_code).reduce(MachineTotals::sum);
    }
}
