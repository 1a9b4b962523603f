//! The log of a search, as JSON Lines: its set-up, and then each candidate. `docs/tune.md` has the keys.

use super::score::{Goal, Ratios};
use super::strategy::Strategy;
use crate::batch::Input;
use crate::files;
use planish_frontends::text::decode;
use planish_ir::{Error, ErrorKind, Result, printable};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

/// The version of the format.
pub const FORMAT: u32 = 1;

/// The marks of a candidate, or why it failed.
pub type Outcome = std::result::Result<Marks, String>;

/// Those of a candidate's [`Ratios`] that every search measures with care.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Marks {
    /// That of the goal.
    pub ratio: f64,
    pub size: f64,
    pub cost: f64,
}

impl Marks {
    pub fn of(ratios: Ratios, goal: Goal) -> Marks {
        Marks { ratio: ratios.get(goal), size: ratios.size, cost: ratios.cost }
    }
}

/// All that decides which candidates a search draws, and what they score.
#[derive(Debug, Serialize, Deserialize)]
pub struct SetUp {
    pub format: u32,
    pub version: String,
    pub goal: Goal,
    pub command: Option<String>,
    pub gpu: Option<String>,
    pub search: Strategy,
    pub seed: u64,
    pub start: String,
    pub settings: String,
    /// How many shaders the search sees.
    pub shaders: usize,
    /// A hash of their contents.
    pub shaders_sha256: String,
}

impl SetUp {
    /// Why the scores of one search do not hold for the other.
    fn difference(&self, other: &SetUp) -> Option<&'static str> {
        let differences = [
            (self.goal != other.goal, "another goal"),
            (self.command != other.command, "another command"),
            (self.gpu != other.gpu, "another GPU"),
            (self.search != other.search, "another strategy"),
            (self.seed != other.seed, "another seed"),
            (self.start != other.start, "another pipeline to start from"),
            (self.settings != other.settings, "other settings"),
            (self.shaders_sha256 != other.shaders_sha256, "other shaders"),
        ];
        differences.into_iter().find(|&(differs, _)| differs).map(|(_, what)| what)
    }
}

/// The key that every version of the format has.
#[derive(Deserialize)]
struct Version {
    format: u32,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Candidate {
    /// From 1.
    candidate: usize,
    pipeline: String,
    #[serde(flatten)]
    marks: Option<Marks>,
    /// Whether it became the best so far.
    best: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Candidate {
    pub fn new(number: usize, pipeline: String, outcome: Outcome, best: bool) -> Self {
        let marks = outcome.as_ref().ok().copied();
        Candidate { candidate: number, pipeline, marks, best, error: outcome.err() }
    }

    fn is_whole(&self) -> bool {
        match self.marks {
            Some(Marks { ratio, size, cost }) => ratio > 0.0 && size > 0.0 && cost > 0.0,
            None => self.error.is_some(),
        }
    }
}

/// Where a search is logged.
#[derive(Clone, Debug)]
pub struct LogFile {
    pub path: PathBuf,
    pub resumes: bool,
}

/// What a file held before the search.
#[derive(Default)]
pub struct Earlier {
    set_up: Option<SetUp>,
    candidates: Vec<Candidate>,
}

impl LogFile {
    /// It is an error if the file has contents and is not to be resumed.
    pub fn read(&self) -> Result<Earlier> {
        if self.path == *"-" || (self.path.exists() && !self.path.is_file()) {
            return Err(self.error("a log must be a plain file"));
        }
        if std::fs::metadata(&self.path).map_or(true, |file| file.len() == 0) {
            return Ok(Earlier::default());
        }
        if !self.resumes {
            return Err(self.error("the log exists").with_help("resume it, or name another file"));
        }
        let bytes = Input::file(&self.path).read().map_err(|error| self.error(error.message()))?;
        self.parse(&decode(&bytes))
    }

    /// A search that was killed may have left half of its last line, which is dropped.
    fn parse(&self, text: &str) -> Result<Earlier> {
        let mut lines =
            (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()).peekable();
        let (_, first) = lines.next().unwrap_or_default();
        let no_log = |cause| self.error(format!("this is no log of `planish tune`: {cause}"));
        let Version { format } = serde_json::from_str(first).map_err(no_log)?;
        if !(1..=FORMAT).contains(&format) {
            let message =
                format!("this log is of format {format}, and this Planish reads {FORMAT}");
            return Err(self.error(message));
        }
        let set_up = serde_json::from_str(first).map_err(no_log)?;
        let mut candidates = Vec::new();
        while let Some((number, line)) = lines.next() {
            match serde_json::from_str::<Candidate>(line) {
                Ok(candidate) if candidate.is_whole() => candidates.push(candidate),
                Ok(_) => {
                    return Err(self.error(format!(
                        "line {number} has no three ratios above zero, and no error"
                    )));
                }
                Err(cause) if cause.is_eof() && lines.peek().is_none() => {}
                Err(cause) => return Err(self.error(format!("line {number} is damaged: {cause}"))),
            }
        }
        Ok(Earlier { set_up: Some(set_up), candidates })
    }

    /// Opens the file for the search of `set_up`. Also gives a warning, if its scores may be stale.
    pub fn open(&self, earlier: Earlier, set_up: SetUp) -> Result<(Log, Option<String>)> {
        let logged = earlier.set_up.as_ref().unwrap_or(&set_up);
        if let Some(difference) = logged.difference(&set_up) {
            let error = self.error(format!("the log is of a search with {difference}"));
            return Err(
                error.with_help("give the flags that it was begun with, or name another file")
            );
        }
        let warning = (logged.version != set_up.version)
            .then(|| format!("the log's scores are those of Planish {}", logged.version));

        // The file is written anew, since it may end in half a line or be in another encoding.
        files::write_with(&self.path, |out| {
            write_line(out, logged)?;
            earlier.candidates.iter().try_for_each(|candidate| write_line(out, candidate))
        })?;
        let file = File::options().append(true).open(&self.path);
        let file = file.map_err(|cause| cannot_write(&self.path, cause))?;
        let mut outcomes = HashMap::new();
        for Candidate { pipeline, marks, error, .. } in earlier.candidates {
            outcomes.insert(pipeline, marks.ok_or(error.unwrap_or_default()));
        }
        Ok((Log { file: Some((self.path.clone(), file)), outcomes }, warning))
    }

    fn error(&self, message: impl Display) -> Error {
        Error::input(format!("{}: {message}", printable(&self.path)))
    }
}

/// The default keeps nothing.
#[derive(Default)]
pub struct Log {
    file: Option<(PathBuf, File)>,
    /// Those of an earlier run, by the text of their pipelines.
    outcomes: HashMap<String, Outcome>,
}

impl Log {
    pub fn recall(&mut self, pipeline: &str) -> Option<Outcome> {
        self.outcomes.remove(pipeline)
    }

    pub fn append(&mut self, candidate: &Candidate) -> Result<()> {
        let Some((path, file)) = &mut self.file else { return Ok(()) };
        write_line(file, candidate).map_err(|cause| cannot_write(path, cause))
    }
}

/// One write for the whole line, so that a reader of a growing log seldom sees half of one.
fn write_line(out: &mut dyn Write, line: &impl Serialize) -> std::io::Result<()> {
    out.write_all((serde_json::to_string(line)? + "\n").as_bytes())
}

fn cannot_write(path: &Path, cause: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot write the log {}: {cause}", printable(path)))
}
