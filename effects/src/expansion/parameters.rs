//! What a node's arguments make of its passes: uniforms, defines, counts, conditions and sizes.

use crate::analysis::{Argument, Node, coerce, from_json};
use crate::definition::{Condition, Count, Definition, Pass};
use crate::{Code, Result};
use indexmap::IndexMap;
use serde_json::Value as Json;

pub struct Parameters<'p> {
    pub node: &'p Node,
    pub definition: &'p Definition,
}

fn argument_of(json: &Json) -> Option<Argument> {
    Some(match json {
        Json::Bool(truth) => Argument::Boolean(*truth),
        Json::Number(number) => {
            number.as_i64().map(Argument::Integer).or(number.as_f64().map(Argument::Number))?
        }
        Json::String(text) => Argument::Text(text.clone()),
        Json::Array(items) => {
            Argument::Vector(items.iter().map(Json::as_f64).collect::<Option<_>>()?)
        }
        _ => return json.get("default").and_then(argument_of),
    })
}

impl Parameters<'_> {
    fn argument(&self, name: &str) -> Option<&Argument> {
        self.node.params.get(self.definition.parameter(name)?.0)
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.argument(name)?.numbers()?.first().copied()
    }

    pub fn uniforms(&self, pass: &Pass) -> Result<IndexMap<String, Vec<f64>>> {
        let mut all = IndexMap::new();
        for ((name, global), argument) in
            self.definition.globals.iter().zip(self.node.params.values())
        {
            if let Some(numbers) = argument.numbers() {
                all.insert(global.uniform.as_ref().unwrap_or(name).clone(), numbers);
            }
            if let Some(name) = &global.color_mode_uniform {
                let is_given = *argument != Argument::Picture(None);
                all.insert(name.clone(), vec![is_given.into()]);
            }
        }
        for (name, json) in &pass.uniforms {
            let numbers = match json.as_str() {
                // It only says that the shader takes this one, which may be built in.
                Some(same) if same == name && self.argument(same).is_none() => continue,
                Some(other) => {
                    self.argument(other).or(self.argument(name)).and_then(Argument::numbers)
                }
                None => argument_of(json).and_then(|argument| argument.numbers()),
            };
            let wrong = || {
                Code::UniformCoerce.error(format!("the uniform `{name}` of the pass `{}` is {json}, which is no number and no parameter that has one", pass.name))
            };
            all.insert(name.clone(), numbers.ok_or_else(wrong)?);
        }
        Ok(all)
    }

    pub fn defines(&self, pass: &Pass) -> IndexMap<String, Argument> {
        let globals = self.definition.globals.values().zip(self.node.params.values());
        let of_globals = globals
            .filter_map(|(global, argument)| Some((global.define.clone()?, argument.clone())));
        of_globals
            .chain(
                pass.defines
                    .iter()
                    .filter_map(|(name, json)| Some((name.clone(), argument_of(json)?))),
            )
            .collect()
    }

    /// How often a pass runs. Its conditions may make that never.
    pub fn runs(&self, pass: &Pass) -> u64 {
        let holds = |condition: &Condition| {
            let wanted =
                self.definition.parameter(&condition.uniform).zip(from_json(&condition.equals));
            let wanted =
                wanted.and_then(|((name, global), value)| coerce(name, global, value).ok());
            wanted.zip(self.argument(&condition.uniform)).is_some_and(|(wanted, given)| {
                wanted == *given
                    || wanted.numbers().is_some_and(|wanted| Some(wanted) == given.numbers())
            })
        };
        let conditions = pass.conditions().unwrap_or_default();
        let count = |count: &Count| match count {
            Count::Fixed(count) => count.get().into(),
            Count::Parameter(name) => self.number(name).unwrap_or(1.0) as u64,
        };
        if !conditions.run_if.iter().all(holds) || conditions.skip_if.iter().any(holds) {
            return 0;
        }
        let iterations: u64 = pass.iterations.as_ref().map_or(1, count);
        iterations.saturating_mul(pass.repeat.as_ref().map_or(1, count))
    }

    /// A width or a height. What comes to less than a pixel by scaling is one pixel.
    pub fn side(&self, spec: Option<&Json>, screen: u32) -> Option<i64> {
        let Some(spec) = spec else { return Some(screen.into()) };
        let screen = f64::from(screen);
        let parameter = |key: &str| {
            spec[key].as_str().and_then(|name| self.number(name).or(spec["default"].as_f64()))
        };
        let scaled = match spec {
            Json::Number(pixels) => return pixels.as_f64().map(|pixels| pixels as i64),
            Json::String(word) if ["screen", "auto", "input"].contains(&&**word) => screen,
            Json::String(share) => {
                screen * share.strip_suffix('%')?.trim().parse::<f64>().ok()? / 100.0
            }
            _ if let Some(divisor) = parameter("screenDivide") => screen / divisor,
            _ if let Some(value) = parameter("param") => (value
                * spec["multiply"].as_f64().unwrap_or(1.0))
            .powf(spec["power"].as_f64().unwrap_or(1.0)),
            _ => {
                let bound = |key: &str| spec["clamp"][key].as_f64();
                (screen * spec["scale"].as_f64()?)
                    .max(bound("min").unwrap_or(f64::MIN))
                    .min(bound("max").unwrap_or(f64::MAX))
            }
        };
        (scaled > 0.0).then(|| (scaled as i64).max(1))
    }
}
