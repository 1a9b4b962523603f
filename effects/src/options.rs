//! The choices that a [`Compiler`](crate::Compiler) hands to assembly.

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether arguments are baked in, uniform work is hoisted, and passes are dropped and merged.
    pub optimizes: bool,
    /// Whether textures that are not alive at once share an image.
    pub pools: bool,
    /// Whether compute passes stay compute passes.
    pub has_compute: bool,
    pub fast_math: bool,
}
