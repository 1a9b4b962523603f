//! The files that `planish render` reads and writes.

mod encoder;
mod sources;

pub use encoder::{FrameEncoder, PictureFormat};
pub use sources::{Snapshot, effect_files};
