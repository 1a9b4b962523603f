//! Reads the functions of IR text.

use super::lexer::{Kind, Token};
use super::parser::Parser;
use crate::signature::Signature;
use crate::{Block, Op, Props, Result, Type, Value, limits};

/// What stands before the `=` of a line: each value, and whether its type was written.
type Results<'t> = Vec<(Token<'t>, Value, Option<Type>)>;

impl<'t> Parser<'t> {
    pub fn function(&mut self) -> Result<()> {
        let label = self.peek();
        let function = self.function_label()?;
        let body = self.module.body(function);
        self.name_from_label(label, function);
        self.params(body, None)?;
        if self.eat("->") {
            let returns = self.ty()?;
            self.module.set_type(function.value(), returns);
        }
        self.attributes(function)?;
        self.block(body)?;
        self.locals.clear();
        if let Some(tag) =
            self.awaited.values().map(|&(_, tag)| tag).min_by_key(|tag| tag.span().start)
        {
            return Err(self.error(tag, format!("no `into<{}>` follows this", tag.text)));
        }
        Ok(())
    }

    fn define(&mut self, label: Token<'t>, value: Value) -> Result<()> {
        if self.globals.contains_key(label.text) || self.locals.insert(label.text, value).is_some()
        {
            return Err(self.defined_twice(label));
        }
        Ok(())
    }

    /// `%label: type @attributes`, as a parameter that is in no block yet.
    fn binding(&mut self) -> Result<(Token<'t>, Value, Option<Type>)> {
        let label = self.take(Kind::Value, "a value's label")?;
        let written = if self.eat(":") { Some(self.ty()?) } else { None };
        let value = self.module.create(Op::Param, written.unwrap_or(Type::VOID), &[]);
        self.name_from_label(label, value);
        self.attributes(value)?;
        Ok((label, value, written))
    }

    fn set_params(&mut self, block: Block, bindings: &Results<'t>) -> Result<()> {
        if let Some(&(label, ..)) = bindings.iter().find(|b| self.module.ty(b.1) == Type::VOID) {
            return Err(self.error(label, format!("write a type, as in `{}: f32`", label.text)));
        }
        self.module.set_params(block, &bindings.iter().map(|b| b.1).collect::<Vec<_>>());
        bindings.iter().try_for_each(|&(label, value, _)| self.define(label, value))
    }

    /// The parameters of a block, if brackets follow. Those of a loop's body have `first` values.
    fn params(&mut self, block: Block, mut first: Option<&mut Vec<Value>>) -> Result<()> {
        let mut bindings = Results::new();
        if self.eat("(") && !self.eat(")") {
            while bindings.is_empty() || self.eat(",") {
                let (label, param, written) = self.binding()?;
                if let Some(first) = &mut first {
                    self.expect("=")?;
                    let value = self.operand()?;
                    self.module.set_type(param, written.unwrap_or(self.module.ty(value)));
                    first.push(value);
                }
                bindings.push((label, param, written));
            }
            self.expect(")")?;
        }
        self.set_params(block, &bindings)
    }

    fn block(&mut self, block: Block) -> Result<()> {
        self.expect("{")?;
        self.eat("\n");
        while !self.eat("}") {
            self.instruction(block)?;
            if self.peek().text != "}" {
                self.end_line()?;
            }
        }
        Ok(())
    }

