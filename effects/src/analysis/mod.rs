//! Stage 2: runs the program's statements, which leaves a graph of effects.

mod binding;
mod chains;
mod graph;
mod values;

use crate::error::over_limit;
use crate::syntax::{At, Program, Span, Statement};
use crate::{Code, Error, Library, Result};
pub use binding::{coerce, default_of, from_json};
pub use graph::*;
use indexmap::IndexMap;
use values::{Link, Value};

/// How many statements and calls a program may run.
const MOST_STEPS: usize = 200_000;
/// How many trips a loop may make.
const MOST_TRIPS: u32 = 10_000;

struct Analyser<'a> {
    source: &'a str,
    library: &'a Library,
    search: Vec<&'a str>,
    scopes: Vec<IndexMap<&'a str, Value>>,
    graph: Graph,
    steps: usize,
}

/// How a block ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Next,
    Break,
    Continue,
}

pub fn analyse(program: &Program, source: &str, library: &Library) -> Result<Graph> {
    let search = program.search.iter().map(|name| &*name.node).collect();
    let mut this = Analyser {
        source,
        library,
        search,
        scopes: vec![IndexMap::new()],
        graph: Graph::default(),
        steps: 0,
    };
    for name in &program.search {
        this.check_namespace(&name.node).map_err(this.at(&name.span))?;
    }
    let mut statements: Vec<_> = program.vars.iter().chain(&program.plans).collect();
    statements.sort_by_key(|statement| statement.span.start);
    for statement in &statements {
        this.check_jumps(statement)?;
    }
    for statement in statements {
        this.statement(statement)?;
    }
    let last = this.graph.writes.last().map(|write| write.surface);
    this.graph.render =
        program.render.as_ref().map(|surface| this.surface(surface)).transpose()?.or(last);
    let render = this.graph.render;
    let end = source.trim_end().len();
    if this.graph.writes.iter().all(|write| Some(write.surface) != render) {
        let error =
            Code::NoInput.error(render.map_or("the program writes no surface".into(), |surface| {
                format!("nothing writes `{surface}`, so there is nothing to render")
            }));
        return Err(this.at(program.render.as_ref().map_or(&(end..end), |surface| &surface.span))(
            error.help("try `osc(10).out(o0)`"),
        ));
    }
    Ok(this.graph)
}

impl<'a> Analyser<'a> {
    fn at(&self, span: &Span) -> impl Fn(Error) -> Error + use<'a> {
        let source = self.source;
        let span = span.clone();
        move |error| error.at(source, &span)
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps > MOST_STEPS {
            Err(over_limit(format!("the program takes more than {MOST_STEPS} steps")))
        } else {
            Ok(())
        }
    }

    fn check_namespace(&self, name: &str) -> Result<()> {
        let mut known: Vec<&str> =
            self.library.effects().map(|effect| &*effect.namespace).collect();
        known.sort_unstable();
        known.dedup();
        if known.contains(&name) || name == "io" {
            Ok(())
        } else {
            Err(Code::UnknownIdent
                .error(format!("there is no namespace `{name}`"))
                .among(name, known))
        }
    }

    /// A jump outside a loop is wrong even where it would not run.
    fn check_jumps(&self, statement: &At<Statement>) -> Result<()> {
        match &statement.node {
            Statement::Break | Statement::Continue => {
                let word = &self.source[statement.span.clone()];
                Err(self.at(&statement.span)(
                    Code::ControlFlowInvalid.error(format!("`{word}` is outside any loop")),
                ))
            }
            Statement::IfStmt { arms, otherwise } => {
                for inner in arms.iter().flat_map(|arm| &arm.body).chain(otherwise) {
                    self.check_jumps(inner)?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn block(&mut self, block: &'a [At<Statement>]) -> Result<Flow> {
        self.spend(1)?;
        self.scopes.push(IndexMap::new());
        let mut flow = Ok(Flow::Next);
        for statement in block {
            flow = self.statement(statement);
            if !matches!(flow, Ok(Flow::Next)) {
                break;
            }
        }
        self.scopes.pop();
        flow
    }

    fn statement(&mut self, statement: &'a At<Statement>) -> Result<Flow> {
        self.spend(1).and_then(|()| self.run(&statement.node)).map_err(self.at(&statement.span))
    }

    fn run(&mut self, statement: &'a Statement) -> Result<Flow> {
        match statement {
            Statement::VarAssign { name, expr } => {
                let value = self.stored(expr)?;
                if let Some(scope) = self.scopes.last_mut() {
                    scope.insert(name, value);
                }
            }
            Statement::Update { name, expr } => {
                let value = self.stored(expr)?;
                let Some(variable) =
                    self.scopes.iter_mut().rev().find_map(|scope| scope.get_mut(&**name))
                else {
                    return Err(Code::UnknownIdent
                        .error(format!("there is no variable `{name}`"))
                        .help("declare it with `let`"));
                };
                *variable = value;
            }
            Statement::IfStmt { arms, otherwise } => {
                for arm in arms {
                    if self.truth(&arm.condition)? {
                        return self.block(&arm.body);
                    }
                }
                return self.block(otherwise);
            }
            Statement::LoopStmt { count, body } => {
                let count = match count {
                    Some(count) => self.number(count)?,
                    None => f64::INFINITY,
                };
                for trip in (0..).take_while(|&trip| f64::from(trip + 1) <= count) {
                    if trip == MOST_TRIPS {
                        let error = Code::ControlFlowInvalid
                            .error(format!("this loop has not ended after {MOST_TRIPS} trips"));
                        return Err(error.help(
                            "`n = n + 1` changes a variable, and `let` in a block makes a new one",
                        ));
                    } else if self.block(body)? == Flow::Break {
                        break;
                    }
                }
            }
            Statement::Break => return Ok(Flow::Break),
            Statement::Continue => return Ok(Flow::Continue),
            Statement::Chain { chain, out } => {
                let mut links = self.links(chain)?;
                if let Some(out) = out {
                    links.push(Link::Write(self.surface(out)?, out.span.clone()));
                }
                if !matches!(links.last(), Some(Link::Write(..))) {
                    return Err(Code::Syntax
                        .error("this chain goes nowhere")
                        .help("end it with `.out(o0)`"));
                }
                self.instantiate(&links, None, 0)?;
            }
        }
        Ok(Flow::Next)
    }
}
