//! The files of a preshader.

use crate::files;
use crate::inputs::Input;
use planish::{Error, ErrorKind, Optimizer, Output, Result, Shader};
use std::path::{Path, PathBuf};

/// Where the preshader of `input` goes, or is found, in a folder that mirrors the inputs.
pub fn in_folder(folder: &Path, input: &Input) -> PathBuf {
    folder.join(&input.relative).with_added_extension("pre.spv")
}

/// Writes the SPIR-V to `path`, and the layout beside it.
pub fn write(path: &Path, output: &Output) -> Result<()> {
    let Some(preshader) = &output.preshader else { return Ok(()) };
    let layout = path.with_extension("json");
    if path == "-" || layout == path {
        return Err(Error::new(
            ErrorKind::Io,
            "a preshader is SPIR-V, and its layout goes beside it",
        )
        .with_help("give --preshader a name that ends in .spv"));
    }
    files::write(path, &preshader.bytes())?;
    files::write(&layout, preshader.runner.layout().as_bytes())
}

/// Gives `shader` the preshader that was written for it.
pub fn attach(shader: &mut Shader, path: &Path) -> Result<()> {
    let file = Input::file(path);
    let read = file.read().and_then(|bytes| Optimizer::new().read(&bytes, file.path()));
    let module =
        read.and_then(|read| planish::runtime::Preshader::new(&read.module).map(|_| read.module));
    shader.module.preshader =
        Some(module.map_err(|error| error.clone().within(error.kind(), file.name()))?.into());
    Ok(())
}
