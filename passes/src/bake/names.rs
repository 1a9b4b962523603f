//! Finds the part of a uniform block that a name stands for.
//!
//! A name is a place, such as `0:1:16`, or a path, such as `scene.lights[2].colour.xy`. A path starts
//! with a block's name, or with that of a member that only structs lead to.

use super::part::Part;
use planish_ir::{Error, Module, Result, Subject, closest};
use std::collections::BTreeSet;

/// How many members are searched for the start of a path. Types that share members can be
/// exponentially large.
const MOST_STARTS: usize = 65_536;

/// How many names an error lists.
const MOST_LISTED: usize = 24;

/// What a path can start with.
struct Start {
    name: String,
    /// Its whole path from its block.
    qualified: String,
    /// How many named things lie outside it. Of two starts with one name, the shallower is meant.
    depth: usize,
    part: Part,
}

pub struct Index<'m> {
    m: &'m Module,
    blocks: Vec<Part>,
    starts: Vec<Start>,
}

/// The scalars of one match, in the order that they take their numbers.
type Scalars = Vec<Part>;

impl<'m> Index<'m> {
    pub fn of(m: &'m Module) -> Self {
        let variables = m.globals().iter().filter(|&&global| m.is_uniform_block(global));
        let blocks: Vec<Part> = variables.map(|&variable| Part::whole(m, variable)).collect();
        let mut index = Index { m, blocks: blocks.clone(), starts: Vec::new() };
        for block in blocks {
            let names = [m.name(block.variable), m.name(m.innermost_element(block.ty))];
            let qualified =
                names.iter().flatten().next().map_or(String::new(), |it| it.to_string());
            for name in names.into_iter().flatten() {
                let part = block.clone();
                let qualified = qualified.clone();
                index.starts.push(Start { name: name.into(), qualified, depth: 0, part });
            }
            index.add_members(&block, &qualified, 1);
        }
        index
    }

    fn add_members(&mut self, outer: &Part, outer_path: &str, depth: usize) {
        let m = self.m;
        for index in 0..m.members(outer.ty).len() as u32 {
            let Some(part) = outer.child(m, index).filter(|_| self.starts.len() < MOST_STARTS)
            else {
                return;
            };
            match m.name(Subject::Member(outer.ty, index)) {
                Some(name) => {
                    let dot = if outer_path.is_empty() { "" } else { "." };
                    let qualified = format!("{outer_path}{dot}{name}");
                    self.add_members(&part, &qualified, depth + 1);
                    self.starts.push(Start { name: name.into(), qualified, depth, part });
                }
                None if m.members(outer.ty).len() == 1 => {
                    self.add_members(&part, outer_path, depth)
                }
                None => {}
            }
        }
    }

    /// One match for each variable that has the name. There are several only where they share a place, as
    /// the push constants of two entry points do. `count` is how many numbers were given.
    pub fn find(&self, name: &str, count: usize) -> Result<Vec<Scalars>> {
        if let Some(place) = Place::parse(name) {
            return self.find_place(place, count);
        }
        let m = self.m;
        let mut found: Vec<(&Start, Vec<Part>)> = Vec::new();
        for start in &self.starts {
            if let Some(rest) = name.strip_prefix(&start.name)
                && let Some(parts) = follow(m, start.part.clone(), rest)
            {
                found.push((start, parts));
            }
        }
        let least_depth = found.iter().map(|(start, _)| start.depth).min();
        found.retain(|(start, _)| Some(start.depth) == least_depth);
        found.dedup_by_key(|(start, _)| (start.part.variable, start.part.path.clone()));
        let slot = |start: &Start| m.descriptor_slot(start.part.variable);
        let are_rivals =
            |a: &Start, b: &Start| slot(a) != slot(b) || a.part.variable == b.part.variable;
        if found.array_windows().any(|[(a, _), (b, _)]| are_rivals(a, b)) {
            let spell = |(start, _): &(&Start, _)| {
                format!("{}{}", start.qualified, &name[start.name.len()..])
            };
            let choices: Vec<String> = found.iter().map(spell).collect();
            let help = format!("write one of {}, or SET:BINDING:OFFSET", choices.join(", "));
            return Err(Error::input("it could be more than one member").with_help(help));
        }
        let mut matches = Vec::new();
        for (_, parts) in found {
            let scalars: Result<Vec<Scalars>> = parts.iter().map(|part| part.scalars(m)).collect();
            matches.push(scalars?.concat());
        }
        Ok(matches)
    }

