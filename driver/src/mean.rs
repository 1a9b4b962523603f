//! The geometric mean, by which benchmarks and tuning compare pipelines.

/// The geometric mean of a series of ratios.
#[derive(Clone, Copy, Debug, Default)]
pub struct GeometricMean {
    sum_of_logs: f64,
    count: u64,
}

impl GeometricMean {
    /// Adds a ratio, unless one of its sides is zero.
    pub fn add(&mut self, numerator: f64, denominator: f64) {
        if numerator > 0.0 && denominator > 0.0 {
            self.sum_of_logs += (numerator / denominator).ln();
            self.count += 1;
        }
    }

    /// The mean, if any ratio has been added.
    pub fn get(self) -> Option<f64> {
        (self.count > 0).then(|| (self.sum_of_logs / self.count as f64).exp())
    }
}
