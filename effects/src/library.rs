//! Finds effects: the embedded ones, and those in folders.

use crate::definition::Definition;
use crate::{Code, Error, Result};
use include_dir::{Dir, include_dir};
use planish_frontends::text::decode;
use planish_ir::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

static EMBEDDED: Dir = include_dir!("$CARGO_MANIFEST_DIR/library");
const DEFINITION: &str = "definition.json";

/// The effects that programs can call.
#[derive(Clone, Debug)]
pub struct Library {
    /// In the order of a search with no namespaces.
    effects: Vec<Arc<Effect>>,
}

#[derive(Debug)]
pub struct Effect {
    pub namespace: String,
    pub func: String,
    folder: PathBuf,
    is_embedded: bool,
    text: String,
    /// It is read when it is first called, so that one bad effect spoils no other.
    definition: OnceLock<Result<Definition>>,
}

impl Effect {
    fn new(folder: &Path, is_embedded: bool, text: String) -> Effect {
        let json: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
        let last = |path: Option<&Path>| {
            path.and_then(Path::file_name)
                .map_or("user".into(), |name| name.to_string_lossy().into_owned())
        };
        let by_name = json["name"]
            .as_str()
            .and_then(|name| name.split_at_checked(1))
            .map(|(first, rest)| first.to_lowercase() + rest);
        let func =
            json["func"].as_str().map(Into::into).or(by_name).unwrap_or_else(|| last(Some(folder)));
        let namespace =
            json["namespace"].as_str().map_or_else(|| last(folder.parent()), Into::into);
        Effect {
            namespace,
            func,
            folder: folder.into(),
            is_embedded,
            text,
            definition: OnceLock::new(),
        }
    }

    /// `synth/osc`
    pub fn id(&self) -> String {
        format!("{}/{}", self.namespace, self.func)
    }

    /// What messages call one of its files.
    pub fn path(&self, file: &str) -> PathBuf {
        Path::new(if self.is_embedded { "<embedded>" } else { "" }).join(&self.folder).join(file)
    }

    /// Puts an error in its definition.
    pub fn blame(&self, error: Error) -> Error {
        error.in_file(&self.path(DEFINITION).to_string_lossy())
    }

    pub fn definition(&self) -> Result<&Definition> {
        self.definition
            .get_or_init(|| Definition::parse(&self.text).map_err(|error| self.blame(error)))
            .as_ref()
            .map_err(Clone::clone)
    }

    /// The path and the text of a pass's program.
    pub fn program(&self, name: &str) -> Result<(PathBuf, String)> {
        let name = name.trim_start_matches("./");
        let files = [
            format!("wgsl/{name}.wgsl"),
            format!("{name}.wgsl"),
            format!("glsl/{name}.glsl"),
            format!("{name}.glsl"),
            name.into(),
        ];
        let read = |file: &String| {
            if self.is_embedded {
                EMBEDDED.get_file(self.folder.join(file)).map(|found| found.contents().to_vec())
            } else {
                Some(self.folder.join(file))
                    .filter(|path| path.is_file())
                    .and_then(|path| std::fs::read(path).ok())
            }
        };
        files
            .iter()
            .find_map(|file| Some((self.path(file), decode(&read(file)?).into())))
            .ok_or_else(|| {
                self.blame(
                    Code::ShaderCompile
                        .error(format!("there is no shader for the program `{name}`"))
                        .help(format!("it may be in {}", files[..4].join(", "))),
                )
            })
    }
}

impl serde::Serialize for Effect {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.id())
    }
}

impl Library {
    /// The effects that are built into this crate.
    pub fn embedded() -> Library {
        let folders = EMBEDDED.dirs().flat_map(Dir::dirs);
        let effect = |folder: &Dir| {
            Some(Effect::new(
                folder.path(),
                true,
                folder.get_file(folder.path().join(DEFINITION))?.contents_utf8()?.into(),
            ))
        };
        Library { effects: folders.filter_map(effect).map(Arc::new).collect() }
    }

    /// Adds each effect in or under `folder`. They come before those that are there.
    pub fn with_folder(mut self, folder: impl AsRef<Path>) -> Result<Library> {
        let folder = folder.as_ref();
        let mut found = Vec::new();
        let unreadable = |cause: &dyn std::fmt::Display| {
            planish_ir::Error::new(
                ErrorKind::Io,
                format!("cannot read the effects in {}: {cause}", planish_ir::printable(folder)),
            )
        };
        folder.read_dir().map_err(|cause| unreadable(&cause))?;
        for entry in walkdir::WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .flatten()
        {
            if let Some(parent) = entry.path().parent().filter(|_| entry.file_name() == DEFINITION)
            {
                let bytes = std::fs::read(entry.path()).map_err(|cause| unreadable(&cause))?;
                found.push(Arc::new(Effect::new(parent, false, decode(&bytes).into())));
            }
        }
        if found.is_empty() {
            return Err(Error::from(unreadable(&"there are none"))
                .help(format!("an effect is a folder with a {DEFINITION}")));
        }
        found.sort_by_key(|effect| {
            ["synth", "filter", "mixer"]
                .iter()
                .position(|usual| *usual == effect.namespace)
                .unwrap_or(3)
        });
        self.effects.splice(..0, found);
        Ok(self)
    }

    pub(crate) fn effects(&self) -> impl Iterator<Item = &Arc<Effect>> + Clone {
        self.effects.iter()
    }

    /// The embedded effect that copies its input.
    pub(crate) fn copier(&self) -> Option<&Arc<Effect>> {
        self.effects().find(|effect| effect.is_embedded && effect.func == "copy")
    }

    /// Each effect, with its parameters and their defaults, for people to read.
    pub fn describe(&self) -> String {
        let line = |effect: &Arc<Effect>| match effect.definition() {
            Ok(definition) => {
                let parameter = |(name, global): (&String, &crate::definition::Global)| {
                    let default = global.default.as_ref().map_or(String::new(), |value| {
                        format!(": {}", value.as_str().map_or(value.to_string(), Into::into))
                    });
                    let choices: Vec<&str> =
                        global.members().iter().map(|member| member.0).collect();
                    format!(
                        "{name}{default}{}",
                        if choices.is_empty() {
                            String::new()
                        } else {
                            format!(" ({})", choices.join("|"))
                        }
                    )
                };
                let parameters: Vec<String> = definition.globals.iter().map(parameter).collect();
                format!(
                    "{}({})\n    {}\n",
                    effect.id(),
                    parameters.join(", "),
                    definition.description.as_ref().unwrap_or(&definition.name)
                )
            }
            Err(error) => format!("{}\n    {error}\n", effect.id()),
        };
        self.effects().map(line).collect()
    }
}
