//! What a batch tells its caller while it runs.

use super::input::Input;
use planish_ir::Error;

/// Something that has happened in a batch.
///
/// The callback that takes events may be called on any of the batch's threads, but never on two
/// at once.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'e> {
    /// The work begins. A batch whose inputs are streamed does not send this.
    Started {
        /// How many inputs there are.
        total: usize,
    },
    /// The work on an input has text to show, such as a dump of its IR.
    Note {
        /// The input that the text is about.
        input: &'e Input,
        /// Whole lines, each with its line break.
        text: &'e str,
    },
    /// The work on an input dropped or assumed something, or left it undone.
    Warning {
        /// The input that the warning is about.
        input: &'e Input,
        /// The text of the warning.
        message: &'e str,
    },
    /// The work on an input failed, in whole or in part. The other inputs go on.
    Error {
        /// The input that failed.
        input: &'e Input,
        /// Why it failed.
        error: &'e Error,
    },
    /// The work on an input is over, whether or not it succeeded.
    Finished {
        /// The input that is done.
        input: &'e Input,
    },
    /// Every input is done, and no event follows.
    Ended,
}

/// Collects the messages about one input, so that those of different threads do not interleave.
#[derive(Debug, Default)]
pub struct Log {
    messages: Vec<Message>,
}

#[derive(Debug)]
enum Message {
    Note(String),
    Warning(String),
    Error(Error),
}

impl Log {
    /// Adds an [`Event::Note`].
    pub fn note(&mut self, text: impl Into<String>) {
        self.messages.push(Message::Note(text.into()));
    }

    /// Adds an [`Event::Warning`].
    pub fn warning(&mut self, message: impl Into<String>) {
        self.messages.push(Message::Warning(message.into()));
    }

    /// Adds an [`Event::Error`]. An error that the work returns is added by the batch.
    pub fn error(&mut self, error: Error) {
        self.messages.push(Message::Error(error));
    }

    pub(super) fn send(self, input: &Input, progress: &mut impl FnMut(Event)) {
        for message in &self.messages {
            progress(match message {
                Message::Note(text) => Event::Note { input, text },
                Message::Warning(message) => Event::Warning { input, message },
                Message::Error(error) => Event::Error { input, error },
            });
        }
    }
}
