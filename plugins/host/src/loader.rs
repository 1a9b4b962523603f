//! Finds shared libraries, and lets each register what it has.

#![allow(unsafe_code)]

use crate::boundary::HOST;
use crate::registrar::Registrar;
use planish_abi as abi;
use planish_ir::{Error, ErrorKind, Result};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The environment variable whose files and folders the command loads.
pub const PATH_VARIABLE: &str = "PLANISH_PLUGIN_PATH";

/// A plugin's `planish_plugin_register`.
pub type Register = unsafe extern "C" fn(*const abi::Host, *mut abi::Registrar);

fn refusal(plugin: &str, why: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Plugin, format!("cannot load the plugin `{plugin}`: {why}"))
}

/// The plugins that a list in the form of `PATH` names: each file, and the shared libraries in each
/// folder, by name. An empty entry does not stand for the current folder.
pub fn search(list: &OsStr) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in std::env::split_paths(list).filter(|entry| *entry != *"") {
        if !entry.is_dir() {
            found.push(entry);
            continue;
        }
        let paths = entry.read_dir().and_then(|files| files.map(|file| Ok(file?.path())).collect());
        let mut paths: Vec<PathBuf> =
            paths.map_err(|error| refusal(&entry.to_string_lossy(), error))?;
        paths.retain(|path| {
            path.extension().is_some_and(|end| end == std::env::consts::DLL_EXTENSION)
        });
        paths.sort();
        found.extend(paths);
    }
    Ok(found)
}

/// Loads a plugin, and registers what it has: all of that, or on an error none. Loading one again
/// does nothing. This runs the library's code.
pub fn load(path: impl AsRef<Path>) -> Result<()> {
    let name = path.as_ref().to_string_lossy();
    // The system would look for a bare name in its own folders.
    let path = path.as_ref().canonicalize().map_err(|error| refusal(&name, error))?;
    // SAFETY: a plugin is trusted native code, and the user has named this one.
    let library = unsafe { libloading::Library::new(path) }.map_err(|error| {
        refusal(&name, error).with_help("a plugin is a shared library, built for this system")
    })?;
    // Its functions are called for as long as the process lives.
    let library = Box::leak(Box::new(library));
    let no_plugin = |_| {
        refusal(&name, "it is a shared library, but no plugin")
            .with_help("a plugin has `planish_sdk::plugin!` or `PLANISH_PLUGIN`")
    };
    // SAFETY: every version of the ABI gives the two symbols these signatures.
    let (version, register) = unsafe {
        let version = library.get::<unsafe extern "C" fn() -> u32>(b"planish_plugin_abi");
        (version.map_err(no_plugin)?(), library.get::<Register>(b"planish_plugin_register"))
    };
    if !(1..=abi::ABI_VERSION).contains(&version) {
        let why = format!(
            "it is built for ABI {version}, and this Planish has up to ABI {}",
            abi::ABI_VERSION
        );
        return Err(refusal(&name, why)
            .with_help("upgrade Planish, or build the plugin with its SDK or header"));
    }
    let register = *register.map_err(no_plugin)?;
    // SAFETY: the library has said that it keeps to a version of the ABI that this host has.
    unsafe { load_linked(&name, register) }
}

/// Like [`load`], for a plugin that is linked into this program.
///
/// # Safety
/// `register`, and the functions that it registers, must keep to the ABI.
pub unsafe fn load_linked(name: &str, register: Register) -> Result<()> {
    static LOADED: Mutex<Vec<usize>> = Mutex::new(Vec::new());
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if !loaded.contains(&(register as usize)) {
        let mut registrar = Registrar::new(name);
        // SAFETY: the caller vouches for the function, and the registrar outlives the call.
        unsafe { register((&raw const HOST).cast(), (&raw mut registrar).cast()) };
        let outcome = registrar.commit();
        outcome.map_err(|error| {
            error.within(ErrorKind::Plugin, format_args!("cannot load the plugin `{name}`"))
        })?;
        loaded.push(register as usize);
    }
    Ok(())
}
