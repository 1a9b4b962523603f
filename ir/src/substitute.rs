//! Replaces declarations by constants, and types by equal ones, everywhere:
//! in code, in types, in modes and in decorations.

use crate::{HashMap, Module, Op, Table, Type, Value, Values};

impl Module {
    /// Makes each value of `constants` stand for its key, which is a declaration of the module, and
    /// removes those declarations. Array types that become equal become one type.
    pub fn substitute_constants(&mut self, constants: &HashMap<Value, Value>) {
        self.resolve_aliases();
        for (&old, &new) in constants {
            self.replace(old, new);
        }
        self.retain_globals(|global| !constants.contains_key(&global));
        if self.types.named_values().any(|value| constants.contains_key(&value)) {
            self.merge_types(Table::default());
        } else {
            self.resolve_aliases_everywhere();
        }
    }

    /// Makes each struct that has an entry in `merged` give way to that earlier, equal one.
    #[doc(hidden)]
    pub fn merge_types(&mut self, merged: Table<Type, Option<Type>>) {
        for ty in self.all_types().filter(|&ty| merged[ty].is_some()) {
            self.metadata.forget_struct(ty, self.members(ty).len() as u32);
        }
        let merged = self.resolve_array_lengths(merged);
        for value in (0..self.value_count()).map(Value::at) {
            self.follow_merged_type(value, &merged);
        }
        self.resolve_aliases_everywhere();
    }

    fn resolve_aliases_everywhere(&mut self) {
        self.resolve_aliases();
        let aliases = &self.aliases;
        let follow = |operand: &mut Value| {
            while let Some(next) = aliases[*operand] {
                *operand = next;
            }
        };
        self.types.opaque_operands_mut().for_each(follow);
        self.metadata.decoration_operands_mut().for_each(follow);
        self.header.modes.iter_mut().flat_map(|mode| &mut mode.operands).for_each(follow);
    }

    /// An interned value cannot change in place, so another stands for it.
    fn follow_merged_type(&mut self, value: Value, merged: &Table<Type, Option<Type>>) {
        let old = self.ty(value);
        let op = self.op(value);
        let ty = merged[old].unwrap_or(old);
        let new = match op {
            Op::Composite => {
                let parts: Values =
                    self.args(value).iter().map(|&part| self.resolve(part)).collect();
                self.composite(ty, &parts)
            }
            _ if ty == old => return,
            Op::Null => self.null(ty),
            Op::Undef => self.undef(ty),
            Op::TypeRef => self.type_ref(ty),
            _ => return self.set_type(value, ty),
        };
        if self.resolve(value) == value {
            self.replace(value, new);
        }
    }
}
