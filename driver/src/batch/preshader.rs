//! The two files of a preshader: its SPIR-V, and its layout as JSON beside that.

use super::input::Input;
use super::overwrite::Outputs;
use crate::files;
use crate::optimizer::{Optimizer, Preshader};
use planish_frontends::Shader;
use planish_ir::{Error, ErrorKind, Module, Result, printable};
use std::path::{Path, PathBuf};

fn layout_beside(path: &Path) -> PathBuf {
    path.with_extension("json")
}

/// Declares the files that [`write()`] writes for `input`.
pub fn declare(outputs: &mut Outputs, path: &Path, input: &Input) -> Result<()> {
    outputs.add(&format!("the preshader of {}", input.name()), Some(path))?;
    outputs.add(&format!("the preshader layout of {}", input.name()), Some(layout_beside(path)))
}

/// Writes the SPIR-V to `path`, and the layout beside it.
pub fn write(path: &Path, preshader: &Preshader) -> Result<()> {
    let layout = layout_beside(path);
    if path == "-" || layout == path {
        let message = "a preshader is SPIR-V, and its layout goes beside it";
        return Err(Error::new(ErrorKind::Io, message)
            .with_help("give --preshader a name that ends in .spv"));
    }
    // `--preshader` may stand with no file, so what follows it may have been meant as an input.
    if path.is_file()
        && let Ok(existing) = read(path)
        && planish_runtime::Preshader::new(&existing).is_err()
    {
        let message = format!("{} is a shader, which the preshader would replace", printable(path));
        return Err(Error::new(ErrorKind::Io, message).with_help("give --preshader another file"));
    }
    files::write(path, &preshader.bytes())?;
    files::write(&layout, preshader.runner.layout().as_bytes())
}

/// Gives `shader` the preshader that was written for it to `path`.
pub fn attach(shader: &mut Shader, path: &Path) -> Result<()> {
    let in_file = |error: Error| error.clone().within(error.kind(), printable(path));
    let module = read(path).map_err(in_file)?;
    planish_runtime::Preshader::new(&module).map_err(in_file)?;
    shader.module.preshader = Some(module.into());
    Ok(())
}

fn read(path: &Path) -> Result<Module> {
    Ok(Optimizer::new().read(&Input::file(path).read()?, Some(path))?.module)
}
