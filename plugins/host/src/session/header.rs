//! The module as a whole: its features, its entry points and their modes.

use super::Session;
use super::proofs::Risk;
use crate::boundary::{Given, Wanted};
use crate::errors::{given, misuse};
use planish_abi as abi;
use planish_ir::spirv::ExecutionModel;
use planish_ir::{Code, EntryPoint, Error, ExecutionMode, Result};
use std::ffi::c_char;

fn past_end(index: u32, len: usize) -> Error {
    misuse(format!("gave the index {index} for a list of {len}"))
}

fn nth<T: Clone>(items: &[T], index: u32) -> Result<T> {
    items.get(index as usize).cloned().ok_or_else(|| past_end(index, items.len()))
}

/// Replaces, adds or removes an item.
fn set_nth<T>(items: &mut Vec<T>, index: u32, item: Option<T>) -> Result<()> {
    let at = index as usize;
    if at >= items.len() + usize::from(item.is_some()) {
        return Err(past_end(index, items.len()));
    }
    items.splice(at..items.len().min(at + 1), item);
    Ok(())
}

impl Session<'_> {
    pub fn module_info(&mut self, wanted: Wanted<abi::ModuleInfo>) -> Result<()> {
        let capabilities =
            self.list(self.m.header.capabilities.iter().map(|code| code.word()).collect());
        let functions =
            self.handles(self.m.functions().iter().map(|function| function.value()).collect());
        let globals = self.handles(self.m.globals().to_vec());
        let target = self.c_string(&self.target.name);
        let header = &self.m.header;
        wanted.fill(abi::ModuleInfo {
            size: 0,
            target,
            spirv_minor: header.version.minor().into(),
            addressing: header.addressing as u32,
            memory_model: header.memory_model as u32,
            value_count: self.m.value_count() as u32,
            entry_point_count: self.m.entry_points.len() as u32,
            mode_count: header.modes.len() as u32,
            extension_count: header.extensions.len() as u32,
            capabilities,
            functions,
            globals,
        });
        Ok(())
    }

    pub fn extension(&mut self, index: u32) -> Result<*const c_char> {
        nth(&self.m.header.extensions, index).map(|name| self.c_string(name))
    }

    pub fn entry_point(&mut self, index: u32, wanted: Wanted<abi::EntryPoint>) -> Result<()> {
        let entry = nth(&self.m.entry_points, index)?;
        let name = self.c_string(entry.name);
        let variables = self.handles(entry.interface);
        let stage = entry.stage as u32;
        let function = self.handle(entry.function.value());
        wanted.fill(abi::EntryPoint { size: 0, name, stage, function, variables });
        Ok(())
    }

    pub fn mode(&mut self, index: u32, wanted: Wanted<abi::Annotation>) -> Result<()> {
        let mode = nth(&self.m.header.modes, index)?;
        let subject = self.handle(mode.function.value());
        let operands = self.handles(mode.operands);
        wanted.fill(abi::Annotation {
            size: 0,
            subject,
            member: abi::WHOLE,
            kind: mode.mode.word(),
            operands,
        });
        Ok(())
    }

    pub fn add_capability(&mut self, capability: u32) -> Result<()> {
        let capability = Code::from_word(capability);
        if !self.m.header.capabilities.contains(&capability) {
            self.begin_edit(Risk::Conformance)?;
            self.m.header.capabilities.push(capability);
        }
        Ok(())
    }

    pub fn remove_capability(&mut self, capability: u32) -> Result<()> {
        let capability = Code::from_word(capability);
        if self.m.header.capabilities.contains(&capability) {
            self.begin_edit(Risk::Conformance)?;
            self.m.header.capabilities.retain(|&declared| declared != capability);
        }
        Ok(())
    }

    pub fn add_extension(&mut self, name: Option<&str>) -> Result<()> {
        let name = given(name)?;
        if !self.m.header.extensions.iter().any(|declared| declared == name) {
            self.begin_edit(Risk::Conformance)?;
            self.m.header.add_extension(name);
        }
        Ok(())
    }

    pub fn set_entry_point(
        &mut self,
        index: u32,
        entry: Option<Given<abi::EntryPoint>>,
    ) -> Result<()> {
        let entry = entry.map(|record| {
            let stage = ExecutionModel::from_u32(record.stage)
                .ok_or_else(|| misuse("gave a stage that SPIR-V does not have"))?;
            let mut entry = EntryPoint::new(
                stage,
                self.function(record.function)?,
                given(record.text(|r| r.name)?)?,
            );
            entry.interface = self.values(record.list(|r| r.variables)?)?.into_vec();
            Ok::<_, Error>(entry)
        });
        let entry = entry.transpose()?;
        self.begin_edit(Risk::Unproved)?;
        set_nth(&mut self.m.entry_points, index, entry)
    }

    pub fn set_mode(&mut self, index: u32, mode: Option<Given<abi::Annotation>>) -> Result<()> {
        let mode = mode.map(|record| {
            let operands = self.values(record.list(|r| r.operands)?)?.into_vec();
            Ok::<_, Error>(ExecutionMode {
                function: self.function(record.subject)?,
                mode: Code::from_word(record.kind),
                operands,
            })
        });
        let mode = mode.transpose()?;
        self.begin_edit(Risk::Unproved)?;
        set_nth(&mut self.m.header.modes, index, mode)
    }
}
