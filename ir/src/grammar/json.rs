//! Reads a grammar file, in the format of Khronos's `spirv.core.grammar.json`.

use super::{EnumerationId, EnumerationInfo, Grammar, Kind, Operand, Quantifier};
use crate::{Error, ErrorKind, HashMap, Op, Result, limits};
use serde_json::Value as Json;

/// Opcodes, enumerations and their members are searched one by one, so their number is bounded.
const MOST_ENTRIES: usize = 16_384;

impl Grammar {
    /// The built-in grammar, extended by the text of a grammar file. The file may be Khronos's whole
    /// grammar, or hold only the `instructions` and `operand_kinds` of one extension.
    pub fn parse(text: &str) -> Result<Grammar> {
        if text.len() > limits::GRAMMAR_BYTES {
            return Err(limits::grammar_too_large());
        }
        let file: Json = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| Error::input(format!("the grammar is not JSON: {error}")))?;
        let instructions = list(&file, "instructions")?;
        let kinds = list(&file, "operand_kinds")?;
        if instructions.is_empty() && kinds.is_empty() {
            return Err(Error::input("the grammar has no `instructions` and no `operand_kinds`")
                .with_help("give a file in the format of Khronos's spirv.core.grammar.json"));
        }
        let mut loader = Loader { grammar: Grammar::built_in().clone(), kinds: HashMap::default() };
        loader.name_built_in_kinds();
        // Parameters may be of a kind that comes later, so all are named first.
        for kind in kinds {
            loader.name_kind(kind).map_err(|error| inside(error, kind, "kind"))?;
        }
        for kind in kinds {
            loader.add_members(kind).map_err(|error| inside(error, kind, "kind"))?;
        }
        for instruction in instructions {
            loader.add_instruction(instruction).map_err(|e| inside(e, instruction, "opname"))?;
        }
        Ok(loader.grammar)
    }
}

/// Says which entry of the file an error is in.
fn inside(error: Error, entry: &Json, name_key: &str) -> Error {
    let kind = error.kind();
    let name = entry[name_key].as_str().unwrap_or("an entry with no name");
    error.within(kind, format_args!("in the grammar of `{name}`"))
}

/// A list that may be left out.
fn list<'j>(object: &'j Json, key: &str) -> Result<&'j [Json]> {
    match &object[key] {
        Json::Null => Ok(&[]),
        Json::Array(items) if items.len() <= MOST_ENTRIES => Ok(items),
        Json::Array(_) => Err(Error::new(
            ErrorKind::Limit,
            format!("`{key}` has more than {MOST_ENTRIES} entries"),
        )),
        _ => Err(Error::input(format!("`{key}` is not a list"))),
    }
}

fn string<'j>(object: &'j Json, key: &str) -> Result<&'j str> {
    object[key].as_str().ok_or_else(|| Error::input(format!("`{key}` is missing or is no string")))
}

/// A number, which masks give as a string in hexadecimal.
fn number(object: &Json, key: &str) -> Result<u32> {
    let number = match &object[key] {
        Json::String(text) => match text.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        },
        other => other.as_u64().and_then(|number| number.try_into().ok()),
    };
    number.ok_or_else(|| Error::input(format!("`{key}` is missing or is no number of 32 bits")))
}

struct Loader {
    grammar: Grammar,
    kinds: HashMap<String, Kind>,
}

impl Loader {
    fn name_built_in_kinds(&mut self) {
        for &(name, kind) in super::table::PLAIN_KINDS {
            self.kinds.insert(name.into(), kind);
        }
        for (index, enumeration) in (0..).zip(&self.grammar.enumerations) {
            self.kinds.insert(enumeration.name.to_string(), Kind::Enumerant(EnumerationId(index)));
        }
    }

    fn kind_named(&self, name: &str) -> Result<Kind> {
        self.kinds.get(name).copied().ok_or_else(|| {
            Error::input(format!("there is no operand kind `{name}`"))
                .suggesting(name, self.kinds.keys().map(String::as_str))
        })
    }

    fn name_kind(&mut self, entry: &Json) -> Result<()> {
        let name = string(entry, "kind")?;
        if self.kinds.contains_key(name) {
            return Ok(());
        }
        let kind = match string(entry, "category")? {
            category @ ("BitEnum" | "ValueEnum") => {
                let id = EnumerationId(self.grammar.enumerations.len() as u16);
                self.grammar.enumerations.push(EnumerationInfo {
                    name: name.to_owned().into(),
                    is_mask: category == "BitEnum",
                    parameters: Vec::new(),
                });
                Kind::Enumerant(id)
            }
            "Id" => Kind::Id,
            "Composite" => {
                let bases = list(entry, "bases")?.iter();
                let bases = bases.map(|base| self.kind_named(base.as_str().unwrap_or_default()));
                match bases.collect::<Result<Vec<_>>>()?[..] {
                    [Kind::Id, Kind::Id] => Kind::IdAndId,
                    [Kind::Id, Kind::Word] => Kind::IdAndWord,
                    [Kind::Word, Kind::Id] => Kind::WordAndId,
                    _ => return Err(Error::input("this is no pair of ids and words")),
                }
            }
            "Literal" => {
                return Err(Error::input("a grammar cannot say how wide a new literal is"));
            }
            other => return Err(Error::input(format!("there is no category `{other}`"))),
        };
        self.kinds.insert(name.into(), kind);
        Ok(())
    }

