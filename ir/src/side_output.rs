//! A file that a pass makes beside the shader.

/// What a pass has to tell the shader's host, such as a table of the bindings that it has moved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SideOutput {
    /// What its file's name has after the shader's, and a dot: `remap.json` for `a.spv.remap.json`.
    pub suffix: &'static str,
    /// The contents of the file.
    pub bytes: Vec<u8>,
}

impl SideOutput {
    /// An output with this suffix and these contents.
    pub fn new(suffix: &'static str, bytes: Vec<u8>) -> Self {
        SideOutput { suffix, bytes }
    }
}
