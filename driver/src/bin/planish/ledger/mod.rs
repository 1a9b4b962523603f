//! Keeps a command from writing over a file that it reads, or from writing one file twice.
//!
//! A command lists its [`Outputs`], closes the list into a [`Ledger`], and declares each input to that.
//! Only then does it start to work. Inputs are looked up and not kept, so a folder can be streamed.
//! Files are compared by [`Identity`]; `-`, devices and pipes collide with nothing.
//!
//! A *role* is what a file is to the command, such as "the depfile". An error names both roles.

mod identity;

use crate::config::Config;
use crate::flags::SourceFlags;
use crate::inputs::Input;
use crate::report::Stop;
use identity::Identity;
pub use identity::{Resolver, resolve};
use planish::{
    Error, ErrorKind, Language, Optimizer, ReadOptions, Result, Shader, possible_includes,
};
use std::collections::hash_map::{Entry, HashMap};
use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Where standard input can be told to be a file, as in `planish opt - < a.frag`.
const STDIN: &str = "/dev/stdin";

/// A file that will be written.
struct Claim {
    role: String,
    path: PathBuf,
    /// The input that it may replace, if that is binary SPIR-V.
    in_place_of: Option<PathBuf>,
}

impl Claim {
    fn collision(&self, role: impl Display, path: &Path) -> Error {
        let (own, other) = (crate::report::printable(&self.path), crate::report::printable(path));
        let alias = if own == other { String::new() } else { format!(", under the name {other}") };
        let message = format!("{own} is already {}, and is also {role}{alias}", self.role);
        Error::new(ErrorKind::Io, message).with_help("give each output a file of its own")
    }
}

/// The files that a command will write.
#[derive(Default)]
pub struct Outputs {
    claims: HashMap<Identity, Claim>,
    resolver: Resolver,
}

impl Outputs {
    /// Declares the file of a flag, if it is given.
    pub fn writes(&mut self, role: &str, path: Option<impl AsRef<Path>>) -> Result<(), Stop> {
        let Some(path) = path else { return Ok(()) };
        self.claim(role.into(), path.as_ref(), None).map_err(Stop::refused)
    }

    /// Declares a file, and leaves it to the caller how much a collision stops. `in_place_of` is the
    /// input that this file is binary SPIR-V of.
    pub fn claim(&mut self, role: String, path: &Path, in_place_of: Option<&Input>) -> Result<()> {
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

    /// Ends the list, and declares the inputs that every command has.
    pub fn close(self, config: &Config, source: &SourceFlags) -> Result<Ledger, Stop> {
        let mut claims = self.claims;
        // Only a file that is there can be lost.
        claims.retain(|identity, _| matches!(identity, Identity::Existing(_)));
        let ledger = Ledger {
            replaced: claims,
            language: source.language,
            options: source.options()?,
            replaces_text: OnceLock::new(),
            late: OnceLock::new(),
        };
        for (role, path) in config.files() {
            ledger.reads(role, Some(path))?;
        }
        Ok(ledger)
    }
}

/// The files that a command will replace, none of which it may read.
pub struct Ledger {
    replaced: HashMap<Identity, Claim>,
    language: Option<Language>,
    options: ReadOptions,
    /// Whether any of them could be a header.
    replaces_text: OnceLock<bool>,
    /// A collision that was found only once the work had begun.
    late: OnceLock<Error>,
}

impl Ledger {
    /// Declares the files of a flag.
    pub fn reads(
        &self,
        role: &str,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(), Stop> {
        for path in paths {
            self.check(role, file_of(&Input::file(path.as_ref()))).map_err(Stop::refused)?;
        }
        Ok(())
    }

    /// Declares shaders, and the files that they may include.
    pub fn reads_shaders(
        &self,
        role: &str,
        inputs: impl IntoIterator<Item = impl std::borrow::Borrow<Input>>,
    ) -> Result<(), Stop> {
        if self.replaced.is_empty() {
            return Ok(());
        }
        for input in inputs {
            self.check_shader(role, input.borrow()).map_err(Stop::refused)?;
        }
        Ok(())
    }

    /// [Reads](Optimizer::read) a shader, and fails it if it has included an output. This covers a
    /// source that cannot be searched beforehand, such as a pipe.
    pub fn compile(&self, optimizer: &Optimizer, input: &Input, source: &[u8]) -> Result<Shader> {
        let shader = optimizer.read(source, input.path());
        let checked = match &shader {
            Ok(shader) => self.check_headers(input, &shader.includes),
            Err(_) if self.fears_for_headers(input) => {
                self.check_headers(input, &possible_includes(source, input.path(), &self.options))
            }
            Err(_) => Ok(()),
        };
        checked.inspect_err(|error| _ = self.late.set(error.clone())).and(shader)
    }

    /// Stops the command before it writes its reports, if [`Ledger::compile`] has found a collision.
    pub fn confirm(&self) -> Result<(), Stop> {
        match self.late.get() {
            None => Ok(()),
            Some(_) => Err(Stop::refused(Error::new(
                ErrorKind::Io,
                "nothing more is written, since a shader includes one of the outputs",
            ))),
        }
    }

    fn claim_on(&self, path: &Path) -> Option<&Claim> {
        if self.replaced.is_empty() {
            return None;
        }
        self.replaced.get(&Identity::of_existing(path)?)
    }

    fn check(&self, role: impl Display, path: &Path) -> Result<()> {
        self.claim_on(path).map_or(Ok(()), |claim| Err(claim.collision(role, path)))
    }

    fn check_shader(&self, role: &str, input: &Input) -> Result<()> {
        let path = file_of(input);
        if let Some(claim) = self.claim_on(path)
            && !self.is_in_place(claim, path)
        {
            return Err(claim.collision(role, path));
        }
        if self.fears_for_headers(input) && input.path().is_some_and(Path::is_file) {
            let source = input.read().unwrap_or_default();
            self.check_headers(input, &possible_includes(&source, input.path(), &self.options))?;
        }
        Ok(())
    }

    fn check_headers(&self, input: &Input, headers: &[PathBuf]) -> Result<()> {
        for header in headers {
            self.check(format_args!("a file that {} includes", input.name()), header)?;
        }
        Ok(())
    }

    /// Whether `claim`, which is on the input at `path`, turns binary SPIR-V into its own optimized form.
    fn is_in_place(&self, claim: &Claim, path: &Path) -> bool {
        let Some(own) = &claim.in_place_of else { return false };
        let is_own = own == path || Identity::of_existing(own) == Identity::of_existing(path);
        // A file of SPIR-V's name may hold a list of words, which the binary would replace.
        is_own
            && (is_spirv(&claim.path)
                || (self.language_of(own) == Some(Language::Spirv)
                    && !has_hex_numbers(&claim.path)))
    }

    fn language_of(&self, path: &Path) -> Option<Language> {
        self.language.or_else(|| Language::from_path(path))
    }

    fn fears_for_headers(&self, input: &Input) -> bool {
        let is_text = |claim: &Claim| !is_spirv(&claim.path);
        matches!(
            self.language_of(file_of(input)),
            None | Some(Language::Glsl | Language::Hlsl | Language::Slang)
        ) && *self.replaces_text.get_or_init(|| self.replaced.values().any(is_text))
    }
}

fn file_of(input: &Input) -> &Path {
    input.path().unwrap_or(STDIN.as_ref())
}

fn is_spirv(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && planish_frontends::spirv::has_magic(&start)
}

fn has_hex_numbers(path: &Path) -> bool {
    std::fs::read(path)
        .is_ok_and(|bytes| !bytes.contains(&0) && bytes.windows(2).any(|pair| pair == b"0x"))
}
