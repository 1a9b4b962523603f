//! Splits one statement into the names that it declares.

use super::lexer::Token;
use crate::RegisterClass;

/// A token that is in no brackets. An opening bracket stands for its whole group.
pub struct Item<'t> {
    pub token: Token<'t>,
    /// What is inside a group, unless that is a function's body.
    pub inside: Vec<&'t str>,
}

#[derive(Clone, Copy)]
pub struct Register {
    pub class: RegisterClass,
    pub number: u32,
    pub space: Option<u32>,
}

/// One name that a statement declares.
pub struct Declarator<'t> {
    pub ty: &'t str,
    pub name: &'t str,
    pub is_block: bool,
    pub has_member_location: bool,
    pub register: Option<Register>,
}

/// There are none in a function or in the definition of a struct.
pub fn declarators<'t>(items: &[Item<'t>]) -> Vec<Declarator<'t>> {
    let mut found = Vec::<Declarator>::new();
    let mut open_angles = 0usize;
    let mut is_in_initializer = false;
    let is_separator = |item: &Item| {
        match item.token.text {
            "<" if !is_in_initializer => open_angles += 1,
            ">" if !is_in_initializer => open_angles = open_angles.saturating_sub(1),
            "=" => is_in_initializer = true,
            "," if open_angles == 0 => {
                is_in_initializer = false;
                return true;
            }
            _ => {}
        }
        false
    };
    for part in items.split(is_separator) {
        let end = part.iter().position(|item| matches!(item.token.text, ":" | "=" | "{" | "("));
        let (head, tail) = part.split_at(end.unwrap_or(part.len()));
        let words = words_outside_angles(head);
        let is_function = tail.first().is_some_and(|item| item.token.text == "(");
        let Some((&name, before)) = words.split_last().filter(|_| !is_function) else { break };
        let Some(ty) = found.first().map(|first| first.ty).or(before.last().copied()) else {
            break;
        };
        let body = tail
            .iter()
            .take_while(|item| item.token.text != "=")
            .find(|item| item.token.text == "{");
        if ty == "struct" || (body.is_some() && !found.is_empty()) {
            break;
        }
        found.push(Declarator {
            ty,
            name,
            is_block: body.is_some(),
            has_member_location: body.is_some_and(|body| !body.inside.is_empty()),
            register: tail.windows(2).find_map(|pair| register(&pair[0], &pair[1])),
        });
    }
    found
}

fn words_outside_angles<'t>(items: &[Item<'t>]) -> Vec<&'t str> {
    let mut words = Vec::new();
    let mut open_angles = 0usize;
    for item in items {
        match item.token.text {
            "<" => open_angles += 1,
            ">" => open_angles = open_angles.saturating_sub(1),
            word if open_angles == 0 && item.token.is_word() => words.push(word),
            _ => {}
        }
    }
    words
}

/// `register(t3)` or `register(t3, space1)`
fn register(keyword: &Item, group: &Item) -> Option<Register> {
    if keyword.token.text != "register" {
        return None;
    }
    let slot = |word: &&str| {
        let (letter, number) = word.split_at_checked(1)?;
        Some((RegisterClass::of_letter(letter)?, number.parse().ok()?))
    };
    let (class, number) = group.inside.iter().find_map(slot)?;
    let space = group.inside.iter().find_map(|word| word.strip_prefix("space")?.parse().ok());
    Some(Register { class, number, space })
}
