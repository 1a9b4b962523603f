//! The helper functions that a plugin ships, which are compiled when the first is linked.

use planish_ir::{ErrorKind, Library, Module, Result, Version};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// What every call of a plugin needs to know of it.
#[derive(Debug, Default)]
pub struct Plugin {
    pub name: &'static str,
    /// They are there once it has been loaded.
    pub libraries: OnceLock<Vec<Arc<Helpers>>>,
}

#[derive(Debug)]
pub struct Helpers {
    name: String,
    source: Vec<u8>,
    compiled: OnceLock<Result<Arc<Module>>>,
    /// The module in each later version that has been asked for.
    later: Mutex<Vec<Arc<Module>>>,
}

impl Helpers {
    pub fn new(name: &str, source: &[u8]) -> Self {
        Helpers {
            name: name.into(),
            source: source.into(),
            compiled: OnceLock::new(),
            later: Mutex::default(),
        }
    }

    fn compile(&self) -> Result<Arc<Module>> {
        let module = planish_frontends::read_library(&self.source, self.name.as_ref());
        // The place of the error is in the library, and must not pass for one in the shader.
        module.map(Arc::new).map_err(|error| {
            let kind =
                if error.kind() == ErrorKind::Missing { error.kind() } else { ErrorKind::Plugin };
            planish_ir::Error::new(
                kind,
                format!("cannot compile the library `{}`: {error}", self.name),
            )
        })
    }
}

impl Library for Helpers {
    fn name(&self) -> &str {
        &self.name
    }

    /// For an earlier version the writer declares what the linked code needs, or refuses it.
    fn module(&self, version: Version) -> Result<Arc<Module>> {
        let compiled = self.compiled.get_or_init(|| self.compile()).clone()?;
        if version <= compiled.header.version {
            return Ok(compiled);
        }
        let mut later = self.later.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = later.iter().find(|module| module.header.version == version) {
            return Ok(known.clone());
        }
        let mut module = Module::clone(&compiled);
        planish_spirv::retarget(&mut module, version)?;
        Ok(later.push_mut(Arc::new(module)).clone())
    }
}
