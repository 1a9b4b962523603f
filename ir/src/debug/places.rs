//! What rich debug information adds to a source line: its extent, its scope, and the calls that it
//! was inlined at.

use super::{DebugInfo, NodeId, Operand, number};
use crate::{Block, HashMap, Location, Module, SourceLine};

/// The operands of a `DebugLine`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The `DebugSource`.
    pub source: NodeId,
    /// The first and the last line.
    pub lines: [u32; 2],
    /// The first and the last column.
    pub columns: [u32; 2],
}

/// The operands of a `DebugScope`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    /// A function or a block of the source.
    pub lexical: NodeId,
    /// The `DebugInlinedAt` of the call that brought the code here.
    pub inlined_at: Option<NodeId>,
}

/// Where an instruction came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// Its text.
    pub span: Option<Span>,
    /// Its scope.
    pub scope: Option<Scope>,
    /// Whether an `OpLine` gave its [`SourceLine`]. Otherwise that only repeats the span, or is where
    /// the scope starts.
    pub has_plain_line: bool,
}

impl DebugInfo {
    /// What is known of a location beyond its source line.
    pub fn place(&self, location: Location) -> Option<Place> {
        self.places[location]
    }

    /// Whether a location is written as an `OpLine`.
    pub fn has_plain_line(&self, location: Location) -> bool {
        self.places[location].is_none_or(|place| place.has_plain_line)
    }

    /// The call that the code at a location was inlined at.
    pub fn inlined_at(&self, location: Option<Location>) -> Option<NodeId> {
        self.places[location?]?.scope?.inlined_at
    }

    /// The line that messages give for a place.
    fn source_line(&self, place: Place) -> Option<SourceLine> {
        use Operand::{Node, Number, Value};
        let (source, line, column) = match place.span {
            Some(Span { source, lines: [line, _], columns: [column, _] }) => (source, line, column),
            None => {
                let scope = self.node(place.scope?.lexical);
                match (scope.number, &scope.operands[..]) {
                    (number::FUNCTION, &[_, _, Node(source), Number(line), ..])
                    | (number::LEXICAL_BLOCK, &[Node(source), Number(line), ..]) => {
                        (source, line, 0)
                    }
                    _ => return None,
                }
            }
        };
        let &[Value(file), ..] = &self.node(source).operands[..] else { return None };
        Some(SourceLine { file, line, column })
    }
}

impl Module {
    /// A location for a place, and for the `OpLine` that is in force there, if one is.
    #[doc(hidden)]
    pub fn add_place(&mut self, place: Place, plain: Option<SourceLine>) -> Option<Location> {
        let line = plain.or(self.debug_info()?.source_line(place))?;
        let location = self.add_location(line);
        let has_plain_line = plain.is_some();
        self.debug_info_mut()?.places[location] = Some(Place { has_plain_line, ..place });
        Some(location)
    }

    /// Says that the code of `block` has been inlined at a call that was at `call`.
    #[doc(hidden)]
    pub fn mark_inlined(&mut self, block: Block, call: Option<Location>) {
        let Some(call) = call else { return };
        let line = self.source_line(call).line;
        let Some(debug) = self.debug_info_mut() else { return };
        let Some(scope) = debug.place(call).and_then(|place| place.scope) else { return };
        let mut operands = vec![Operand::Number(line), Operand::Node(scope.lexical)];
        operands.extend(scope.inlined_at.map(Operand::Node));
        let site = debug.add_node(number::INLINED_AT, operands);

        let mut inlining =
            Inlining { site, chains: HashMap::default(), locations: HashMap::default() };
        self.walk_mut(block, &mut |m, inst| {
            let location = m.location(inst).map(|location| inlining.location(m, location));
            m.set_location(inst, location);
        });
        self.edit_records(block, |m, records| {
            for record in records {
                record.location = record.location.map(|location| inlining.location(m, location));
            }
        });
    }
}

/// The copies that one inlined call needs.
struct Inlining {
    /// The `DebugInlinedAt` of the call.
    site: NodeId,
    chains: HashMap<NodeId, NodeId>,
    locations: HashMap<Location, Location>,
}

impl Inlining {
    fn location(&mut self, m: &mut Module, old: Location) -> Location {
        if let Some(&new) = self.locations.get(&old) {
            return new;
        }
        let debug = m.ensure_debug_info();
        let Some(place @ Place { scope: Some(scope), .. }) = debug.place(old) else { return old };
        let inlined_at = Some(self.chain(debug, scope.inlined_at));
        let new = m.add_location(m.source_line(old));
        let scope = Some(Scope { inlined_at, ..scope });
        m.ensure_debug_info().places[new] = Some(Place { scope, ..place });
        self.locations.insert(old, new);
        new
    }

    /// A copy of a chain of calls, from the innermost, that goes on to this call.
    fn chain(&mut self, debug: &mut DebugInfo, innermost: Option<NodeId>) -> NodeId {
        let mut uncopied = Vec::new();
        let mut outer = self.site;
        let mut next = innermost;
        while let Some(link) = next {
            if let Some(&copy) = self.chains.get(&link) {
                outer = copy;
                break;
            }
            uncopied.push(link);
            // A link to a later node could close a cycle.
            next = match debug.node(link).operands[..] {
                [_line, _scope, Operand::Node(caller)] if caller < link => Some(caller),
                _ => None,
            };
        }
        for link in uncopied.into_iter().rev() {
            let mut operands = debug.node(link).operands.clone();
            operands.truncate(2);
            operands.push(Operand::Node(outer));
            outer = debug.add_node(number::INLINED_AT, operands);
            self.chains.insert(link, outer);
        }
        outer
    }
}