    /// A struct, its first member and that one's first lane share an offset. The count tells them apart.
    fn find_place(&self, place: Place, count: usize) -> Result<Vec<Scalars>> {
        let m = self.m;
        let mut matches = Vec::new();
        let mut sizes = BTreeSet::new();
        for block in self.blocks.iter().filter(|it| m.descriptor_slot(it.variable) == place.slot) {
            if m.members(block.ty).is_empty() {
                let error = Error::input("that binding holds an array of blocks");
                return Err(error.with_help("name the member, as in lights[0].colour"));
            }
            let parts = block.starting_at(m, place.offset);
            let candidates: Vec<Scalars> = parts.iter().flat_map(|part| part.scalars(m)).collect();
            sizes.extend(candidates.iter().map(Vec::len));
            matches.extend(candidates.into_iter().find(|scalars| scalars.len() == count));
        }
        if matches.is_empty() && !sizes.is_empty() {
            let sizes: Vec<String> = sizes.iter().map(usize::to_string).collect();
            let message =
                format!("what starts there takes {} numbers, not {count}", sizes.join(" or "));
            return Err(Error::input(message));
        }
        Ok(matches)
    }

    pub fn not_found(&self, name: &str) -> Error {
        let error = Error::input(format!("the shader has no uniform `{name}`"));
        if let Some(corrected) = self.corrected(name) {
            return error.with_help(format!("did you mean `{corrected}`?"));
        }
        let is_innermost = |start: &&Start| {
            let held = start.part.unwrapped(self.m).filter(|_| start.depth == 0);
            self.m.members(held.as_ref().unwrap_or(&start.part).ty).is_empty()
        };
        let names: BTreeSet<&str> =
            self.starts.iter().filter(is_innermost).map(|it| &*it.name).collect();
        let mut listed: Vec<&str> = names.iter().copied().take(MOST_LISTED).collect();
        if names.len() > MOST_LISTED {
            listed.push("and more");
        }
        error.with_help(match () {
            _ if self.blocks.is_empty() => "it has no uniform buffer and no push constants".into(),
            _ if Place::parse(name).is_some() => "`planish reflect` gives the offsets".into(),
            _ if names.is_empty() => {
                "it has no names; write SET:BINDING:OFFSET or push:OFFSET".into()
            }
            _ => format!("it has: {}", listed.join(", ")),
        })
    }

    /// The path with each word that names nothing replaced by the closest that does, if that is a uniform.
    fn corrected(&self, name: &str) -> Option<String> {
        let m = self.m;
        let members = m.named().filter(|subject| matches!(subject, Subject::Member(..)));
        let mut known: BTreeSet<String> =
            members.filter_map(|it| Some(m.name(it)?.into())).collect();
        known.extend(self.starts.iter().map(|start| start.name.clone()));
        let steps: Vec<&str> = name.split('.').collect();
        for (position, step) in steps.iter().enumerate() {
            let (word, indices) = step.split_at(step.find('[').unwrap_or(step.len()));
            let with = |other: &str| {
                let replaced = format!("{other}{indices}");
                [&steps[..position], &[&replaced], &steps[position + 1..]].concat().join(".")
            };
            let fits = |other: &&str| !self.find(&with(other), 1).is_ok_and(|it| it.is_empty());
            if let Some(other) = closest(word, known.iter().map(String::as_str).filter(fits)) {
                return Some(with(other));
            }
        }
        None
    }
}

/// `SET:BINDING:OFFSET` or `push:OFFSET`.
#[derive(Clone, Copy)]
struct Place {
    /// The push constants have none.
    slot: Option<(u32, u32)>,
    offset: u32,
}

impl Place {
    fn parse(text: &str) -> Option<Place> {
        let words: Vec<&str> = text.split(':').map(str::trim).collect();
        match words[..] {
            ["push", offset] => Some(Place { slot: None, offset: offset.parse().ok()? }),
            [set, binding, offset] => Some(Place {
                slot: Some((set.parse().ok()?, binding.parse().ok()?)),
                offset: offset.parse().ok()?,
            }),
            _ => None,
        }
    }
}

/// Takes the steps of `rest`: `.member`, `[index]`, and at the end some lanes, such as `.xy`.
fn follow(m: &Module, mut part: Part, mut rest: &str) -> Option<Vec<Part>> {
    while !rest.is_empty() {
        let (next, after) = match rest.strip_prefix('[') {
            Some(inside) => {
                let (index, after) = inside.split_once(']')?;
                let is_list = m.members(part.ty).is_empty();
                (part.child(m, index.trim().parse().ok()?).filter(|_| is_list), after)
            }
            None => {
                let words = rest.strip_prefix('.')?;
                let (word, after) = words.split_at(words.find(['.', '[']).unwrap_or(words.len()));
                if m.vector_len(part.ty).is_some() && after.is_empty() && !word.is_empty() {
                    return word.chars().map(|letter| part.child(m, lane_of(letter)?)).collect();
                }
                (member(m, &part, word), after)
            }
        };
        match next {
            Some(next) => (part, rest) = (next, after),
            None => part = part.unwrapped(m)?,
        }
    }
    Some(vec![part])
}

fn member(m: &Module, outer: &Part, name: &str) -> Option<Part> {
    let is_named =
        |&index: &u32| m.name(Subject::Member(outer.ty, index)).is_some_and(|it| it == name);
    outer.child(m, (0..m.members(outer.ty).len() as u32).find(is_named)?)
}

fn lane_of(letter: char) -> Option<u32> {
    "xyzw".find(letter).or("rgba".find(letter)).map(|lane| lane as u32)
}
