//! Functions: their signatures and parameters. Their bodies go to the structurizer.

use super::cfg::ends_code;
use super::inst::{Inst, Insts, too_short};
use super::structurize::structurize;
use super::{Reader, Slot};
use crate::hints;
use planish_ir::{Error, Result, Type};
use rspirv::spirv::Op as Spv;
use smallvec::SmallVec;

impl<'w> Reader<'w> {
    /// A call may come before its callee, so all functions are declared before any body is read.
    pub(super) fn read_functions(&mut self, functions: &[Insts<'w>]) -> Result<()> {
        for head in functions.iter().filter_map(|insts| insts.first()) {
            self.declare_function(head).map_err(|error| head.blame(error))?;
        }
        for &function in functions {
            let mut rest = function;
            self.read_function(&mut rest)?;
            for inst in rest {
                self.read_between_functions(inst)?;
            }
        }
        Ok(())
    }

    fn declare_function(&mut self, inst: Inst) -> Result<()> {
        let [control, function_type] = inst.leading_operands()?;
        let Slot::Signature(index) = self.slot(function_type) else {
            return Err(self.misused(function_type, "a function type"));
        };
        let params = self.signatures[index as usize].iter().map(|&id| self.ty(id));
        let params = params.collect::<Result<SmallVec<[Type; 8]>>>()?;
        let returns = self.ty(inst.result_type()?)?;
        let function = self.module.add_function(returns, &params).value();
        self.module.add_flags(function, hints::flags_of(control));
        self.define(inst.result_id()?, function)
    }

    /// Takes a function off the front of `rest`, up to and with its `OpFunctionEnd`.
    fn read_function(&mut self, rest: &mut Insts<'w>) -> Result<()> {
        let head = rest.next().ok_or_else(too_short)?;
        let function = self.function(head.result_id()?)?;
        let body = self.module.body(function);
        self.module.set_location(function.value(), self.location);
        self.forget_position();
        self.scopes.enter(body, body)?;

        let params = self.module.copy_params(body);
        let mut declared =
            rest.take_until(ends_code).filter(|inst| inst.is(Spv::FunctionParameter));
        for &param in &params {
            let inst = declared.next().ok_or_else(|| head.blame(too_short()))?;
            self.define(inst.result_id()?, param)?;
        }
        self.scopes.define(&params);

        let mut blocks = self.read_blocks(rest)?;
        if rest.next().is_none() {
            return Err(head.blame(Error::input("this function has no end")));
        }
        // A function with no block is imported.
        if !blocks.is_empty() {
            self.find_joins(&mut blocks)?;
            structurize(self, &blocks)?;
            for block in blocks {
                self.slots[block.label as usize] = Slot::Dropped;
            }
        }
        self.scopes.leave();
        self.forget_position();
        Ok(())
    }

    fn read_between_functions(&mut self, inst: Inst) -> Result<()> {
        match inst.opcode {
            Some(Spv::Line | Spv::NoLine) => self.read_line(inst),
            Some(Spv::ExtInst) => self.read_global(inst).map_err(|error| inst.blame(error)),
            _ => Err(inst.blame(Error::input("this cannot stand between functions"))),
        }
    }
}
