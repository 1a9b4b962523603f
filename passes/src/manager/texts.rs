//! The values of text and file options. A pipeline holds each option as a number, so these are kept
//! here, for the life of the process, and are known by their place.

use planish_ir::{Error, ErrorKind, Result, limits, printable};
use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// The value of an option that is not given.
pub const NOT_GIVEN: u32 = 0;

#[derive(PartialEq, Eq)]
pub struct Given {
    /// The text, or the absolute path of the file.
    pub text: String,
    /// What the file held when the pipeline was read.
    pub contents: Vec<u8>,
}

static ALL: Mutex<Vec<&'static Given>> = Mutex::new(Vec::new());

fn intern(given: Given) -> u32 {
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    let index = all.iter().position(|&known| *known == given).unwrap_or_else(|| {
        all.push(Box::leak(Box::new(given)));
        all.len() - 1
    });
    index as u32 + 1
}

pub fn get(value: u32) -> Option<&'static Given> {
    let all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    all.get(value.checked_sub(1)? as usize).copied()
}

pub fn of_text(text: &str) -> Result<u32> {
    if text.len() > limits::OPTION_TEXT_BYTES || text.contains('\0') {
        let message =
            format!("a text may have {} bytes at most, and no NUL", limits::OPTION_TEXT_BYTES);
        return Err(Error::new(ErrorKind::Pipeline, message));
    }
    Ok(intern(Given { text: text.into(), contents: Vec::new() }))
}

pub fn of_file(path: &Path) -> Result<u32> {
    let refusal = |why: String| {
        Error::new(ErrorKind::Pipeline, format!("cannot read {}: {why}", printable(path)))
    };
    let mut contents = Vec::new();
    let most = limits::OPTION_FILE_BYTES;
    std::fs::File::open(path)
        .and_then(|file| file.take(most as u64 + 1).read_to_end(&mut contents))
        .map_err(|error| refusal(error.to_string()))?;
    if contents.len() > most {
        return Err(refusal(format!("the file of an option may have {} MiB at most", most >> 20)));
    }
    let absolute = std::path::absolute(path).map_err(|error| refusal(error.to_string()))?;
    Ok(intern(Given { text: absolute.to_string_lossy().into(), contents }))
}
