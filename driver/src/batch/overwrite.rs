//! Keeps a job from writing over a file that it reads, or from writing one file twice.
//!
//! A job lists its [`Outputs`], turns the list into an [`OverwriteGuard`], and has that check each
//! input. Only then does it start to work. Inputs are looked up and not kept, so a folder can be
//! streamed. Files are compared by [`Identity`]; `-`, devices and pipes collide with nothing.
//!
//! A *role* is what a file is to the job, such as "the depfile". An error names both roles.

use super::input::Input;
use crate::files::identity::{Identity, Resolver};
use crate::optimizer::Optimizer;
use planish_frontends::{Language, ReadOptions, Shader, possible_includes};
use planish_ir::{Error, ErrorKind, Result, printable};
use std::collections::hash_map::{Entry, HashMap};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Where Unix shows the file behind standard input, as in `planish opt - < a.frag`. Other systems
/// have no such file, so there standard input collides with nothing.
const STDIN: &str = "/dev/stdin";

/// A file that will be written.
#[derive(Debug)]
struct Claim {
    role: String,
    path: PathBuf,
    /// The input that it may replace, if that is binary SPIR-V.
    in_place_of: Option<PathBuf>,
}

impl Claim {
    fn collision(&self, role: impl Display, path: &Path) -> Error {
        let own = printable(&self.path);
        let other = printable(path);
        let alias = if own == other { String::new() } else { format!(", under the name {other}") };
        let message = format!("{own} is already {}, and is also {role}{alias}", self.role);
        Error::new(ErrorKind::Io, message).with_help("give each output a file of its own")
    }
}

/// The files that a job will write.
#[derive(Debug, Default)]
pub struct Outputs {
    claims: HashMap<Identity, Claim>,
    resolver: Resolver,
}

impl Outputs {
    /// Adds a file, if one is given. It is an error if the file is an output already.
    pub fn add(&mut self, role: &str, path: Option<impl AsRef<Path>>) -> Result<()> {
        match path {
            Some(path) => self.claim(role.into(), path.as_ref(), None),
            None => Ok(()),
        }
    }

    /// Like [`Outputs::add`]. `in_place_of` is the input that this file is binary SPIR-V of.
    pub(super) fn claim(
        &mut self,
        role: String,
        path: &Path,
        in_place_of: Option<&Input>,
    ) -> Result<()> {
        if path == "-" {
            return Ok(());
        }
        let Some(identity) = self.resolver.identify(path) else { return Ok(()) };
        match self.claims.entry(identity) {
            Entry::Occupied(first) => Err(first.get().collision(role, path)),
            Entry::Vacant(free) => {
                let in_place_of = in_place_of.map(|input| file_of(input).into());
                free.insert(Claim { role, path: path.into(), in_place_of });
                Ok(())
            }
        }
    }

    /// Ends the list. Shaders will be read with `options`, and in `language` if one is given.
    pub fn into_guard(self, language: Option<Language>, options: ReadOptions) -> OverwriteGuard {
        let mut replaced = self.claims;
        // Only a file that is there can be lost.
        replaced.retain(|identity, _| matches!(identity, Identity::Existing(_)));
        OverwriteGuard { replaced, language, options, ..OverwriteGuard::default() }
    }
}

/// The files that a job will replace, none of which it may read. The default guards no file.
#[derive(Debug, Default)]
pub struct OverwriteGuard {
    replaced: HashMap<Identity, Claim>,
    language: Option<Language>,
    options: ReadOptions,
    /// Whether any of the files could be a header.
    replaces_text: OnceLock<bool>,
    /// Set if a collision is found once the work has begun.
    late_collision: OnceLock<()>,
}

