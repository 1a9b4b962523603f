//! Functions and their control flow. The parameters of a block are variables: a jump stores them, and
//! its target loads them.

use super::body::{Expr, Pointer, Translated};
use super::refusal::lacks_op;
use super::{NOWHERE, SourceLanguage, Writer, lacks, markers, span_of};
use naga::{AddressSpace, Expression, Handle, Statement, SwitchCase, SwitchValue};
use planish_ir::spirv::Decoration;
use planish_ir::views::{Loop, Switch};
use planish_ir::{Block, Function, Op, Props, Result, Type, Value};
use planish_spirv::internals::{SideExit, is_flat, side_exit};

impl Writer<'_> {
    /// The block of the statements that `work` adds.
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
        let outer = std::mem::take(&mut self.body);
        let body = self.m.body(function);
        if self.m.first(body).is_none() {
            return Err(lacks("a function with no body"));
        }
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
        let m = self.m;
        let returns = self.m.ty(function.value());
        let made = self.with_body(function, |this| {
            if returns != Type::VOID {
                let ty = this.ty(returns)?;
                this.body.function.result = Some(naga::FunctionResult { ty, binding: None });
            }
            for &param in m.params(m.body(function)) {
                this.parameter(param)?;
            }
            Ok(())
        })?;
        let handle = self.out.functions.append(made, NOWHERE);
        self.functions.insert(function, handle);
        Ok(handle)
    }

    fn parameter(&mut self, param: Value) -> Result<()> {
        let m = self.m;
        let name = self.name(param);
        let (ty, space) = if m.class_of(param).is_some() {
            (m.pointee_of(param), Some(self.space(param)?))
        } else {
            (m.ty(param), None)
        };
        let translated = if let Some(space) = space
            && space != AddressSpace::Handle
        {
            let base = self.ty(ty)?;
            let ty = self.add_type(None, naga::TypeInner::Pointer { base, space });
            Translated::pointer(self.argument(name, ty, None))
        } else if m.is_plain(ty) {
            let ty = self.ty(ty)?;
            Translated::Value(self.argument(name, ty, None))
        } else {
            let types = self.handle_types(param, ty)?;
            Translated::Handles(
                types.into_iter().map(|ty| self.argument(name.clone(), ty, None)).collect(),
            )
        };
        self.body.values.insert(param, translated);
        Ok(())
    }

    pub fn call(&mut self, inst: Value) -> Result<Option<Expr>> {
        let Some(call) = self.m.as_call(inst) else { return Err(lacks_op(self.m, inst)) };
        let function = self.function(call.callee)?;
        let mut arguments = Vec::new();
        for &arg in call.arguments {
            match self.translated(arg)? {
                Translated::Value(expr) | Translated::Pointer(Pointer { expr, .. }) => {
                    arguments.push(expr)
                }
                Translated::Handles(handles) => {
                    self.require_unqualified(arg)?;
                    arguments.extend(handles)
                }
            }
        }
        let result =
            (self.m.ty(inst) != Type::VOID).then(|| self.add(Expression::CallResult(function)));
        self.push(Statement::Call { function, arguments, result });
        Ok(result)
    }

    /// naga gives a parameter none of an image's qualifiers. GLSL forbids losing them, and HLSL would
    /// lose coherence.
    fn require_unqualified(&self, handle: Value) -> Result<()> {
        let m = self.m;
        let variable = self.m.variable_behind(handle);
        let coherence = self.usage.coherence(m, variable);
        let is_restricted = [Decoration::NonWritable, Decoration::NonReadable]
            .into_iter()
            .any(|kind| m.has_decoration(variable, kind));
        let is_lost = match self.language {
            SourceLanguage::Glsl => {
                is_restricted || coherence.in_workgroup || coherence.is_volatile
            }
            _ => coherence.in_device,
        };
        if is_lost {
            Err(lacks("an image with memory qualifiers that is passed to a function")
                .with_help("add the pass `inline`"))
        } else {
            Ok(())
        }
    }

    fn slot(&mut self, param: Value) -> Result<Expr> {
        if let Some(&slot) = self.body.slots.get(&param) {
            return Ok(slot);
        }
        let ty = self.ty(self.m.ty(param))?;
        let slot = self.local(self.name(param), ty, None);
        self.body.slots.insert(param, slot);
        Ok(slot)
    }

    fn store_params(&mut self, edge: Value, target: Block) -> Result<()> {
        let m = self.m;
        for (&param, &arg) in m.params(target).iter().zip(m.edge_args(edge)) {
            if param != arg && m.op(arg) != Op::Undef {
                let pointer = self.slot(param)?;
                let value = self.value(arg)?;
                self.push(Statement::Store { pointer, value });
            }
        }
        Ok(())
    }

    fn load_params(&mut self, block: Block) -> Result<()> {
        for &param in self.m.params(block) {
            let pointer = self.slot(param)?;
            let value = self.add(Expression::Load { pointer });
            self.body.values.insert(param, Translated::Value(value));
        }
        Ok(())
    }

    fn block(&mut self, block: Block) -> Result<()> {
        let m = self.m;
        for inst in m.insts(block) {
            if let Err(error) = self.statement(inst) {
                return Err(if error.origin().is_some() { error } else { m.blame(inst, error) });
            }
        }
        Ok(())
    }

    fn statement(&mut self, inst: Value) -> Result<()> {
        let m = self.m;
        let op = self.m.op(inst);
        self.place = span_of(inst);
        match op {
            _ if op.is(Props::CONSTRUCT) => return self.construct(inst),
            _ if op.is(Props::JUMP) => {
                let target = m.target(inst);
                let owner = m.owner(m.target(inst));
                self.store_params(inst, target)?;
                let is_last = m.blocks(owner).iter().any(|&block| m.last(block) == Some(inst));
                match op {
                    Op::Continue if !is_last => self.push(Statement::Continue),
                    Op::Exit if !is_last || m.op(owner) == Op::Loop => self.push(Statement::Break),
                    _ => {}
                }
            }
            Op::Demote => self.demote(inst),
            Op::Return | Op::Unreachable | Op::Kill | Op::Terminate => {
                // In WGSL and HLSL, control goes on after a `discard`.
                if matches!(op, Op::Kill | Op::Terminate) {
                    self.push(Statement::Kill);
                }
                let result_type = self.body.function.result.as_ref().map(|result| result.ty);
                let value = match (m.args(inst), result_type) {
                    (&[value], _) => Some(self.value(value)?),
                    (_, Some(ty)) if op == Op::Return => Some(self.outputs(ty)?),
                    (_, ty) => ty.map(|ty| self.add(Expression::ZeroValue(ty))),
                };
                self.push(Statement::Return { value });
            }
            _ => return self.instruction(inst),
        }
        Ok(())
    }

    fn construct(&mut self, inst: Value) -> Result<()> {
        let m = self.m;
        if let Some(branch) = m.as_if(inst) {
            let mut condition = self.value(branch.condition)?;
            let mut accept = self.nested(|this| this.block(branch.then))?;
            let mut reject = self.nested(|this| this.block(branch.otherwise))?;
            if accept.is_empty() {
                condition = self.not(condition);
                std::mem::swap(&mut accept, &mut reject);
            }
            self.push(Statement::If { condition, accept, reject });
        } else if let Some(view) = m.as_loop(inst) {
            let statement = self.loop_statement(inst, view)?;
            self.push(statement);
        } else if let Some(scope) = m.as_scope(inst)
            && is_flat(m, inst)
        {
            self.block(scope.body)?;
        } else if let Some(switch) = m.as_switch(inst) {
            let statement = self.switch(switch)?;
            self.push(statement);
        } else if let Some(scope) = m.as_scope(inst) {
            // A scope is a switch that has only its default.
            let selector = self.add(Expression::Literal(naga::Literal::I32(0)));
            let cases = vec![self.case(SwitchValue::Default, scope.body)?];
            self.push(Statement::Switch { selector, cases });
        } else {
            return Err(lacks_op(m, inst));
        }
        self.load_params(m.merge(inst))
    }

    /// The default is translated first, as the IR has it, and is written last.
    fn switch(&mut self, switch: Switch) -> Result<Statement> {
        let m = self.m;
        if self.shape(switch.selector)?.scalar.width != 32 {
            return Err(lacks("a switch on an integer that is not of 32 bits"));
        }
        let selector = self.value(switch.selector)?;
        let is_signed = m.ty(switch.selector) == Type::I32;
        let default = self.case(SwitchValue::Default, switch.default)?;
        let mut cases = Vec::new();
        let value_of = |label: Value| {
            let bits = m.bits(label).unwrap_or_default();
            if is_signed { SwitchValue::I32(bits as i32) } else { SwitchValue::U32(bits as u32) }
        };
        for case in switch.each_case(m) {
            // All labels but the last fall through to the one that has the block.
            let Some((&last, others)) = case.labels.split_last() else { continue };
            for &label in others {
                let value = value_of(label);
                cases.push(SwitchCase { value, body: Default::default(), fall_through: true });
            }
            cases.push(self.case(value_of(last), case.block)?);
        }
        cases.push(default);
        Ok(Statement::Switch { selector, cases })
    }

    fn case(&mut self, value: SwitchValue, block: Block) -> Result<SwitchCase> {
        Ok(SwitchCase { value, body: self.nested(|this| this.block(block))?, fall_through: false })
    }

    /// The continuing block is straight, but for one test just before its end.
    fn loop_statement(&mut self, inst: Value, view: Loop) -> Result<Statement> {
        let m = self.m;
        self.store_params(inst, view.body)?;
        self.body.open_loops += 1;
        let body = self.nested(|this| {
            this.load_params(view.body)?;
            this.block(view.body)
        })?;
        let mut break_if = None;
        let continuing = self.nested(|this| {
            // Some languages put this block first, where what the body has loaded is not in scope.
            this.load_params(view.body)?;
            this.load_params(view.continuing)?;
            for inner in m.insts(view.continuing) {
                if let Some(SideExit { condition, jump: exit, taken_when: exits_when }) =
                    side_exit(m, inner)
                {
                    let condition = this.value(condition)?;
                    break_if = Some(if exits_when { condition } else { this.not(condition) });
                    this.store_params(exit, m.merge(inst))?;
                } else {
                    this.statement(inner)?;
                }
            }
            Ok(())
        })?;
        self.body.open_loops -= 1;
        Ok(Statement::Loop { body, continuing, break_if })
    }
}
