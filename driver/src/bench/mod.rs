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
//! println!("Os over O: {:?}", results.comparisons()[0].ratio(Metric::Bytes));
//! # Ok::<(), planish::Error>(())
//! ```

mod charts;
mod machine_code;
mod measure;
mod merge;
mod page;
mod peer;
mod results;
mod rows;
mod runner;
mod saved;
mod schema;
mod statistics;
mod tables;
mod totals;

pub use merge::Merge;
pub use peer::Peer;
pub use results::{ReportOptions, Results};
pub use rows::Rows;
pub use runner::Bench;
pub use saved::Baseline;
pub use schema::{
    Contender, DeviceTotals, Figures, Header, Kind, MachineTotals, PassTotals, Row, Size,
    StageTotals, Times, Totals,
};
pub use statistics::{Comparison, Metric};
