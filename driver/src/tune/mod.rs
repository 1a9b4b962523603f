//! Searches for a pipeline that does better on a set of shaders.
//!
//! A [`Tuner`] moves, drops, adds and repeats passes and changes their options, and keeps each change
//! that helps. It then checks that the best pipeline keeps what the shaders compute, and scores it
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

pub(crate) mod outcome;
mod score;
mod search;
mod tuner;

pub use outcome::{Outcome, Winner};
pub use score::{Goal, Ratios};
pub use tuner::{Progress, Tuner};