impl OverwriteGuard {
    /// Fails if one of these files will be replaced.
    pub fn check_files(
        &self,
        role: &str,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<()> {
        for path in paths {
            self.check_file(role, file_of(&Input::file(path)))?;
        }
        Ok(())
    }

    /// Fails if one of these shaders will be replaced, or a file that one of them may include.
    pub fn check_shaders(
        &self,
        role: &str,
        inputs: impl IntoIterator<Item = impl AsRef<Input>>,
    ) -> Result<()> {
        if self.replaced.is_empty() {
            return Ok(());
        }
        for input in inputs {
            self.check_shader(role, input.as_ref())?;
        }
        Ok(())
    }

    /// [Reads](Optimizer::read) a shader, and fails it if it has included an output. This covers a
    /// source that cannot be searched beforehand, such as a pipe.
    pub fn read(&self, optimizer: &Optimizer, input: &Input, source: &[u8]) -> Result<Shader> {
        let shader = optimizer.read(source, input.path());
        let checked = match &shader {
            Ok(shader) => self.check_headers(input, &shader.includes),
            Err(_) if self.may_include_an_output(input) => {
                self.check_headers(input, &possible_includes(source, input.path(), &self.options))
            }
            Err(_) => Ok(()),
        };
        if let Err(collision) = checked {
            self.late_collision.get_or_init(|| ());
            return Err(collision);
        }
        shader
    }

    /// Fails if reading a shader has shown a collision. A job asks before it writes its reports.
    pub fn confirm(&self) -> Result<()> {
        if self.late_collision.get().is_some() {
            let message = "nothing more is written, since a shader includes one of the outputs";
            return Err(Error::new(ErrorKind::Io, message));
        }
        Ok(())
    }

    fn claim_on(&self, path: &Path) -> Option<&Claim> {
        if self.replaced.is_empty() {
            return None;
        }
        self.replaced.get(&Identity::of_existing(path)?)
    }

    fn check_file(&self, role: impl Display, path: &Path) -> Result<()> {
        match self.claim_on(path) {
            Some(claim) => Err(claim.collision(role, path)),
            None => Ok(()),
        }
    }

    fn check_shader(&self, role: &str, input: &Input) -> Result<()> {
        let path = file_of(input);
        if let Some(claim) = self.claim_on(path)
            && !self.is_in_place(claim, path)
        {
            return Err(claim.collision(role, path));
        }
        if self.may_include_an_output(input) && input.path().is_some_and(Path::is_file) {
            let source = input.read().unwrap_or_default();
            self.check_headers(input, &possible_includes(&source, input.path(), &self.options))?;
        }
        Ok(())
    }

    fn check_headers(&self, input: &Input, headers: &[PathBuf]) -> Result<()> {
        for header in headers {
            self.check_file(format_args!("a file that {} includes", input.name()), header)?;
        }
        Ok(())
    }

    /// Whether `claim`, which is on the input at `path`, turns binary SPIR-V into its own optimized form.
    fn is_in_place(&self, claim: &Claim, path: &Path) -> bool {
        let Some(own) = &claim.in_place_of else { return false };
        if own != path && Identity::of_existing(own) != Identity::of_existing(path) {
            return false;
        }
        // A file of SPIR-V's name may hold a list of words, which the binary would replace.
        is_spirv(&claim.path)
            || (self.language_of(own) == Some(Language::Spirv) && !has_hex_numbers(&claim.path))
    }

    fn language_of(&self, path: &Path) -> Option<Language> {
        self.language.or_else(|| Language::from_path(path))
    }

    /// Whether the language of `input` may have `#include`, and some output replaces text.
    fn may_include_an_output(&self, input: &Input) -> bool {
        let may_include = matches!(
            self.language_of(file_of(input)),
            None | Some(Language::Glsl | Language::Hlsl | Language::Slang)
        );
        let replaces_text = || self.replaced.values().any(|claim| !is_spirv(&claim.path));
        may_include && *self.replaces_text.get_or_init(replaces_text)
    }
}

fn file_of(input: &Input) -> &Path {
    input.path().unwrap_or(STDIN.as_ref())
}

fn is_spirv(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && planish_spirv::has_magic(&start)
}

fn has_hex_numbers(path: &Path) -> bool {
    std::fs::read(path)
        .is_ok_and(|bytes| !bytes.contains(&0) && bytes.windows(2).any(|pair| pair == b"0x"))
}
