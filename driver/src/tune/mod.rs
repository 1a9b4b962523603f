//! Searches for a pipeline that does better on a set of shaders.
//!
//! A [`Tuner`] moves, drops, adds and repeats passes and changes their options, by one of several
//! [strategies](Strategy). It then checks that the best pipeline keeps what the shaders compute, and scores it
//! on shaders that the search never saw.
//!
//! ```no_run
//! use planish::config::Config;
//! use planish::tune::{Goal, Tuner};
//! use planish::{Optimizer, batch};
//!
//! let tuner = Tuner::new(Optimizer::new().passes("Os")?).goal(Goal::Size).candidates(200);
//! let winner = tuner.run(&batch::find(&["shaders"]), |_| {})?.winner?;
//! println!("{}", winner.to_toml(&Config::default())?);
//! # Ok::<(), planish::Error>(())
//! ```

mod command;
pub(crate) mod corpus;
mod log;
pub(crate) mod outcome;
pub(crate) mod score;
mod search;
mod steps;
mod strategy;
mod tuner;

pub use command::GoalCommand;
pub use outcome::{Outcome, Winner};
pub use score::{Goal, Ratios};
pub use strategy::Strategy;
pub use tuner::{Progress, Tuner};
