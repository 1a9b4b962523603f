//! Source lines, and rich debug information.
//!
//! Nothing here adds an instruction, or brings a value into scope. So the code that is read is the
//! same with debug information and without.

use super::inst::{Inst, Insts, too_short};
use super::{Reader, Slot};
use planish_ir::debug::{
    Definition, NodeId, Operand, Place, Record, RecordKind, Scope, Span, Variable, number,
};
use planish_ir::{Op, Result, SourceLine, Type};
use rspirv::spirv::Op as Spv;

/// The `OpLine`, the `DebugLine` and the `DebugScope` that are in force.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    plain: Option<SourceLine>,
    place: Place,
}

impl Reader<'_> {
    /// Ends what is in force, as the end of a block does.
    #[inline]
    pub(super) fn forget_position(&mut self) {
        self.location = None;
        self.position = Position::default();
    }

    fn update_location(&mut self) {
        let Position { plain, place } = self.position;
        self.location = if place == Place::default() {
            plain.map(|line| self.module.add_location(line))
        } else {
            self.module.add_place(place, plain)
        };
    }

    pub(super) fn read_line(&mut self, inst: Inst) -> Result<()> {
        self.position.plain = None;
        if inst.is(Spv::Line) {
            let [file, line, column] = inst.leading_operands()?;
            self.position.plain = Some(SourceLine { file: self.file(file)?, line, column });
        }
        self.update_location();
        Ok(())
    }

    fn file(&self, id: u32) -> Result<planish_ir::Value> {
        match self.slot(id) {
            Slot::Value(file) if self.module.op(file) == Op::String => Ok(file),
            _ => Err(self.misused(id, "a file name")),
        }
    }

    /// Reads an extended instruction if it is debug information, or passes over it if it is other
    /// non-semantic information that cannot be kept. It says whether it did either.
    pub(super) fn read_debug_info(&mut self, inst: Inst) -> Result<bool> {
        let ([set, number], operands) = inst.split_operands()?;
        let mut slot = Slot::Dropped;
        match self.slot(set) {
            Slot::DebugSet(name) => {
                if self.module.debug_info().is_none() {
                    self.module.ensure_debug_info().set_name = self.module.bytes(name).to_vec();
                }
                slot = self.read_debug_instruction(number, operands)?;
            }
            Slot::OldDebugSet => self.warn(
                "debug information of the sets DebugInfo and OpenCL.DebugInfo.100 was dropped",
            ),
            Slot::Value(set) if self.module.bytes(set).starts_with(b"NonSemantic.") => {
                let is_kept = |&id: &u32| match self.slot(id) {
                    Slot::Value(value) => self.module.op(value) != Op::Function,
                    slot => matches!(slot, Slot::Type(_)),
                };
                if operands.iter().all(is_kept) {
                    return Ok(false);
                }
                self.warn(
                    "a non-semantic instruction was dropped, since it names a function, debug information or a later id",
                );
            }
            _ => return Ok(false),
        }
        self.bind(inst.result_id()?, slot)?;
        Ok(true)
    }

    /// Gives what the instruction's id stands for.
    fn read_debug_instruction(&mut self, number: u32, operands: &[u32]) -> Result<Slot> {
        match (number, operands) {
            (number::LINE, &[source, first_line, last_line, first_column, last_column, ..]) => {
                let source = self.node(source, number::SOURCE)?;
                let lines = [first_line, last_line].map(|id| self.number(id).unwrap_or(0));
                let columns = [first_column, last_column].map(|id| self.number(id).unwrap_or(0));
                let before = self.position.place.span.replace(Span { source, lines, columns });
                self.update_location();
                if before.is_none_or(|it| (it.source, it.lines) != (source, lines)) {
                    self.append_record(Record::statement(self.location));
                }
                return Ok(Slot::Dropped);
            }
            (number::SCOPE, &[lexical, ref inlined_at @ ..]) => {
                let lexical = self.any_node(lexical)?;
                let inlined_at = inlined_at.first().map(|&id| self.node(id, number::INLINED_AT));
                self.position.place.scope =
                    Some(Scope { lexical, inlined_at: inlined_at.transpose()? });
            }
            (number::NO_LINE, _) => self.position.place.span = None,
            (number::NO_SCOPE, _) => self.position.place.scope = None,
            (number::DECLARE, _) => return self.read_record(RecordKind::Declare, operands),
            (number::VALUE, _) => return self.read_record(RecordKind::Assign, operands),
            (number::FUNCTION_DEFINITION, &[described, function, ..]) => {
                let definition = Definition {
                    function: self.node(described, number::FUNCTION)?,
                    location: self.location,
                };
                let function = self.function(function)?;
                self.module.ensure_debug_info().definitions.insert(function, definition);
                return Ok(Slot::Dropped);
            }
            (number::LINE | number::SCOPE | number::FUNCTION_DEFINITION, _) => {
                return Err(too_short());
            }
            _ => {
                let operands = self.node_operands(operands);
                return Ok(Slot::Node(self.module.ensure_debug_info().add_node(number, operands)));
            }
        }
        self.update_location();
        Ok(Slot::Dropped)
    }

    fn read_record(&mut self, kind: RecordKind, operands: &[u32]) -> Result<Slot> {
        let &[variable, value, expression, ref path @ ..] = operands else {
            return Err(too_short());
        };
        let mut record = Record {
            kind,
            variable: Some(Variable {
                node: self.node(variable, number::LOCAL_VARIABLE)?,
                expression: self.node(expression, number::EXPRESSION)?,
            }),
            indices: path.iter().map_while(|&index| self.number(index)).collect(),
            value: None,
            ty: Type::U32,
            location: self.location,
        };
        // After an index that is no constant, all that is known is that the part before it has changed.
        if let Slot::Value(value) = self.slot(value)
            && record.indices.len() == path.len()
        {
            record.value = Some(value);
            record.ty = self.module.ty(value);
        }
        self.append_record(record);
        Ok(Slot::Dropped)
    }

    fn append_record(&mut self, record: Record) {
        if let Some(block) = self.scopes.current_block() {
            self.module.insert_records_before(block.value(), vec![record]);
        }
    }

    /// Reads the operands of the nodes again, now that those which they name ahead are defined.
    pub(super) fn finish_debug_nodes(&mut self, preamble: Insts) {
        if self.module.debug_info().is_none() {
            return;
        }
        for inst in
            preamble.filter(|inst| inst.is(Spv::ExtInstWithForwardRefsKHR) || inst.is(Spv::ExtInst))
        {
            if let Ok(Slot::Node(node)) = inst.result_id().map(|id| self.slot(id))
                && let [_set, _number, operands @ ..] = inst.operands()
            {
                let operands = self.node_operands(operands);
                self.module.ensure_debug_info().node_mut(node).operands = operands;
            }
        }
    }

    fn node_operands(&mut self, ids: &[u32]) -> Vec<Operand> {
        let mut operands = Vec::with_capacity(ids.len());
        for &id in ids {
            operands.push(match self.slot(id) {
                Slot::Node(node) => Operand::Node(node),
                Slot::Type(ty) => Operand::Value(self.module.type_ref(ty)),
                Slot::Value(value) => match self.module.index_value(value) {
                    Some(number) if self.module.ty(value) == Type::U32 => Operand::Number(number),
                    _ => Operand::Value(value),
                },
                _ => Operand::Gone,
            });
        }
        operands
    }

    fn number(&self, id: u32) -> Option<u32> {
        let Slot::Value(value) = self.slot(id) else { return None };
        self.module.index_value(value)
    }

    fn any_node(&self, id: u32) -> Result<NodeId> {
        match self.slot(id) {
            Slot::Node(node) => Ok(node),
            _ => Err(self.misused(id, "debug information")),
        }
    }

    /// The node that `id` stands for, which must be an instruction of this number.
    fn node(&self, id: u32, number: u32) -> Result<NodeId> {
        let node = self.any_node(id)?;
        let fits = self.module.debug_info().is_some_and(|it| it.node(node).number == number);
        if fits { Ok(node) } else { Err(self.misused(id, "debug information of the right kind")) }
    }
}
