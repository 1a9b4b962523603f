//! The edits that stand for many: a buffer, a built-in, a branch, a helper function and a plugin's op.

use super::Session;
use super::proofs::Risk;
use crate::boundary::Given;
use crate::errors::{given, misuse};
use planish_abi::{self as abi, Handle};
use planish_ir::spirv::BuiltIn;
use planish_ir::{
    BufferKind, Builder, Cloner, Error, ErrorKind, Function, Intrinsic, Library, Linker, Op, Props,
    Result, Type, Value,
};

fn refused(error: Error) -> Error {
    error.within(ErrorKind::Plugin, "it asked for what cannot be")
}

impl Session<'_> {
    /// Builds before `anchor`, on its source line.
    fn build<T>(&mut self, anchor: Value, build: impl FnOnce(&mut Builder) -> T) -> Result<T> {
        self.begin_edit(Risk::Unproved)?;
        let previous = self.m.before(anchor);
        let built = build(&mut Builder::before(&mut self.m, anchor));
        self.note_insertion(previous, anchor);
        Ok(built)
    }

    pub fn add_buffer(&mut self, buffer: Option<Given<abi::Buffer>>) -> Result<Handle> {
        let buffer = given(buffer)?;
        let kind = match buffer.kind {
            abi::BUFFER_STORAGE => BufferKind::Storage,
            abi::BUFFER_READ_ONLY => BufferKind::ReadOnly,
            abi::BUFFER_UNIFORM => BufferKind::Uniform,
            other => return Err(misuse(format!("gave {other}, which is no kind of buffer"))),
        };
        let members = buffer.list(|it| it.members)?.iter().map(|&member| self.ty(member));
        let members = members.collect::<Result<Vec<Type>>>()?;
        let binding = match buffer.binding {
            abi::NEXT_BINDING => self.m.next_binding(buffer.set),
            binding => binding,
        };
        self.begin_edit(Risk::Unproved)?;
        let variable = self.m.add_buffer(kind, (buffer.set, binding), &members).map_err(refused)?;
        if let Some(name) = buffer.text(|it| it.name)? {
            self.m.set_name(variable, name.as_bytes());
        }
        Ok(self.handle(variable))
    }

    pub fn load_built_in(&mut self, anchor: Handle, built_in: u32) -> Result<Handle> {
        let anchor = self.anchor(anchor)?;
        let built_in = BuiltIn::from_u32(built_in)
            .ok_or_else(|| misuse("gave a built-in that SPIR-V lacks"))?;
        let value = self.build(anchor, |b| b.load_built_in(built_in))?.map_err(refused)?;
        Ok(self.handle(value))
    }

    pub fn insert_if(&mut self, anchor: Handle, condition: Handle) -> Result<Handle> {
        let anchor = self.anchor(anchor)?;
        let condition = self.value(condition)?;
        let end = self.build(anchor, |b| empty_if(b, condition).1)?;
        Ok(self.handle(end))
    }

    pub fn make_conditional(
        &mut self,
        inst: Handle,
        condition: Handle,
        otherwise: Handle,
    ) -> Result<Handle> {
        let inst = self.instruction(inst)?;
        let condition = self.value(condition)?;
        let ty = self.m.ty(inst);
        if self.m.op(inst).is(Props::CONSTRUCT | Props::TERMINATOR) {
            return Err(misuse("gave control flow, which cannot be made conditional"));
        }
        let otherwise = if ty == Type::VOID { None } else { Some(self.value(otherwise)?) };
        let result = self.build(inst, |b| {
            let (branch, end) = empty_if(b, condition);
            let m = &mut *b.module;
            let copy = Cloner::default().copy(m, inst, end);
            let view = m.as_if(branch)?;
            m.append_args(m.last(view.otherwise)?, &[otherwise?]);
            m.append_args(end, &[copy]);
            Some(m.add_param_like(m.merge(branch), inst))
        })?;
        match result {
            Some(result) => self.forward(inst, result),
            None => self.m.remove(inst),
        }
        Ok(result.map_or(0, |result| self.handle(result)))
    }

    pub fn insert_intrinsic(
        &mut self,
        anchor: Handle,
        name: Option<&str>,
        operands: &[Handle],
    ) -> Result<Handle> {
        let name = given(name)?;
        let intrinsic = Intrinsic::find(name.as_bytes())
            .ok_or_else(|| misuse(format!("gave `{name}`, which is no op of any plugin")))?;
        let name = self.m.string(Op::Text, name.as_bytes());
        let operands = [&[self.handle(name)], operands].concat();
        self.insert(anchor, self.ops.number(intrinsic.op()), 0, &operands)
    }

    pub fn clone_function(&mut self, function: Handle) -> Result<Handle> {
        let function = self.function(function)?;
        self.begin_edit(Risk::Unproved)?;
        let known = self.m.functions().len();
        let copy = self.m.clone_function(function);
        self.note_functions(known);
        Ok(self.handle(copy.value()))
    }

    /// Takes in the functions after the first `known`.
    fn note_functions(&mut self, known: usize) {
        if let Some(index) = &mut self.index {
            for &function in &self.m.functions()[known..] {
                index.add_block(&self.m, self.m.body(function));
            }
        }
    }

    /// The place among `linkers` of one of the plugin's libraries.
    fn linker(&mut self, library: Option<&str>) -> Result<usize> {
        let name = given(library)?;
        if let Some(known) = self.linkers.iter().position(|(known, _)| known == name) {
            return Ok(known);
        }
        let mut libraries = self.plugin.libraries.get().into_iter().flatten();
        let library = libraries.find(|library| library.name() == name);
        let library =
            library.ok_or_else(|| misuse(format!("has registered no library `{name}`")))?;
        self.linkers.push((name.into(), Linker::new(library.module(self.m.header.version)?)));
        Ok(self.linkers.len() - 1)
    }

    fn link_overload(&mut self, linker: usize, overload: Function) -> Result<Function> {
        self.begin_edit(Risk::Unproved)?;
        let known = self.m.functions().len();
        let function = self.linkers[linker].1.link(&mut self.m, overload);
        self.note_functions(known);
        Ok(function)
    }

    pub fn link(&mut self, library: Option<&str>, name: Option<&str>) -> Result<Handle> {
        let linker = self.linker(library)?;
        let name = given(name)?;
        match self.linkers[linker].1.overloads(name)[..] {
            [only] => {
                let function = self.link_overload(linker, only)?;
                Ok(self.handle(function.value()))
            }
            [] => Err(misuse(format!("has no function `{name}` in that library"))),
            _ => Err(misuse(format!(
                "has several functions `{name}`, of which `call_helper` picks one"
            ))),
        }
    }

    pub fn call_helper(
        &mut self,
        anchor: Handle,
        library: Option<&str>,
        name: Option<&str>,
        arguments: &[Handle],
    ) -> Result<Handle> {
        let anchor = self.anchor(anchor)?;
        let arguments = self.values(arguments)?;
        let linker = self.linker(library)?;
        let name = given(name)?;
        let types: Vec<Type> = arguments.iter().map(|&argument| self.m.ty(argument)).collect();
        let overload = self.linkers[linker].1.overload_for(name, &self.m, &types, None);
        let overload = overload.ok_or_else(|| {
            misuse(format!("has no function `{name}` in that library that takes these arguments"))
        })?;
        let function = self.link_overload(linker, overload)?;
        let call = self.build(anchor, |b| b.adapted_call(function, &arguments))?;
        Ok(self.handle(call))
    }
}

/// An `if` whose arms only leave it, and the exit of the arm that runs when `condition` holds.
fn empty_if(b: &mut Builder, condition: Value) -> (Value, Value) {
    let (branch, arms) = b.if_else(condition);
    let location = b.module.location(branch);
    let [end, _] =
        arms.map(|arm| Builder::at_end(b.module, arm).with_location(location).exit(branch, &[]));
    (branch, end)
}
