//! Resolves the calls of a chain, and makes nodes of them.

use super::values::{Application, Link, Value};
use super::{Analyser, Argument, Node, NodeId, Source, Write, coerce, default_of};
use crate::definition::{Global, GlobalType};
use crate::error::over_limit;
use crate::library::Effect;
use crate::syntax::{Expr, Span, Surface, Term};
use crate::{Code, Result};
use indexmap::IndexMap;
use std::sync::Arc;

const MOST_NODES: usize = 2000;

/// How deep chains may be arguments of each other.
const DEEPEST: usize = 200;

impl<'a> Analyser<'a> {
    /// The effect of this name in the first of `search` that has one; with none, in any namespace.
    pub fn find(&self, name: &str, search: &[&str]) -> Option<&'a Arc<Effect>> {
        let mut all = self.library.effects().filter(|effect| effect.func == name);
        if search.is_empty() {
            all.next()
        } else {
            search
                .iter()
                .find_map(|&namespace| all.clone().find(|effect| effect.namespace == namespace))
        }
    }

    pub fn links(&mut self, chain: &[Expr]) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for expr in chain {
            let more = self.link(expr, None).map_err(self.at(&expr.span))?;
            if !links.is_empty() && matches!(more.first(), Some(Link::Read(_))) {
                let error = Code::ArgType
                    .error("a surface is read only at the start of a chain, or as an argument");
                return Err(self.at(&expr.span)(error));
            }
            self.spend(more.len())?;
            links.extend(more);
        }
        Ok(links)
    }

    /// The links that a value stands for, where one is called or used as a picture.
    fn as_links(&self, value: Value, search: &[&str], span: &Span) -> Result<Vec<Link>> {
        match value {
            Value::Chain(links) => Ok(links.to_vec()),
            Value::Name(name) => {
                let effect = self.find(&name, search).ok_or_else(|| self.unknown(&name))?.clone();
                Ok(vec![Link::Apply(
                    Application {
                        effect,
                        positional: Vec::new(),
                        named: IndexMap::new(),
                        span: span.clone(),
                    }
                    .into(),
                )])
            }
            other => Err(self.mismatch("an effect or a surface", &other)),
        }
    }

    fn link(&mut self, expr: &Expr, namespace: Option<&str>) -> Result<Vec<Link>> {
        let Term::Call { name, args, kwargs } = &expr.node else {
            let value = self.value(expr)?;
            return self.as_links(value, &self.search, &expr.span);
        };
        match (&**name, &args[..], kwargs.len()) {
            ("src" | "read", [surface], 0) => return Ok(vec![Link::Read(self.surface(surface)?)]),
            ("out" | "write", [surface], 0) => {
                return Ok(vec![Link::Write(self.surface(surface)?, surface.span.clone())]);
            }
            ("out" | "write", [], 0) => {
                return Ok(vec![Link::Write(Surface(0), expr.span.clone())]);
            }
            ("src" | "read" | "out" | "write", ..) => {
                return Err(
                    Code::ArgType.error(format!("`{name}` takes one surface, as in `{name}(o0)`"))
                );
            }
            ("from", [Expr { node: Term::Ident { name }, span }, call], 0) => {
                self.check_namespace(name).map_err(self.at(span))?;
                return self.link(call, Some(name));
            }
            _ => {}
        }
        let callee = self.variable(name).filter(|value| {
            namespace.is_none() && matches!(value, Value::Name(_) | Value::Chain(_))
        });
        let search = if namespace.is_some() { namespace.as_slice() } else { &self.search };
        let mut links = self.as_links(
            callee.cloned().unwrap_or(Value::Name(name.clone())),
            search,
            &expr.span,
        )?;
        if !(args.is_empty() && kwargs.is_empty()) {
            let [Link::Apply(application)] = &mut links[..] else {
                return Err(Code::ArgType
                    .error(format!("`{name}` is not one effect, so it takes no more arguments")));
            };
            let application = std::rc::Rc::make_mut(application);
            self.spend(application.positional.len())?;
            application.span = expr.span.clone();
            for arg in args {
                application.positional.push((self.value(arg)?, arg.span.clone()));
            }
            for (key, arg) in kwargs {
                application.named.insert(key.clone(), (self.value(arg)?, arg.span.clone()));
            }
        }
        Ok(links)
    }

    /// Adds a chain to the graph, and gives its result. `outer` is where the chain around it ends.
    pub fn instantiate(
        &mut self,
        links: &[Link],
        outer: Option<Surface>,
        depth: usize,
    ) -> Result<Option<Source>> {
        let last_write = links.iter().rev().find_map(|link| {
            if let Link::Write(surface, _) = link { Some(*surface) } else { None }
        });
        let mut current = None;
        for link in links {
            self.spend(1)?;
            match link {
                &Link::Read(surface) => current = Some(Source::Surface(surface)),
                Link::Write(surface, span) => {
                    let source = current.ok_or_else(|| {
                        self.at(span)(Code::NoInput.error("there is nothing to write here"))
                    })?;
                    self.graph.writes.push(Write {
                        surface: *surface,
                        source,
                        after: self.graph.nodes.len(),
                        span: span.clone(),
                    });
                }
                Link::Apply(application) => {
                    current = Some(
                        self.node(application, current, last_write.or(outer), depth)
                            .map_err(self.at(&application.span))?,
                    );
                }
            }
        }
        Ok(current)
    }

    fn node(
        &mut self,
        application: &Application,
        input: Option<Source>,
        destination: Option<Surface>,
        depth: usize,
    ) -> Result<Source> {
        let Application { effect, positional, named, span } = application;
        let definition = effect.definition()?;
        let func = &effect.func;
        if self.graph.nodes.len() >= MOST_NODES || depth > DEEPEST {
            return Err(over_limit(format!(
                "the program has more than {MOST_NODES} effects, or nests them more than {DEEPEST} deep"
            )));
        } else if input.is_some() && !definition.takes_input() {
            return Err(Code::ArgType
                .error(format!("`{func}` takes no input, so it can only start a chain"))
                .help(format!("to mix it in, write `.blend({func}())`")));
        }
        let names = || definition.globals.keys().map(String::as_str);
        if let Some((_, span)) = positional.get(definition.globals.len()) {
            return Err(self.at(span)(
                Code::ArgType.error(format!("`{func}` has no more parameters")).among("", names()),
            ));
        }
        let mut given: IndexMap<&str, &(Value, Span)> = names().zip(positional).collect();
        for (key, argument) in named {
            let name = definition
                .param_aliases
                .get(key)
                .filter(|_| !definition.globals.contains_key(key))
                .unwrap_or(key);
            if !definition.globals.contains_key(name) {
                return Err(self.at(&argument.1)(
                    Code::UnknownIdent
                        .error(format!("`{func}` has no parameter `{key}`"))
                        .among(key, names()),
                ));
            }
            given.insert(name, argument);
        }
        let mut params = IndexMap::new();
        for (name, global) in &definition.globals {
            let argument = match given.get(&**name) {
                Some((value, span))
                    if global.ty == GlobalType::Surface
                        && !matches!(value, Value::Name(name) if name == "none") =>
                {
                    let links =
                        self.as_links(value.clone(), &self.search, span).map_err(self.at(span))?;
                    Argument::Picture(self.instantiate(&links, destination, depth + 1)?)
                }
                Some((value, span)) => {
                    self.bind(name, global, value, span).map_err(self.at(span))?
                }
                None if global.ty == GlobalType::Surface
                    && global.default.as_ref().is_some_and(|default| default == "inputTex") =>
                {
                    Argument::Picture(input)
                }
                None => default_of(name, global)?,
            };
            params.insert(name.clone(), argument);
        }
        let id = NodeId(self.graph.nodes.len());
        self.graph.nodes.push(Node {
            id,
            effect: effect.clone(),
            params,
            input,
            destination,
            span: span.clone(),
        });
        Ok(Source::Node(id))
    }

    fn bind(
        &mut self,
        name: &str,
        global: &Global,
        value: &Value,
        span: &Span,
    ) -> Result<Argument> {
        let value = match *value {
            Value::Name(_) if global.members().is_empty() && global.ty != GlobalType::Surface => {
                return Err(self.mismatch("a value", value));
            }
            Value::Number(number) if global.members().is_empty() => {
                let inside = number
                    .max(global.min.unwrap_or(number))
                    .min(global.max.unwrap_or(f64::INFINITY));
                if inside != number {
                    let line = self.source[..span.start].matches('\n').count() + 1;
                    let warning = format!(
                        "on line {line}, {number} is out of range for `{name}`, and {inside} is used"
                    );
                    if !self.graph.warnings.contains(&warning) {
                        self.graph.warnings.push(warning);
                    }
                }
                Value::Number(inside)
            }
            _ => value.clone(),
        };
        coerce(name, global, value)
    }
}
