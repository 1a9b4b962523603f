//! The file of `--grammar`.

use planish::ir::limits;
use planish::{Error, ErrorKind, Grammar, Result};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct GrammarFile {
    pub path: PathBuf,
    pub grammar: Arc<Grammar>,
}

impl GrammarFile {
    pub fn load(path: &Path) -> Result<GrammarFile> {
        let (mut bytes, most) = (Vec::new(), limits::GRAMMAR_BYTES);
        let file = std::fs::File::open(path);
        file.and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes)).map_err(
            |error| Error::new(ErrorKind::Io, format!("cannot read the grammar: {error}")),
        )?;
        if bytes.len() > most {
            return Err(limits::grammar_too_large());
        }
        let grammar = Grammar::parse(&planish::decode_text(&bytes))?;
        Ok(GrammarFile { path: path.into(), grammar: grammar.into() })
    }
}