    fn instruction(&mut self, block: Block) -> Result<()> {
        let mut results = Results::new();
        if self.peek().kind == Kind::Value {
            while results.is_empty() || self.eat(",") {
                results.push(self.binding()?);
            }
            self.expect("=")?;
        }
        let word = self.peek();
        let op = self.op()?;
        if matches!(op.signature(), Signature::Node | Signature::Declaration) {
            return Err(self.error(word, format!("`{}` is not an instruction", word.text)));
        }
        let tagged = op.is(Props::CONSTRUCT | Props::JUMP) && self.peek().text == "<";
        let tag =
            tagged.then(|| self.enclosed("<", |p| p.take(Kind::Word, "a tag"), ">")).transpose()?;
        if op.is(Props::CONSTRUCT) {
            let construct = self.construct(op, tag.map(|tag| tag.text))?;
            self.module.insert_before(block.value(), construct);
            return self.set_params(self.module.merge(construct), &results);
        }
        let mut args = self.operands()?;
        if op.is_intrinsic() && word.text != op.name() {
            args.insert(0, self.module.string(Op::Text, word.text.as_bytes()));
        }
        let inst = match results[..] {
            [] => self.module.create(op, Type::VOID, &args),
            [(label, inst, written)] if !op.is(Props::TERMINATOR) => {
                let ty = self.result_type(label, written, op, &args)?;
                self.module.set_op(inst, op);
                self.module.set_type(inst, ty);
                self.module.set_args(inst, &args);
                self.define(label, inst)?;
                inst
            }
            _ => return Err(self.error(word, format!("`{}` has too many results", word.text))),
        };
        if op == Op::Fall {
            let tag =
                tag.ok_or_else(|| self.error(word, "write the block, as in `fallthrough<b0>`"))?;
            let awaited = self.awaited.entry(tag.text);
            let &mut (target, _) = awaited.or_insert_with(|| (self.module.new_block(), tag));
            self.module.set_link(inst, target.value());
        } else if op.is(Props::JUMP) {
            let target = self.jump_target(op, word, tag)?;
            self.module.set_target(inst, target);
        }
        // A call is left to the verifier, since its function may come later in the text.
        if let (Err(rule), true) = (self.module.check_signature(inst), op != Op::Call) {
            return Err(self.error(word, format!("`{}` {rule}", word.text)));
        }
        self.module.insert_before(block.value(), inst);
        self.attributes(inst)
    }

    fn jump_target(&self, op: Op, word: Token, tag: Option<Token>) -> Result<Block> {
        let m = &self.module;
        let found = self.open.iter().rfind(|&&(construct, name)| {
            (op == Op::Exit || m.op(construct) == Op::Loop)
                && tag.is_none_or(|t| name == Some(t.text))
        });
        let Some(&(construct, _)) = found else {
            let message = format!("no construct around this `{}` can be its target", word.text);
            return Err(self.error(tag.unwrap_or(word), message));
        };
        Ok(match op {
            Op::Exit => m.merge(construct),
            _ => m.blocks(construct)[usize::from(op == Op::Continue)],
        })
    }

    fn construct(&mut self, op: Op, tag: Option<&'t str>) -> Result<Value> {
        if self.open.len() >= limits::NESTING {
            return Err(limits::too_deep());
        }
        let [first, second] = [self.module.new_block(), self.module.new_block()];
        let mut args = vec![first.value()];
        if matches!(op, Op::If | Op::Loop) {
            args.push(second.value());
        }
        match op {
            Op::If | Op::Switch => args.insert(0, self.operand()?),
            Op::Loop => self.params(first, Some(&mut args))?,
            _ => {}
        }
        let construct = self.module.new_construct(op, &args);
        self.attributes(construct)?;
        self.open.push((construct, tag));
        if op == Op::Switch {
            self.cases(construct, first)?;
        } else {
            self.block(first)?;
        }
        if op == Op::If {
            self.expect("else")?;
            self.block(second)?;
        } else if op == Op::Loop {
            self.expect("continuing")?;
            self.params(second, None)?;
            self.block(second)?;
        } else if op == Op::Cascade {
            self.later_blocks(construct)?;
        }
        self.open.pop();
        Ok(construct)
    }

    fn later_blocks(&mut self, cascade: Value) -> Result<()> {
        while self.eat("into") {
            let tag = self.enclosed("<", |p| p.take(Kind::Word, "a tag"), ">")?;
            let block = match self.awaited.remove(tag.text) {
                Some((block, _)) => block,
                None => self.module.new_block(),
            };
            self.module.append_args(cascade, &[block.value()]);
            self.module.set_link(block.value(), cascade);
            self.params(block, None)?;
            self.block(block)?;
        }
        Ok(())
    }

    fn cases(&mut self, switch: Value, default: Block) -> Result<()> {
        self.expect("{")?;
        while !self.eat("}") {
            if self.eat("default") {
                self.block(default)?;
            } else if !self.eat("\n") {
                self.expect("case")?;
                let mut case = self.operands()?;
                let block = self.module.new_block();
                case.push(block.value());
                self.module.append_args(switch, &case);
                self.module.set_link(block.value(), switch);
                self.block(block)?;
            }
        }
        Ok(())
    }
}