    fn operands(&self, entries: &[Json]) -> Result<Vec<Operand>> {
        let operand = |entry: &Json| {
            let quantifier = match entry["quantifier"].as_str() {
                None | Some("") => Quantifier::One,
                Some("?") => Quantifier::Optional,
                Some("*") => Quantifier::Any,
                Some(other) => return Err(Error::input(format!("`{other}` is no quantifier"))),
            };
            Ok(Operand::new(self.kind_named(string(entry, "kind")?)?, quantifier))
        };
        entries.iter().map(operand).collect()
    }

    fn add_members(&mut self, entry: &Json) -> Result<()> {
        let name = string(entry, "kind")?;
        let Kind::Enumerant(id) = self.kind_named(name)? else { return Ok(()) };
        let members = list(entry, "enumerants")?;
        for member in members {
            let value = number(member, "value")?;
            let parameters = self.operands(list(member, "parameters")?)?;
            if parameters.iter().any(|p| matches!(p.kind, Kind::Result | Kind::ResultType)) {
                return Err(Error::input("an enumerant cannot have a result"));
            }
            if !parameters.is_empty() {
                let parameters = self.grammar.pool(parameters.into_iter());
                let known = &mut self.grammar.enumerations[usize::from(id.0)].parameters;
                match known.binary_search_by_key(&value, |(member, _)| *member) {
                    Ok(place) => known[place].1 = parameters,
                    Err(place) => known.insert(place, (value, parameters)),
                }
            }
        }
        if name == "Capability" { self.add_implications(members) } else { Ok(()) }
    }

    /// The `capabilities` of a capability are those that it implicitly declares.
    fn add_implications(&mut self, members: &[Json]) -> Result<()> {
        let mut numbers = HashMap::default();
        for member in members {
            numbers.insert(string(member, "enumerant")?, number(member, "value")?);
        }
        for member in members {
            for name in list(member, "capabilities")?.iter().filter_map(Json::as_str) {
                let built_in = || name.parse().ok().map(|c: rspirv::spirv::Capability| c as u32);
                // A capability with neither number is one that Planish never asks about.
                if let Some(implied) = numbers.get(name).copied().or_else(built_in) {
                    self.grammar.implications.push((number(member, "value")?, implied));
                }
            }
            if self.grammar.implications.len() > MOST_ENTRIES {
                let message = format!("capabilities imply more than {MOST_ENTRIES} others");
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
        self.grammar.implications.sort_unstable();
        self.grammar.implications.dedup();
        Ok(())
    }

    fn add_instruction(&mut self, entry: &Json) -> Result<()> {
        let name = string(entry, "opname")?.strip_prefix("Op").filter(|name| {
            !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
        });
        let name = name.ok_or_else(|| {
            Error::input("a core instruction's name is `Op` and then letters or digits")
                .with_help("an extended instruction set needs no grammar")
        })?;
        let opcode = u16::try_from(number(entry, "opcode")?)
            .map_err(|_| Error::input("an opcode has 16 bits"))?;
        let operands = self.operands(list(entry, "operands")?)?;
        let (has_type, has_result, rest) = match operands[..] {
            [Operand { kind: Kind::ResultType, .. }, Operand { kind: Kind::Result, .. }, ..] => {
                (true, true, &operands[2..])
            }
            [Operand { kind: Kind::Result, .. }, ..] => (false, true, &operands[1..]),
            _ => (false, false, &operands[..]),
        };
        if rest.iter().any(|operand| matches!(operand.kind, Kind::Result | Kind::ResultType)) {
            return Err(Error::input("the result type and the result must be the first operands"));
        }
        match self.grammar.instruction(opcode.into()) {
            Some(known) if (known.has_type, known.has_result) != (has_type, has_result) => {
                let message = format!("opcode {opcode} is Op{}, with another result", known.name);
                return Err(Error::input(message));
            }
            // Passes rely on the operands of the ops that they model, and an older file must not
            // take operands away.
            Some(known)
                if known.op != Op::Opaque || rest.len() < self.grammar.operands(known).len() =>
            {
                return Ok(());
            }
            Some(_) => {}
            None if let Some(other) = self.grammar.instruction_named(name) => {
                return Err(Error::input(format!("this is the name of opcode {}", other.number)));
            }
            None => {}
        }
        self.grammar.set_instruction(opcode, name.to_owned().into(), operands.into_iter());
        Ok(())
    }
}
