//! Makes the project of a new plugin.

use crate::files;
use planish_ir::{Error, ErrorKind, Result};
use planish_passes::Pipeline;
use std::path::{Path, PathBuf};

const MOST_NAME_BYTES: usize = 64;

/// What a plugin is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    /// A crate that uses the SDK
    Rust,
    /// A C file, the headers and a Makefile
    C,
}

/// Writes a project into `folder`, whose last part is the name of the plugin and of its pass. A Rust
/// one depends on the SDK at `sdk`, or else on the one that this program was built beside.
pub fn create(folder: &Path, language: Language, sdk: Option<&Path>) -> Result<()> {
    let name = pass_name(folder)?;
    let is_empty = folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if folder.symlink_metadata().is_ok() && !is_empty {
        let message = format!("`{}` is there already, and is no empty folder", folder.display());
        return Err(Error::new(ErrorKind::Io, message));
    }
    let fill = |template: &str| {
        template.replace("{{name}}", name).replace("{{library}}", &name.replace('-', "_"))
    };
    let mut project = vec![("shaders/power.frag", fill(include_str!("templates/power.frag")))];
    match language {
        Language::Rust => {
            let sdk = find_sdk(sdk)?;
            let path = toml::Value::from(sdk.to_string_lossy().as_ref()).to_string();
            project.extend([
                (
                    "Cargo.toml",
                    fill(include_str!("templates/manifest.toml")).replace("{{sdk}}", &path),
                ),
                ("src/lib.rs", fill(include_str!("templates/lib.rs"))),
                ("README.md", fill(include_str!("templates/rust.md"))),
                (".gitignore", "/target\n".into()),
            ]);
            // The project then starts on the versions that the SDK is tested with.
            let lock = std::fs::read_to_string(sdk.join("../../Cargo.lock"));
            project.extend(lock.ok().map(|text| ("Cargo.lock", text)));
        }
        Language::C => {
            project.extend(planish_abi::files::HEADERS.map(|(file, text)| (file, text.into())));
            project.extend([
                ("plugin.c", fill(include_str!("templates/plugin.c"))),
                ("Makefile", fill(include_str!("templates/Makefile"))),
                ("README.md", fill(include_str!("templates/c.md"))),
                (".gitignore", "*.so\n".into()),
            ]);
        }
    }
    project.iter().try_for_each(|(file, text)| files::write(&folder.join(file), text.as_bytes()))
}

/// A name that suits a pass, a crate and a file.
fn pass_name(folder: &Path) -> Result<&str> {
    let name = folder.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let is_plain =
        |sign: char| sign.is_ascii_lowercase() || sign.is_ascii_digit() || "-_".contains(sign);
    let starts_with_letter = name.starts_with(|first: char| first.is_ascii_lowercase());
    if !starts_with_letter || !name.chars().all(is_plain) || name.len() > MOST_NAME_BYTES {
        let help = format!(
            "use up to {MOST_NAME_BYTES} small letters, digits, `-` and `_`, with a letter first"
        );
        let name = planish_ir::printable(folder);
        return Err(Error::input(format!("`{name}` cannot name a plugin")).with_help(help));
    }
    if name.parse::<Pipeline>().is_ok() || name == "repeat" || name.starts_with("planish-") {
        return Err(Error::input(format!("the name `{name}` is Planish's own")));
    }
    Ok(name)
}

fn find_sdk(given: Option<&Path>) -> Result<PathBuf> {
    let beside = Path::new(planish_abi::files::FOLDER).with_file_name("sdk");
    let folder = given.unwrap_or(&beside);
    let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    let is_sdk = manifest.contains("name = \"planish-sdk\"");
    folder.canonicalize().ok().filter(|_| is_sdk).ok_or_else(|| {
        Error::new(ErrorKind::Missing, format!("the SDK is not in `{}`", folder.display()))
            .with_help("give --sdk the folder plugins/sdk of Planish's source")
    })
}
