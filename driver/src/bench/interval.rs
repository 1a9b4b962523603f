//! Confidence intervals of ratios, and the verdicts that follow from them.
//!
//! The unit of sampling is the shader. Each gives one ratio, and the interval is Student's on their
//! logarithms. So it holds both the noise of the clock and how much shaders differ. A single shader has
//! only the first, which its repeats show.

use crate::mean::GeometricMean;
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::fmt;

/// The chance that all the intervals of one metric in a report hold their true ratios.
pub const CONFIDENCE: f64 = 0.95;

/// Two contenders are the same if the interval reaches no further from 1 than this factor.
const NEGLIGIBLE: f64 = 1.02;

/// Times that were not taken in turns may differ by this factor through the machine's drift alone,
/// which moves all shaders alike and so does not show in their spread.
const DRIFT: f64 = 1.25;

/// The standard error of a median over that of a mean, for normal noise: the root of π / 2.
const MEDIAN_ERROR: f64 = 1.2533;

/// The widest that an interval gets on each side, as a factor. It keeps the bounds finite.
const WIDEST: f64 = 1e6;

/// The confidence interval of a ratio.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower bound.
    pub low: f64,
    /// The upper bound.
    pub high: f64,
}

/// What an interval says of the subject's figure, beside the reference's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The interval lies below 1.
    Lower,
    /// The interval lies above 1.
    Higher,
    /// The interval holds 1, and reaches at most 2% from it.
    Same,
    /// The interval holds 1 and is wider, or there is too little to make one from.
    Inconclusive,
}

impl Interval {
    pub(super) fn verdict(self) -> Verdict {
        if self.high < 1.0 {
            Verdict::Lower
        } else if self.low > 1.0 {
            Verdict::Higher
        } else if self.low >= NEGLIGIBLE.recip() && self.high <= NEGLIGIBLE {
            Verdict::Same
        } else {
            Verdict::Inconclusive
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Verdict::Lower => "lower",
            Verdict::Higher => "higher",
            Verdict::Same => "same",
            Verdict::Inconclusive => "inconclusive",
        })
    }
}

/// How far the figure of one shader can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Noise {
    /// It is a count, and is the same in every run.
    Exact,
    /// It is a time, and the two sides took turns.
    Interleaved,
    /// It is a time, and the two sides ran one after the other.
    Drifting,
}

/// The ratios of one metric in one comparison.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ratios {
    pub of_shaders: GeometricMean,
    /// Those of the first shader's repeats.
    pub of_repeats: GeometricMean,
}

impl Ratios {
    /// Bonferroni's correction shares the chance of a miss among the `comparisons` of the report.
    pub fn interval(&self, noise: Noise, comparisons: usize) -> Option<Interval> {
        let ratio = self.of_shaders.get()?;
        let miss = (1.0 - CONFIDENCE) / comparisons.max(1) as f64;
        let half_width = match (self.of_shaders.count(), noise) {
            (1, Noise::Exact) => 0.0,
            (1, _) => MEDIAN_ERROR * half_width(self.of_repeats, miss)?,
            _ => half_width(self.of_shaders, miss)?,
        };
        let drift = if noise == Noise::Drifting { DRIFT } else { 1.0 };
        let factor = (half_width.exp() * drift).min(WIDEST);
        Some(Interval { low: ratio / factor, high: ratio * factor })
    }
}

/// Half the width of the interval of a mean's logarithm, which misses with the chance `miss`.
fn half_width(mean: GeometricMean, miss: f64) -> Option<f64> {
    /// From here on the quantile is the normal one to three digits, and takes longer to work out.
    const MOST_FREEDOM: u64 = 10_000;
    let error = mean.standard_error()?;
    let freedom = (mean.count() - 1).min(MOST_FREEDOM);
    let student = StudentsT::new(0.0, 1.0, freedom as f64).ok()?;
    Some(student.inverse_cdf(1.0 - miss / 2.0) * error)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mean(ratios: impl IntoIterator<Item = f64>) -> GeometricMean {
        let mut mean = GeometricMean::default();
        for ratio in ratios {
            mean.add(ratio, 1.0);
        }
        mean
    }

    fn of_shaders(ratios: impl IntoIterator<Item = f64>) -> Ratios {
        Ratios { of_shaders: mean(ratios), ..Ratios::default() }
    }

    #[test]
    fn the_interval_is_students_on_the_logarithms() {
        // The logarithms have the mean 0.3 and the standard error 0.1 / √2. With four degrees of
        // freedom, the quantiles 0.975 and 0.995 are 2.7764 and 4.6041.
        let ratios = of_shaders([0.1, 0.2, 0.3, 0.4, 0.5].map(f64::exp));
        for (comparisons, quantile) in [(1, 2.7764), (5, 4.6041)] {
            let Interval { low, high } = ratios.interval(Noise::Exact, comparisons).unwrap();
            let half_width = quantile * 0.1 / 2f64.sqrt();
            assert!((low.ln() - (0.3 - half_width)).abs() < 1e-4, "{low}");
            assert!((high.ln() - (0.3 + half_width)).abs() < 1e-4, "{high}");
        }
    }

    #[test]
    fn each_verdict_has_its_case() {
        let verdict =
            |ratios: [f64; 3], noise| of_shaders(ratios).interval(noise, 1).unwrap().verdict();
        assert_eq!(verdict([0.89, 0.9, 0.91], Noise::Interleaved), Verdict::Lower);
        assert_eq!(verdict([1.09, 1.1, 1.11], Noise::Interleaved), Verdict::Higher);
        assert_eq!(verdict([0.999, 1.0, 1.002], Noise::Interleaved), Verdict::Same);
        assert_eq!(verdict([1.0; 3], Noise::Exact), Verdict::Same);
        assert_eq!(verdict([0.8, 0.9, 1.1], Noise::Interleaved), Verdict::Inconclusive);
        assert_eq!(verdict([0.89, 0.9, 0.91], Noise::Drifting), Verdict::Inconclusive);
        assert_eq!(verdict([0.49, 0.5, 0.51], Noise::Drifting), Verdict::Lower);
    }

    #[test]
    fn the_time_of_one_shader_needs_repeats() {
        let once = of_shaders([0.5]);
        assert_eq!(once.interval(Noise::Interleaved, 1), None);
        assert_eq!(once.interval(Noise::Exact, 1).unwrap().verdict(), Verdict::Lower);
        let repeated = Ratios { of_repeats: mean([0.49, 0.5, 0.51]), ..once };
        assert_eq!(repeated.interval(Noise::Interleaved, 1).unwrap().verdict(), Verdict::Lower);
    }

    #[test]
    fn noise_alone_is_called_a_difference_about_once_in_twenty() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut different = 0;
        for _ in 0..2000 {
            let noise = (0..30).map(|_| (1.0 + rng.f64().powi(8)) / (1.0 + rng.f64().powi(8)));
            let interval = of_shaders(noise).interval(Noise::Interleaved, 1).unwrap();
            different += u32::from(matches!(interval.verdict(), Verdict::Lower | Verdict::Higher));
        }
        assert!((60..=130).contains(&different), "{different}");
    }

    #[test]
    fn the_order_of_the_shaders_changes_no_bit() {
        let ratios: Vec<f64> = (1..500).map(|n| f64::from(n).sqrt() / 7.0).collect();
        let interval = |ratios: Ratios| ratios.interval(Noise::Exact, 1).unwrap();
        assert_eq!(
            interval(of_shaders(ratios.clone())),
            interval(of_shaders(ratios.into_iter().rev()))
        );
    }
}
