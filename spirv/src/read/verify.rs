//! Checks a binary against the rules of SPIR-V that spirv-val checks in part or not at all.
//!
//! These rules are about the encoding, so the IR cannot break them and its verifier cannot see them.
//! The reader does not ask for them either: it accepts such a module, and the writer mends it.

use super::binary;
use super::inst::Inst;
use crate::access_chain::operands_before_indices;
use planish_ir::grammar::{Class, Kind};
use planish_ir::{Code, Error, ErrorKind, Grammar, HashMap, HashSet, Result};
use rspirv::spirv::{Capability, Op as Spv};

/// Checks that each handle is loaded in the block that uses it, that no index of an access chain is a
/// negative constant, and that a storage-only type has no constant, phi or undefined value.
pub fn verify(words: &[u32], grammar: &Grammar) -> Result<()> {
    let binary = binary::split(words, grammar)?;
    let mut verifier = Verifier { grammar, facts: Facts::default() };
    for inst in binary.preamble.chain(binary.functions.iter().copied().flatten()) {
        verifier
            .visit(inst)
            .map_err(|error| inst.blame(error).within(ErrorKind::Verify, "invalid output"))?;
    }
    Ok(())
}

type Id = u32;

#[derive(Default)]
struct Facts {
    capabilities: Vec<Code<Capability>>,
    handle_types: HashSet<Id>,
    storage_only_types: HashSet<Id>,
    signed_types: HashSet<Id>,
    negative_constants: HashSet<Id>,
    /// The block that each handle was loaded or combined in.
    handles: HashMap<Id, Id>,
    block: Id,
}

struct Verifier<'g> {
    grammar: &'g Grammar,
    facts: Facts,
}

fn broken(rule: String) -> Result<()> {
    Err(Error::new(ErrorKind::Verify, rule))
}

impl Verifier<'_> {
    fn visit(&mut self, inst: Inst) -> Result<()> {
        match inst.opcode {
            Some(Spv::Capability) => {
                let [capability] = inst.leading_operands()?;
                self.facts.capabilities.push(Code::from_word(capability));
            }
            Some(Spv::Label) => self.facts.block = inst.result_id()?,
            _ if inst.entry.class == Class::Type => self.record_type(inst)?,
            _ => {
                self.check_handles(inst)?;
                self.check_indices(inst)?;
                if inst.entry.has_type {
                    self.check_value(inst)?;
                }
            }
        }
        Ok(())
    }

    fn record_type(&mut self, inst: Inst) -> Result<()> {
        let id = inst.result_id()?;
        let facts = &mut self.facts;
        let lacks = |needed: Capability| !self.grammar.implies(&facts.capabilities, needed.into());
        let is_storage_only = match (inst.opcode, inst.operands()) {
            (Some(Spv::TypeInt), &[8, _]) => lacks(Capability::Int8),
            (Some(Spv::TypeInt), &[16, _]) => lacks(Capability::Int16),
            (Some(Spv::TypeFloat), &[16]) => lacks(Capability::Float16),
            (Some(Spv::TypeVector | Spv::TypeMatrix | Spv::TypeArray), &[part, _]) => {
                facts.storage_only_types.contains(&part)
            }
            (Some(Spv::TypeStruct), members) => {
                members.iter().any(|member| facts.storage_only_types.contains(member))
            }
            _ => false,
        };
        if is_storage_only {
            facts.storage_only_types.insert(id);
        }
        match (inst.opcode, inst.operands()) {
            (Some(Spv::TypeInt), &[_, 1]) => _ = facts.signed_types.insert(id),
            (Some(Spv::TypeImage | Spv::TypeSampler | Spv::TypeSampledImage), _) => {
                facts.handle_types.insert(id);
            }
            _ => {}
        }
        Ok(())
    }

    fn check_value(&mut self, inst: Inst) -> Result<()> {
        let ty = inst.result_type()?;
        let id = inst.result_id()?;
        let facts = &mut self.facts;
        let makes_value =
            inst.is(Spv::Phi) || inst.is(Spv::Undef) || inst.entry.class == Class::Constant;
        // Constant data is bytes for a message, and needs no arithmetic.
        if makes_value && inst.opcode.is_some() && facts.storage_only_types.contains(&ty) {
            return broken(
                "a storage-only 8-bit or 16-bit type may only be loaded, stored and converted"
                    .into(),
            );
        }
        // The sign of a narrow number fills its word.
        if inst.is(Spv::Constant)
            && facts.signed_types.contains(&ty)
            && inst.operands().last().is_some_and(|&high| high >> 31 == 1)
        {
            facts.negative_constants.insert(id);
        }
        if (inst.is(Spv::Load) || inst.is(Spv::SampledImage)) && facts.handle_types.contains(&ty) {
            facts.handles.insert(id, facts.block);
        }
        Ok(())
    }

    /// A handle is always among the ids that an instruction starts with.
    fn check_handles(&self, inst: Inst) -> Result<()> {
        // A phi takes its operands in the blocks that they come from.
        if inst.is(Spv::Phi) {
            return Ok(());
        }
        let leading =
            self.grammar.operands(inst.entry).iter().take_while(|o| o.kind == Kind::Id).count();
        let count = if inst.entry.only_ids { usize::MAX } else { leading };
        for id in inst.operands().iter().take(count) {
            if self.facts.handles.get(id).is_some_and(|&block| block != self.facts.block) {
                return broken(format!("the image or sampler %{id} is loaded in another block"));
            }
        }
        Ok(())
    }

    fn check_indices(&self, inst: Inst) -> Result<()> {
        let Some(skipped) = inst.opcode.and_then(operands_before_indices) else { return Ok(()) };
        let mut indices = inst.operands().iter().skip(skipped);
        match indices.find(|index| self.facts.negative_constants.contains(*index)) {
            Some(index) => broken(format!("the index %{index} is a negative constant")),
            None => Ok(()),
        }
    }
}
