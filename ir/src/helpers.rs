//! Links helper functions from a library, and calls them with values.
//!
//! A source language decides for itself how a function takes its parameters: glslang passes each
//! through a variable. So a call here adapts what it is given, and inlining later removes the rest.

use crate::link::Copies;
use crate::{Builder, Cloner, Function, Module, Op, Shape, Type, Value, Values};
use rspirv::spirv::{Decoration, StorageClass};
use std::sync::Arc;

/// Copies functions of one library into one module, each once. They share the library's variables.
/// Their capabilities are [worked out](Module::declare_features) afresh.
pub struct Linker {
    library: Arc<Module>,
    copies: Copies,
}

impl Linker {
    /// The aliases of `library` are resolved.
    pub fn new(library: Arc<Module>) -> Self {
        Linker { library, copies: Copies::default() }
    }

    /// The module that it copies from.
    pub fn library(&self) -> &Module {
        &self.library
    }

    /// The functions of the library that have a body and this name.
    pub fn overloads(&self, name: &str) -> Vec<Function> {
        let library = &self.library;
        let has_name = |&function: &Function| {
            let linkage = library.decorations(function).iter();
            let exported = linkage.filter(|it| it.kind == Decoration::LinkageAttributes);
            let mut exported_names = exported.filter_map(|it| it.operands.first());
            library.function_name(function).as_deref() == Some(name)
                || exported_names.any(|&text| library.bytes(text) == name.as_bytes())
        };
        let defined =
            library.functions().iter().filter(|&&it| library.first(library.body(it)).is_some());
        defined.copied().filter(has_name).collect()
    }

    /// The overload that a [call](Builder::adapted_call) with these values of `m` fits best.
    pub fn overload_for(
        &self,
        name: &str,
        m: &Module,
        arguments: &[Type],
        result: Option<Type>,
    ) -> Option<Function> {
        let library = &*self.library;
        let misfit = |function: Function| {
            let params = library.params(library.body(function));
            if params.len() != arguments.len() {
                return None;
            }
            let mut casts = 0;
            for (&param, &argument) in params.iter().zip(arguments) {
                casts += casts_between(library, passed_type(library, param), m, argument)?;
            }
            if let Some(result) = result {
                casts += casts_between(library, library.ty(function.value()), m, result)?;
            }
            Some(casts)
        };
        let fitting = self.overloads(name).into_iter().filter_map(|it| Some((misfit(it)?, it)));
        fitting.min().map(|(_, function)| function)
    }

    /// The copy in `m` of a function of the library, with all that it uses.
    pub fn link(&mut self, m: &mut Module, function: Function) -> Function {
        let library = &*self.library;
        if let Some(copy) = self.copies.values.get(&function.value()) {
            return Function(*copy);
        }
        // An entry point may have only one variable for each built-in.
        for &theirs in library.globals() {
            if let Some(built_in) = library.built_in(theirs)
                && let Some(own) = m.built_in_input(built_in)
                && m.shape(m.pointee_of(own)) == library.shape(library.pointee_of(theirs))
            {
                self.copies.values.entry(theirs).or_insert(own);
            }
        }
        let known = m.functions().len();
        let copy = self.copies.import(m, library, function);
        let all_linked = m.functions()[known..].to_vec();
        for linked in all_linked {
            if m.first(m.body(linked)).is_some() {
                m.undecorate(linked, Decoration::LinkageAttributes);
            }
        }
        m.mark_features_stale();
        copy
    }

    /// Whether a value is its copy of something.
    pub fn has_made(&self, value: Value) -> bool {
        self.copies.values.values().any(|&copy| copy == value)
    }

    /// Forgets what it has copied, since some of that may have been removed.
    pub fn forget(&mut self) {
        self.copies = Copies::default();
    }
}

/// The type of the value that a parameter stands for.
fn passed_type(m: &Module, param: Value) -> Type {
    match m.pointee(m.ty(param)) {
        Some((StorageClass::Function, held)) => held,
        _ => m.ty(param),
    }
}

/// Whether a bitcast joins two shapes: they differ in sign, or one is a pair that holds the other.
fn is_cast(helpers: Shape, own: Shape) -> bool {
    let is_integer = helpers.scalar.is_int() && helpers.columns == 1;
    let differs_in_sign =
        own.scalar.is_int() && (own.scalar.width, own.rows) == (helpers.scalar.width, helpers.rows);
    let is_pair =
        (helpers.scalar.width, helpers.rows, own.scalar.width, own.lanes()) == (32, 2, 64, 1);
    is_integer && (differs_in_sign || is_pair)
}

/// How many casts lie between a type of a library and one of `m`, if they fit at all. Types that are
/// no numbers are left to the verifier.
fn casts_between(library: &Module, theirs: Type, m: &Module, own: Type) -> Option<u32> {
    let own = m.pointee(own).map_or(own, |(_, held)| held);
    let theirs = library.pointee(theirs).map_or(theirs, |(_, held)| held);
    match (library.shape(theirs), m.shape(own)) {
        (Some(theirs), Some(own)) if theirs == own => Some(0),
        (Some(theirs), Some(own)) => is_cast(theirs, own).then_some(1),
        (None, None) => ((theirs == Type::VOID) == (own == Type::VOID)).then_some(0),
        _ => None,
    }
}

impl Builder<'_> {
    /// Calls `function`. A value goes through a new variable where the parameter is a pointer to it.
    /// It is cast where the two differ in sign, or where it has 64 bits and the parameter is a pair
    /// of 32-bit integers.
    pub fn adapted_call(&mut self, function: Function, arguments: &[Value]) -> Value {
        let params = self.module.copy_params(self.module.body(function));
        let mut operands = Values::from_slice(&[function.value()]);
        for (index, &argument) in arguments.iter().enumerate() {
            operands.push(match params.get(index) {
                Some(&param) if self.module.class_of(argument).is_none() => {
                    self.adapted(argument, param)
                }
                _ => argument,
            });
        }
        match self.module.ty(function.value()) {
            Type::VOID => self.effect(Op::Call, &operands),
            returns => self.inst(Op::Call, returns, &operands),
        }
    }

    fn adapted(&mut self, mut value: Value, param: Value) -> Value {
        let m = &*self.module;
        let wanted = passed_type(m, param);
        let is_pointer = wanted != m.ty(param);
        let shapes = m.shape(wanted).zip(m.shape(m.ty(value)));
        if wanted != m.ty(value) && shapes.is_some_and(|(wanted, own)| is_cast(wanted, own)) {
            value = self.inst(Op::Bitcast, wanted, &[value]);
        }
        if !is_pointer || wanted != self.module.ty(value) {
            return value;
        }
        let variable = self.var(wanted, None);
        self.effect(Op::Store, &[variable, value]);
        variable
    }
}

impl Module {
    /// A new function with the name, the parameters and the code of `function`. It is not exported.
    pub fn clone_function(&mut self, function: Function) -> Function {
        let copy = self.add_function(self.ty(function.value()), &[]);
        let [body, new_body] = [function, copy].map(|function| self.body(function));
        let mut cloner = Cloner::default();
        cloner.map_block(self, body, new_body);
        cloner.copy_block(self, body, new_body.value());
        for param in self.copy_params(body) {
            self.copy_metadata(param, cloner.get(param));
        }
        self.copy_metadata(function.value(), copy.value());
        self.undecorate(copy, Decoration::LinkageAttributes);
        self.add_flags(copy.value(), self.flags(function.value()));
        self.set_location(copy.value(), self.location(function.value()));
        copy
    }
}
