//! Functions and their control flow. The parameters of a block are variables: a jump stores them, and
//! its target loads them.

use super::values::{Expr, Held};
use super::{NOWHERE, SourceLanguage, Writer, lacks, markers, span_of, survey};
use naga::{AddressSpace, Expression, Handle, Statement, SwitchCase, SwitchValue};
use planish_ir::spirv::Decoration;
use planish_ir::{Block, Function, Op, Props, Result, Type, Value};
use planish_spirv::internals::{is_flat, side_exit};

impl Writer<'_> {
    /// The block of the statements that `work` says.
    pub fn nested(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<naga::Block> {
        let outer = std::mem::take(&mut self.body.block);
        work(self)?;
        Ok(std::mem::replace(&mut self.body.block, outer))
    }

    /// The function of a body, after `start` has given it its arguments and its result.
    pub fn with_body(
        &mut self,
        function: Function,
        start: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<naga::Function> {
        let (outer, body) = (std::mem::take(&mut self.body), self.m.body(function));
        self.m.first(body).ok_or_else(|| lacks("a function with no body"))?;
        start(self)?;
        self.block(body)?;
        let made = std::mem::replace(&mut self.body, outer);
        Ok(naga::Function {
            name: self.m.function_name(function).map(|name| markers::unmarked(&name)),
            body: made.block,
            ..made.function
        })
    }

    pub fn argument(
        &mut self,
        name: Option<String>,
        ty: Handle<naga::Type>,
        binding: Option<naga::Binding>,
    ) -> Expr {
        self.body.function.arguments.push(naga::FunctionArgument { name, ty, binding });
        self.add(Expression::FunctionArgument(self.body.function.arguments.len() as u32 - 1))
    }

    /// A function is written when it is first called, and so before its callers.
    pub fn function(&mut self, function: Function) -> Result<Handle<naga::Function>> {
        if let Some(&known) = self.functions.get(&function) {
            return Ok(known);
        }
        let (m, returns) = (self.m, self.m.ty(function.value()));
        let made = self.with_body(function, |this| {
            let result = (returns != Type::VOID).then(|| this.ty(returns)).transpose()?;
            this.body.function.result = result.map(|ty| naga::FunctionResult { ty, binding: None });
            m.params(m.body(function)).iter().try_for_each(|&param| this.parameter(param))
        })?;
        Ok(*self.functions.entry(function).or_insert(self.out.functions.append(made, NOWHERE)))
    }

    fn parameter(&mut self, param: Value) -> Result<()> {
        let (name, is_pointer) = (self.name(param), self.m.pointee(self.m.ty(param)).is_some());
        let (ty, space) = if is_pointer {
            (self.m.pointee_of(param), Some(self.space(param)?))
        } else {
            (self.m.ty(param), None)
        };
        let held = match space {
            Some(space) if space != AddressSpace::Handle => {
                let ty = self
                    .ty(ty)
                    .map(|base| self.add_type(None, naga::TypeInner::Pointer { base, space }))?;
                Held::pointer(self.argument(name, ty, None))
            }
            _ if self.m.is_plain(ty) => {
                Held::Value(self.ty(ty).map(|ty| self.argument(name, ty, None))?)
            }
            _ => Held::Handles(
                self.handle_types(param, ty)?
                    .into_iter()
                    .map(|ty| self.argument(name.clone(), ty, None))
                    .collect(),
            ),
        };
        self.body.values.insert(param, held);
        Ok(())
    }

    pub fn call(&mut self, call: Value, args: &[Value]) -> Result<Option<Expr>> {
        let (function, mut arguments) = (self.function(self.m.callee(call))?, Vec::new());
        for &arg in &args[1..] {
            match self.held(arg)? {
                Held::Value(expr) | Held::Pointer(super::memory::Pointer { expr, .. }) => {
                    arguments.push(expr)
                }
                Held::Handles(handles) => {
                    self.require_unqualified(arg)?;
                    arguments.extend(handles)
                }
            }
        }
        let result =
            (self.m.ty(call) != Type::VOID).then(|| self.add(Expression::CallResult(function)));
        self.say(Statement::Call { function, arguments, result });
        Ok(result)
    }

    /// naga gives a parameter none of an image's qualifiers. GLSL forbids losing them, and HLSL would
    /// lose coherence.
    fn require_unqualified(&self, handle: Value) -> Result<()> {
        let (m, variable) = (self.m, survey::root(self.m, handle));
        let coherence = self.survey.coherence(m, variable);
        let is_restricted = [Decoration::NonWritable, Decoration::NonReadable]
            .into_iter()
            .any(|kind| m.has_decoration(variable, kind));
        let is_lost = match self.language {
            SourceLanguage::Glsl => {
                is_restricted || coherence.in_workgroup || coherence.is_volatile
            }
            _ => coherence.in_device,
        };
        match is_lost {
            true => Err(lacks("an image with memory qualifiers that is passed to a function")
                .with_help("add the pass `inline`")),
            false => Ok(()),
        }
    }

    fn slot(&mut self, param: Value) -> Result<Expr> {
        if let Some(&slot) = self.body.slots.get(&param) {
            return Ok(slot);
        }
        let slot = self.ty(self.m.ty(param)).map(|ty| self.local(self.name(param), ty, None))?;
        Ok(*self.body.slots.entry(param).or_insert(slot))
    }

    fn store_params(&mut self, edge: Value, target: Block) -> Result<()> {
        let m = self.m;
        for (&param, &arg) in m
            .params(target)
            .iter()
            .zip(m.edge_args(edge))
            .filter(|&(param, arg)| param != arg && m.op(*arg) != Op::Undef)
        {
            let (pointer, value) = (self.slot(param)?, self.value(arg)?);
            self.say(Statement::Store { pointer, value });
        }
        Ok(())
    }

    fn load_params(&mut self, block: Block) -> Result<()> {
        for &param in self.m.params(block) {
            let value = self.slot(param).map(|pointer| self.add(Expression::Load { pointer }))?;
            self.body.values.insert(param, Held::Value(value));
        }
        Ok(())
    }

    fn block(&mut self, block: Block) -> Result<()> {
        let m = self.m;
        m.insts(block).try_for_each(|inst| {
            self.statement(inst).map_err(|error| {
                if error.origin().is_some() { error } else { m.blame(inst, error) }
            })
        })
    }

    fn statement(&mut self, inst: Value) -> Result<()> {
        let (m, op) = (self.m, self.m.op(inst));
        self.place = span_of(inst);
        match op {
            _ if op.is(Props::CONSTRUCT) => return self.construct(inst),
            _ if op.is(Props::JUMP) => {
                let (target, owner) = (m.target(inst), m.owner(m.target(inst)));
                self.store_params(inst, target)?;
                let is_last = m.blocks(owner).iter().any(|&block| m.last(block) == Some(inst));
                match op {
                    Op::Continue if !is_last => self.say(Statement::Continue),
                    Op::Exit if !is_last || m.op(owner) == Op::Loop => self.say(Statement::Break),
                    _ => {}
                }
            }
            Op::Demote => self.demote(inst),
            Op::Return | Op::Unreachable | Op::Kill | Op::Terminate => {
                // In WGSL and HLSL, control goes on after a `discard`.
                if matches!(op, Op::Kill | Op::Terminate) {
                    self.say(Statement::Kill);
                }
                let value = match (
                    m.args(inst),
                    self.body.function.result.as_ref().map(|result| result.ty),
                ) {
                    (&[value], _) => Some(self.value(value)?),
                    (_, Some(ty)) if op == Op::Return => Some(self.outputs(ty)?),
                    (_, ty) => ty.map(|ty| self.add(Expression::ZeroValue(ty))),
                };
                self.say(Statement::Return { value });
            }
            _ => return self.instruction(inst),
        }
        Ok(())
    }

    fn construct(&mut self, inst: Value) -> Result<()> {
        let (m, blocks) = (self.m, self.m.blocks(inst));
        let statement = match m.op(inst) {
            Op::If => {
                let condition = self.value(m.arg(inst, 0))?;
                let (accept, reject) = (
                    self.nested(|this| this.block(blocks[0]))?,
                    self.nested(|this| this.block(blocks[1]))?,
                );
                match accept.is_empty() {
                    true => Statement::If {
                        condition: self.not(condition),
                        accept: reject,
                        reject: accept,
                    },
                    false => Statement::If { condition, accept, reject },
                }
            }
            Op::Loop => self.repeat(inst, blocks[0], blocks[1])?,
            _ if is_flat(m, inst) => {
                return self.block(blocks[0]).and_then(|()| self.load_params(m.merge(inst)));
            }
            _ => self.switch(inst)?,
        };
        self.say(statement);
        self.load_params(m.merge(inst))
    }

    /// A scope is a switch that has only its default.
    fn switch(&mut self, inst: Value) -> Result<Statement> {
        let (m, args, mut cases) = (self.m, self.m.args(inst), Vec::new());
        let selector = match m.op(inst) {
            Op::Scope => self.add(Expression::Literal(naga::Literal::I32(0))),
            _ if self.shape(args[0])?.scalar.width != 32 => {
                return Err(lacks("a switch on an integer that is not of 32 bits"));
            }
            _ => self.value(args[0])?,
        };
        let listed = &args[usize::from(m.op(inst) == Op::Switch)..];
        for (case, block) in
            listed.split_inclusive(|&arg| m.op(arg) == Op::Block).zip(m.blocks(inst))
        {
            let label = |bits: u64| {
                if m.ty(args[0]) == Type::I32 {
                    SwitchValue::I32(bits as i32)
                } else {
                    SwitchValue::U32(bits as u32)
                }
            };
            let mut values: Vec<SwitchValue> =
                case.iter().filter_map(|&constant| m.bits(constant)).map(label).collect();
            let value = values.pop().unwrap_or(SwitchValue::Default);
            cases.extend(values.into_iter().map(|value| SwitchCase {
                value,
                body: Default::default(),
                fall_through: true,
            }));
            cases.push(SwitchCase {
                value,
                body: self.nested(|this| this.block(block))?,
                fall_through: false,
            });
        }
        cases.rotate_left(1);
        Ok(Statement::Switch { selector, cases })
    }

    /// The continuing block is straight, but for one test just before its end.
    fn repeat(&mut self, inst: Value, first: Block, second: Block) -> Result<Statement> {
        let (m, mut break_if) = (self.m, None);
        self.store_params(inst, first)?;
        self.body.open_loops += 1;
        let body = self.nested(|this| this.load_params(first).and_then(|()| this.block(first)))?;
        let continuing = self.nested(|this| {
            // Some languages put this block first, where what the body has loaded is not in scope.
            this.load_params(first).and_then(|()| this.load_params(second))?;
            m.insts(second).try_for_each(|inner| match side_exit(m, inner) {
                Some((exit, when)) => {
                    let condition = this.value(m.arg(inner, 0))?;
                    break_if = Some(if when { condition } else { this.not(condition) });
                    this.store_params(exit, m.merge(inst))
                }
                None => this.statement(inner),
            })
        })?;
        self.body.open_loops -= 1;
        Ok(Statement::Loop { body, continuing, break_if })
    }
}
