//! Measures pipelines over many shaders: their time, and the size and cost of their output.
//!
//! A [`Bench`] compares pipelines with each other, with a [`Peer`] and with a [`Baseline`]. Its
//! [`Results`] hold the figures and make the reports. `docs/bench.md` says what each figure means.
//!
//! ```no_run
//! use planish::Optimizer;
//! use planish::bench::{Bench, Metric};
//!
//! let results = Bench::new("O", Optimizer::new())
//!     .pipeline("Os", Optimizer::new().passes("Os")?)
//!     .run(&["shaders"], |_| {})?;
//! println!("{}", results.to_text());
//! println!("Os over O: {:?}", results.comparisons()[0].interval(Metric::Bytes));
//! # Ok::<(), planish::Error>(())
//! ```

mod ablation;
mod baseline;
mod charts;
mod counts;
mod input;
mod interval;
mod machine_code;
mod measure;
mod merge;
mod on_device;
mod page;
mod peer;
mod ratio_chart;
mod ratios;
mod results;
mod rows;
mod runner;
mod saved;
mod schedule;
mod schema;
mod statistics;
mod tables;
mod tidy;
mod totals;

pub use ablation::Ablation;
pub use baseline::Baseline;
pub use interval::{Interval, Verdict};
pub use merge::Merge;
pub use peer::Peer;
pub use results::{ReportOptions, Results};
pub use rows::Rows;
pub use runner::Bench;
pub use schema::{
    Contender, DeviceTotals, Figures, Header, Kind, MachineTotals, PassTotals, Row, Size,
    StageTotals, Times, Totals,
};
pub use statistics::{Comparison, Metric};
pub use tidy::Tidy;
