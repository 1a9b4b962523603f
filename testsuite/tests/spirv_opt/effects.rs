//! What a host or a driver can observe of a module without running it, read from its assembly.

use crate::tools::assembly;
use std::collections::{BTreeSet, HashMap};

/// Its capabilities, extensions and memory model, and each of its ports, resources and specialization
/// constants, with their types and decorations. No fact has an id in it.
pub fn observable(words: &[u32]) -> BTreeSet<String> {
    let lines = assembly(words);
    let mut facts = BTreeSet::new();
    let mut module = Declarations::default();
    for line in &lines {
        let line: Vec<&str> = line.iter().map(String::as_str).collect();
        match line[..] {
            [id, "=", ref definition @ ..] => {
                _ = module.definitions.insert(id, definition.to_vec())
            }
            ["OpCapability" | "OpExtension" | "OpMemoryModel", ..] => {
                _ = facts.insert(line.join(" "))
            }
            ["OpGroupDecorate", group, ref targets @ ..] => {
                for &target in targets {
                    module.add_group(group, target, "");
                }
            }
            ["OpGroupMemberDecorate", group, ref members @ ..] => {
                for &[target, member] in members.as_chunks().0 {
                    module.add_group(group, target, &format!("{member} "));
                }
            }
            // The writer adds the first where it is missing, and the second is a hint.
            [_, _, .., "AliasedPointer" | "RelaxedPrecision"] => {}
            [opcode, target, ref decoration @ ..] if opcode.contains("Decorate") => {
                let without_ids = decoration.iter().filter(|word| !word.starts_with('%'));
                let text = without_ids.copied().collect::<Vec<_>>().join(" ");
                module.decorations.entry(target).or_default().insert(text);
            }
            _ => {}
        }
    }
    for (id, definition) in &module.definitions {
        let is_observable = match definition[..] {
            ["OpVariable", _, class, ..] => !["Function", "Private", "Workgroup"].contains(&class),
            _ => {
                module.decorations.get(id).into_iter().flatten().any(|it| it.starts_with("SpecId"))
            }
        };
        if is_observable {
            facts.insert(module.spelled_out(id, 0));
        }
    }
    facts
}

#[derive(Default)]
struct Declarations<'a> {
    definitions: HashMap<&'a str, Vec<&'a str>>,
    decorations: HashMap<&'a str, BTreeSet<String>>,
}

impl<'a> Declarations<'a> {
    /// Types can point to themselves, so they are followed only this deep.
    const DEEPEST: usize = 8;

    fn add_group(&mut self, group: &str, target: &'a str, prefix: &str) {
        let shared = self.decorations.get(group).cloned().unwrap_or_default();
        let own = self.decorations.entry(target).or_default();
        own.extend(shared.iter().map(|decoration| format!("{prefix}{decoration}")));
    }

    fn spelled_out(&self, word: &str, depth: usize) -> String {
        let Some(definition) = self.definitions.get(word) else { return word.into() };
        if depth > Self::DEEPEST || (depth > 0 && definition[0].starts_with("OpSpecConstant")) {
            return "...".into();
        }
        // The value that a variable starts with is code, and has more than one spelling.
        let operands = if definition[0] == "OpVariable" { &definition[..2] } else { definition };
        let parts: Vec<String> =
            operands.iter().map(|it| self.spelled_out(it, depth + 1)).collect();
        format!(
            "({} {:?})",
            parts.join(" "),
            self.decorations.get(word).cloned().unwrap_or_default()
        )
    }
}

/// How many instructions have one of these opcodes.
pub fn count(words: &[u32], opcodes: &[planish::ir::spirv::Op]) -> usize {
    let mut found = 0;
    let mut rest = &words[5..];
    while let Some(&first) = rest.first() {
        found += usize::from(opcodes.iter().any(|&opcode| opcode as u32 == first & 0xffff));
        rest = &rest[(first >> 16) as usize..];
    }
    found
}
