//! What a pass is given beside the module, and what it leaves there: its options and side outputs.

use super::{Session, Task};
use crate::errors::{given, misuse};
use planish_abi::Bytes;
use planish_ir::{Error, ErrorKind, Result, SideOutput, limits};
use std::ffi::c_char;

#[derive(Clone, Copy)]
pub enum OptionValue {
    Number(f64),
    Text(&'static str),
    /// What the file holds, if one is given.
    File(Option<&'static [u8]>),
}

impl Session<'_> {
    fn option_value(&self, name: Option<&str>) -> Result<OptionValue> {
        let name = given(name)?;
        let Task::Pass { options, .. } = &self.task else {
            return Err(misuse("asked for an option outside a pass"));
        };
        let found = options.iter().find(|option| option.0 == name);
        found.map(|option| option.1).ok_or_else(|| misuse(format!("has no option `{name}`")))
    }

    pub fn option(&mut self, name: Option<&str>) -> Result<f64> {
        match self.option_value(name)? {
            OptionValue::Number(number) => Ok(number),
            _ => Err(misuse("asked for a text or a file as a number")),
        }
    }

    pub fn text_option(&mut self, name: Option<&str>) -> Result<*const c_char> {
        match self.option_value(name)? {
            OptionValue::Number(_) => Err(misuse("asked for a number as a text")),
            OptionValue::Text(text) => Ok(self.c_string(text)),
            OptionValue::File(None) => Ok(std::ptr::null()),
            OptionValue::File(Some(bytes)) => {
                let text = planish_frontends::text::decode(bytes);
                if text.contains('\0') {
                    return Err(Error::input(format!("the file of `{}` is no text", given(name)?)));
                }
                Ok(self.c_string(text))
            }
        }
    }

    pub fn file_option(&mut self, name: Option<&str>) -> Result<Bytes> {
        match self.option_value(name)? {
            OptionValue::File(Some(bytes)) => {
                Ok(Bytes { items: bytes.as_ptr(), count: bytes.len() })
            }
            OptionValue::File(None) => Ok(Bytes::default()),
            _ => Err(misuse("asked for a number or a text as a file")),
        }
    }

    pub fn write_side_output(&mut self, suffix: Option<&str>, bytes: &[u8]) -> Result<()> {
        let suffix = given(suffix)?;
        let declared = match self.task {
            Task::Pass { side_outputs, .. } => side_outputs.iter().find(|&&known| known == suffix),
            _ => None,
        };
        let &suffix =
            declared.ok_or_else(|| misuse(format!("has declared no side output `{suffix}`")))?;
        let outputs = &mut self.done.side_outputs;
        let output = match outputs.iter().position(|output| output.suffix == suffix) {
            Some(known) => &mut outputs[known],
            None => outputs.push_mut(SideOutput::new(suffix, Vec::new())),
        };
        if (output.bytes.len() + bytes.len()) as u64 > limits::FILE_BYTES {
            let message =
                format!("a side output may have {} MiB at most", limits::FILE_BYTES >> 20);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        output.bytes.extend_from_slice(bytes);
        Ok(())
    }
}
