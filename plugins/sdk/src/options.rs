//! What a pass is given beside the module, and what it leaves there: its options and side outputs.

use crate::boundary::{bytes, c_string, call, record};
use crate::{Module, Registry};
use planish_abi as abi;
use std::ffi::CStr;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Number(u32),
    Real(f32),
    Choice(&'static [&'static str]),
    Text(&'static str),
    File,
}

/// Something that pipeline text can set, as in `my-pass<limit=4>`.
#[derive(Clone, Copy, Debug)]
pub struct PassOption {
    name: &'static str,
    summary: &'static str,
    kind: Kind,
}

impl PassOption {
    /// A whole number from 0. [`Module::option`] reads it.
    pub const fn number(name: &'static str, default: u32, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::Number(default) }
    }

    /// A finite 32-bit float.
    pub const fn real(name: &'static str, default: f32, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::Real(default) }
    }

    /// One of a few words. The first is the default, and the pass is given the word's index.
    pub const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        summary: &'static str,
    ) -> Self {
        PassOption { name, summary, kind: Kind::Choice(choices) }
    }

    /// Any text. [`Module::text_option`] reads it.
    pub const fn text(name: &'static str, default: &'static str, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::Text(default) }
    }

    /// A file, which the host reads. [`Module::text_option`] and [`Module::file_option`] give what it
    /// holds.
    pub const fn file(name: &'static str, summary: &'static str) -> Self {
        PassOption { name, summary, kind: Kind::File }
    }
}

impl Registry {
    pub(crate) fn option(&mut self, pass: &CStr, option: PassOption) {
        let (kind, preset, words) = match option.kind {
            Kind::Number(default) => (abi::OPTION_NUMBER, default.into(), String::new()),
            Kind::Real(default) => (abi::OPTION_REAL, default.into(), String::new()),
            Kind::Choice(choices) => (abi::OPTION_CHOICE, 0.0, choices.join(",")),
            Kind::Text(default) => return self.text_option(pass, option, Some(default)),
            Kind::File => return self.text_option(pass, option, None),
        };
        let texts = [option.name, option.summary, &words].map(c_string);
        let [name, summary, choices] = texts.each_ref().map(|text| text.as_ptr());
        let option =
            record!(PassOption { pass: pass.as_ptr(), name, summary, choices, preset, kind });
        call!(self, add_option(&option));
    }

    /// A file has no default.
    fn text_option(&mut self, pass: &CStr, option: PassOption, default: Option<&str>) {
        let [name, summary] = [option.name, option.summary].map(c_string);
        let default = default.map(c_string);
        let option = record!(TextOption {
            pass: pass.as_ptr(),
            name: name.as_ptr(),
            summary: summary.as_ptr(),
            preset: default.as_ref().map_or(std::ptr::null(), |text| text.as_ptr()),
            is_file: default.is_none().into(),
        });
        call!(self, add_text_option(&option));
    }
}

impl Module {
    /// The value of a number, a real or a choice of the running pass.
    pub fn option(&self, option: &PassOption) -> f64 {
        call!(self, option(c_string(option.name).as_ptr()))
    }

    /// The value of a text option. For a file option it is the text of the file, with line feeds however
    /// it was saved, unless none is given.
    pub fn text_option(&self, option: &PassOption) -> Option<&str> {
        self.str(call!(self, text_option(c_string(option.name).as_ptr())))
    }

    /// The bytes of the file of an option, if one is given.
    pub fn file_option(&self, option: &PassOption) -> Option<&[u8]> {
        self.file(call!(self, file_option(c_string(option.name).as_ptr())))
    }

    /// Adds to a side output that the running pass has [declared](crate::Pass::side_output).
    pub fn write_side_output(&self, suffix: &str, contents: &[u8]) {
        call!(self, write_side_output(c_string(suffix).as_ptr(), bytes(contents)));
    }
}
