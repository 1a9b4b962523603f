//! A file with a newer grammar of SPIR-V.

use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Grammar, Result, limits};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct GrammarFile {
    pub path: PathBuf,
    pub grammar: Arc<Grammar>,
}

impl GrammarFile {
    pub fn load(path: &Path) -> Result<GrammarFile> {
        let unreadable =
            |error| Error::new(ErrorKind::Io, format!("cannot read the grammar: {error}"));
        let file = File::open(path).map_err(unreadable)?;
        let mut bytes = Vec::new();
        file.take(limits::GRAMMAR_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() > limits::GRAMMAR_BYTES {
            return Err(limits::grammar_too_large());
        }
        let grammar = Grammar::parse(&decode(&bytes))?;
        Ok(GrammarFile { path: path.into(), grammar: grammar.into() })
    }
}
