//! The geometric mean, by which benchmarks and tuning compare pipelines.

/// Logarithms are summed in fixed point with this unit, so that the order of the ratios changes no bit.
const UNIT: f64 = (1u64 << 40) as f64;

/// The geometric mean of a series of ratios.
#[derive(Clone, Copy, Debug, Default)]
pub struct GeometricMean {
    sum_of_logs: i128,
    sum_of_squares: i128,
    count: u64,
}

impl GeometricMean {
    /// Adds a ratio, unless one of its sides is zero.
    pub fn add(&mut self, numerator: f64, denominator: f64) {
        if numerator > 0.0 && denominator > 0.0 {
            let log = ((numerator.ln() - denominator.ln()) * UNIT).round() as i64;
            self.sum_of_logs += i128::from(log);
            self.sum_of_squares = self.sum_of_squares.saturating_add(i128::from(log).pow(2));
            self.count += 1;
        }
    }

    /// The mean, if any ratio has been added.
    pub fn get(self) -> Option<f64> {
        (self.count > 0).then(|| (self.sum_of_logs as f64 / UNIT / self.count as f64).exp())
    }
}

#[cfg(feature = "bench")]
impl GeometricMean {
    /// How many ratios have been added.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Whether each ratio was exactly 1.
    pub fn is_all_ones(self) -> bool {
        self.sum_of_squares == 0
    }

    /// The standard error of the logarithm of the mean. It takes two ratios.
    pub fn standard_error(self) -> Option<f64> {
        if self.count < 2 {
            return None;
        }
        let count = self.count as f64;
        let deviations = self.sum_of_squares as f64 - (self.sum_of_logs as f64).powi(2) / count;
        let variance = deviations.max(0.0) / (count - 1.0);
        Some((variance / count).sqrt() / UNIT)
    }
}
