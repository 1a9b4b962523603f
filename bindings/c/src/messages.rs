//! How a call tells its caller what has happened.

use planish_opt::drop_in::Report;
use planish_opt::{Error, ErrorKind};
use std::ffi::{CString, c_char, c_void};

/// Whether a call has done its work. A later release may add reasons why not.
pub type PlanishOptStatus = u32;
/// It has.
pub const PLANISH_OPT_OK: PlanishOptStatus = 0;
/// A pointer is null, or an option, a flag or pipeline text is wrong.
pub const PLANISH_OPT_BAD_ARGUMENT: PlanishOptStatus = 1;
/// The module is not valid, or is over a limit.
pub const PLANISH_OPT_BAD_INPUT: PlanishOptStatus = 2;
/// A pass cannot do what it promises for this module.
pub const PLANISH_OPT_REFUSED: PlanishOptStatus = 3;
/// Planish has a fault. The optimizer can still be used.
pub const PLANISH_OPT_INTERNAL_ERROR: PlanishOptStatus = 4;

/// What a message is. A later release may add kinds.
pub type PlanishOptMessageKind = u32;
/// Why the call fails.
pub const PLANISH_OPT_ERROR: PlanishOptMessageKind = 0;
/// Something that was dropped or left undone.
pub const PLANISH_OPT_WARNING: PlanishOptMessageKind = 1;
/// The IR, under `PLANISH_OPT_PRINT_ALL`.
pub const PLANISH_OPT_PRINTED_MODULE: PlanishOptMessageKind = 2;
/// The time of a pass, under `PLANISH_OPT_TIME_REPORT`.
pub const PLANISH_OPT_PASS_TIME: PlanishOptMessageKind = 3;

/// A message, which lasts until the callback returns. A later release may add fields at its end.
#[repr(C)]
pub struct PlanishOptMessage {
    /// What it is.
    pub kind: PlanishOptMessageKind,
    /// Its text, in UTF-8.
    pub text: *const c_char,
    /// The source file that it is about, or an empty string.
    pub file: *const c_char,
    /// The line there, from 1, or 0 if none is known.
    pub line: u32,
    /// The column, likewise.
    pub column: u32,
}

/// Is given each message, on the thread of the call that caused it. It must return: it may not throw,
/// or jump out.
pub type PlanishOptMessageCallback =
    Option<unsafe extern "C" fn(user_data: *mut c_void, message: *const PlanishOptMessage)>;

/// Where messages go.
#[derive(Clone, Copy)]
pub(crate) struct Listener {
    pub callback: PlanishOptMessageCallback,
    pub user_data: *mut c_void,
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

impl Listener {
    pub(crate) const NOBODY: Listener =
        Listener { callback: None, user_data: std::ptr::null_mut() };

    fn send(
        self,
        kind: PlanishOptMessageKind,
        text: &str,
        origin: Option<&planish_opt::ir::Origin>,
    ) {
        let Some(callback) = self.callback else { return };
        let text = c_string(text);
        let file = c_string(origin.map_or("", |origin| &origin.file));
        let (line, column) = origin.map_or((0, 0), |origin| (origin.line, origin.column));
        let message =
            PlanishOptMessage { kind, text: text.as_ptr(), file: file.as_ptr(), line, column };
        // SAFETY: the caller gave this function with this data, and the message outlives the call.
        unsafe { callback(self.user_data, &message) }
    }

    pub(crate) fn report(self, report: Report, text: &str) {
        let kind = match report {
            Report::Warning => PLANISH_OPT_WARNING,
            Report::Module => PLANISH_OPT_PRINTED_MODULE,
            Report::Time => PLANISH_OPT_PASS_TIME,
        };
        self.send(kind, text, None);
    }

    /// Reports an error, and gives its status.
    pub(crate) fn fail(self, error: &Error) -> PlanishOptStatus {
        let help = error.help().map(|help| format!(" ({help})")).unwrap_or_default();
        self.send(PLANISH_OPT_ERROR, &format!("{}{help}", error.message()), error.origin());
        match error.kind() {
            ErrorKind::Pipeline | ErrorKind::Config => PLANISH_OPT_BAD_ARGUMENT,
            ErrorKind::Input | ErrorKind::Limit | ErrorKind::Recursion => PLANISH_OPT_BAD_INPUT,
            ErrorKind::Internal | ErrorKind::Verify => PLANISH_OPT_INTERNAL_ERROR,
            _ => PLANISH_OPT_REFUSED,
        }
    }
}
