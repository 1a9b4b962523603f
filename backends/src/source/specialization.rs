//! Specialization constants. WGSL has them as overrides. For the other languages each is a constant
//! with a [marked](super::markers) name, whose declaration is then rewritten.

use super::{NOWHERE, SourceLanguage, Writer, lacks, markers};
use naga::{Expression, Handle};
use planish_ir::spirv::Decoration;
use planish_ir::{Error, HashMap, HashSet, Op, Result, Value};

#[derive(Clone, Copy)]
pub enum Constant {
    Override(Handle<naga::Override>),
    Marked(Handle<naga::Constant>),
}

impl Constant {
    pub fn expression(self) -> Expression {
        match self {
            Constant::Override(handle) => Expression::Override(handle),
            Constant::Marked(handle) => Expression::Constant(handle),
        }
    }
}

/// Each id, with the first declaration that has it.
pub type Constants = HashMap<u32, (Value, Constant)>;

impl Writer<'_> {
    pub fn specialization(&mut self, constant: Value) -> Result<()> {
        let m = self.m;
        let Some(id) = m.decoration_word(constant, Decoration::SpecId) else { return Ok(()) };
        if let Some(&(first, _)) = self.constants.get(&id) {
            return if m.args(first) == m.args(constant) {
                Ok(())
            } else {
                Err(self.lacks_specialization(constant, "with two types or two defaults"))
            };
        }
        let name = self.name(constant);
        let ty = self.ty(m.ty(constant))?;
        let init = self.module_constant(self.default_of(constant))?;
        let shown = name.clone().unwrap_or(id.to_string());
        let short_id = u16::try_from(id)
            .map_err(|_| self.lacks_specialization(constant, "whose id is above 65,535"));
        let made = match self.language {
            SourceLanguage::Wgsl => {
                if m.shape(m.ty(constant)).is_some_and(|shape| shape.scalar.width == 64) {
                    return Err(self.lacks_specialization(constant, "of 64 bits"));
                }
                let name = name.or(Some(format!("constant{id}")));
                let made = naga::Override { name, id: Some(short_id?), ty, init: Some(init) };
                Constant::Override(self.out.overrides.append(made, NOWHERE))
            }
            language => {
                if language == SourceLanguage::Msl {
                    short_id?;
                } else {
                    self.warnings.push(format!(
                        "the specialization constant `{shown}` is fixed at its default, unless the source is compiled to SPIR-V"
                    ));
                }
                let made = naga::Constant {
                    name: Some(markers::constant_name(id, name.as_deref())),
                    ty,
                    init,
                };
                Constant::Marked(self.out.constants.append(made, NOWHERE))
            }
        };
        self.constants.insert(id, (constant, made));
        Ok(())
    }

    /// The declaration of a value that is just one specialization constant, such as a side of the
    /// workgroup's size.
    pub fn constant_behind(&self, value: Value) -> Option<(u32, Constant)> {
        let m = self.m;
        match (m.op(value), m.args(value)) {
            (Op::Spec, _) => {
                let id = m.decoration_word(value, Decoration::SpecId)?;
                Some((id, self.constants.get(&id)?.1))
            }
            (Op::SpecOp, &[_, whole, index])
                if m.op(whole) == Op::SpecComposite && m.op(index) == Op::Literal =>
            {
                self.constant_behind(*m.args(whole).get(m.word(index) as usize)?)
            }
            _ => None,
        }
    }

    /// The error for a use of specialization constants that the language has no way to say.
    pub fn lacks_specialization(&self, value: Value, role: &str) -> Error {
        let m = self.m;
        let mut pending = vec![value];
        let mut seen = HashSet::default();
        let mut flags = Vec::new();
        while let Some(value) = pending.pop() {
            if !seen.insert(value) {
                continue;
            }
            pending.extend(m.args(value));
            if let Some(id) = m.decoration_word(value, Decoration::SpecId) {
                flags.push((id, format!("--spec {id}=VALUE")));
            }
        }
        flags.sort();
        flags.dedup();
        let flags: Vec<String> = flags.into_iter().map(|(_, flag)| flag).collect();
        lacks(format_args!("a specialization constant {role}"))
            .with_help(format!("fix it with {}", flags.join(" ")))
    }
}
