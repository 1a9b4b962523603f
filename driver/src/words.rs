//! Splits the command that a user has given as one string.

use std::path::Path;

/// The program and its arguments, by the shell's quoting. The path of a file needs no quotes. There
/// are no words in text that is blank, or whose quotes do not end.
pub fn split_command(command: &str) -> Vec<String> {
    if Path::new(command).is_file() {
        vec![command.into()]
    } else {
        shlex::split(command).unwrap_or_default()
    }
}
