//! The files of a preshader.

use crate::files;
use crate::inputs::Input;
use crate::ledger::Outputs;
use planish::ir::Module;
use planish::runtime::Preshader;
use planish::{Error, ErrorKind, Optimizer, Result, Shader};
use std::path::{Path, PathBuf};

/// Where the preshader of `input` goes, or is found, in a folder that mirrors the inputs.
pub fn in_folder(folder: &Path, input: &Input) -> PathBuf {
    folder.join(&input.relative).with_added_extension("pre.spv")
}

fn layout_beside(path: &Path) -> PathBuf {
    path.with_extension("json")
}

/// Declares the files that [`write`] writes for `input`.
pub fn declare(outputs: &mut Outputs, path: &Path, input: &Input) -> Result<()> {
    outputs.claim(format!("the preshader of {}", input.name()), path, None)?;
    outputs.claim(format!("the preshader layout of {}", input.name()), &layout_beside(path), None)
}

/// Writes the SPIR-V to `path`, and the layout beside it.
pub fn write(path: &Path, preshader: &Option<planish::Preshader>) -> Result<()> {
    let Some(preshader) = preshader else { return Ok(()) };
    let layout = layout_beside(path);
    if path == "-" || layout == path {
        return Err(Error::new(
            ErrorKind::Io,
            "a preshader is SPIR-V, and its layout goes beside it",
        )
        .with_help("give --preshader a name that ends in .spv"));
    }
    // `--preshader` may stand with no file, so what follows it may have been meant as an input.
    let existing = path.is_file().then(|| read(path).ok()).flatten();
    if existing.is_some_and(|module| Preshader::new(&module).is_err()) {
        let error = Error::new(
            ErrorKind::Io,
            format!(
                "{} is a shader, which the preshader would replace",
                crate::report::printable(path)
            ),
        );
        return Err(error.with_help("give --preshader another file"));
    }
    files::write(path, &preshader.bytes())?;
    files::write(&layout, preshader.runner.layout().as_bytes())
}

fn read(path: &Path) -> Result<Module> {
    Ok(Optimizer::new().read(&Input::file(path).read()?, Some(path))?.module)
}

/// Gives `shader` the preshader that was written for it.
pub fn attach(shader: &mut Shader, path: &Path) -> Result<()> {
    let module = read(path).and_then(|module| Preshader::new(&module).map(|_| module));
    shader.module.preshader = Some(
        module
            .map_err(|error| error.clone().within(error.kind(), crate::report::printable(path)))?
            .into(),
    );
    Ok(())
}
