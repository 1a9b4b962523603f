//! The index of a folder of variants, which is also the record of what is up to date.

use super::manifest::Variant;
use crate::files;
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result, printable};
use serde::{Deserialize, Serialize};
use siphasher::sip128::{Hasher128, SipHasher13};
use std::hash::Hasher;
use std::path::Path;

pub const FILE_NAME: &str = "index.json";

const FORMAT: u32 = 1;

/// How many hexadecimal digits a digest has.
const DIGITS: usize = 32;

#[derive(Default, Serialize, Deserialize)]
pub struct Index {
    format: u32,
    pub variants: Vec<Entry>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    #[serde(flatten)]
    pub variant: Variant,
    /// The shader, in the folder of the index.
    pub file: String,
    /// Its preshader, that one's layout and its side outputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub beside: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// A digest of all that it was built from.
    pub built_from: String,
}

/// A digest of several strings of bytes, which is the same on every machine.
pub fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = SipHasher13::new();
    for part in parts {
        hasher.write(&(part.as_ref().len() as u64).to_le_bytes());
        hasher.write(part.as_ref());
    }
    format!("{:0DIGITS$x}", hasher.finish128().as_u128())
}

impl Entry {
    pub fn files(&self) -> impl Iterator<Item = &String> {
        [&self.file].into_iter().chain(&self.beside)
    }

    /// Whether its files are in `folder` as they were written. Their names start with their digest.
    pub fn is_intact(&self, folder: &Path) -> bool {
        let contents: Option<Vec<_>> =
            self.files().map(|name| std::fs::read(folder.join(name)).ok()).collect();
        contents.is_some_and(|contents| self.file.starts_with(&digest(contents)))
    }
}

/// Whether a name is one that is given to an output. No other file is ever read or removed.
fn is_output_name(name: &str) -> bool {
    let has_digest =
        name.get(..DIGITS).is_some_and(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()));
    has_digest && !name.contains(['/', '\\'])
}

impl Index {
    pub fn new(variants: Vec<Entry>) -> Index {
        Index { format: FORMAT, variants }
    }

    /// An empty one if there is none. A file of that name which is no index is an error, so that it is not lost.
    pub fn load(folder: &Path) -> Result<Index> {
        let path = folder.join(FILE_NAME);
        if !path.exists() {
            return Ok(Index::default());
        }
        let bytes = crate::batch::Input::file(&path).read()?;
        let is_ours = |index: &Index| {
            index.format == FORMAT
                && index.variants.iter().flat_map(Entry::files).all(|it| is_output_name(it))
        };
        serde_json::from_str(&decode(&bytes)).ok().filter(is_ours).ok_or_else(|| {
            let message =
                format!("{} is no index of variants of format {FORMAT}", printable(&path));
            Error::new(ErrorKind::Io, message).with_help("remove it, or give -o another folder")
        })
    }

    /// A file that would not change is left alone, so that a build system sees no change.
    pub fn save(&self, folder: &Path) -> Result<()> {
        let path = folder.join(FILE_NAME);
        let text = serde_json::to_string_pretty(self).map_err(|it| Error::with_causes(&it))? + "\n";
        if std::fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        files::write(&path, text.as_bytes())
    }
}
