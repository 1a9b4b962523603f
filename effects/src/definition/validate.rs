//! Reads a definition, and checks what its schema cannot say.

use super::{Count, Definition, FORMAT, Pass, Reference};
use crate::analysis::{coerce, default_of, from_json};
use crate::{Code, Error, Result};

impl Definition {
    pub fn parse(text: &str) -> Result<Definition> {
        #[derive(serde::Deserialize)]
        struct Header {
            format: Option<u32>,
        }
        let placed = |cause: serde_json::Error| {
            let message = cause.to_string();
            let line = planish_frontends::text::line_span(text, cause.line());
            let error = Code::Schema
                .error(message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0));
            match line {
                Some(line) => error.at(text, &line),
                None => error,
            }
        };
        if let Some(format) = serde_json::from_str::<Header>(text)
            .map_err(placed)?
            .format
            .filter(|format| !(1..=FORMAT).contains(format))
        {
            return Err(Code::Schema.error(format!(
                "this definition is of format {format}, and this Planish reads 1 to {FORMAT}"
            )));
        }
        let definition: Definition = serde_json::from_str(text).map_err(placed)?;
        definition.validate(text)?;
        Ok(definition)
    }

    fn validate(&self, text: &str) -> Result<()> {
        if self.passes.is_empty() {
            return Err(near(
                text,
                "passes",
                Code::Schema.error("an effect needs at least one pass"),
            ));
        }
        for (name, global) in &self.globals {
            if let Some(unknown) =
                global.enumeration.as_ref().filter(|_| global.members().is_empty())
            {
                return Err(near(
                    text,
                    unknown,
                    Code::EnumInvalid
                        .error(format!("there is no enum `{unknown}`"))
                        .help("give the parameter `choices`"),
                ));
            }
            default_of(name, global).map_err(|error| near(text, name, error))?;
        }
        for (index, pass) in self.passes.iter().enumerate() {
            if self.passes[..index].iter().any(|earlier| earlier.name == pass.name) {
                return Err(near(
                    text,
                    &pass.name,
                    Code::DupPassName.error(format!("two passes are named `{}`", pass.name)),
                ));
            }
            self.check_textures(pass, text)?;
            self.check_counts(pass)
                .and_then(|()| self.check_conditions(pass))
                .map_err(|error| near(text, &pass.name, error))?;
        }
        let mut outputs = self.passes.iter().flat_map(|pass| pass.outputs.values());
        if !outputs.any(|name| self.reference(name) == Some(Reference::Output)) {
            let error =
                Code::BadTexRef.error("no pass writes `outputTex`, which is the effect's result");
            return Err(near(text, "outputs", error));
        }
        Ok(())
    }

    fn check_textures(&self, pass: &Pass, text: &str) -> Result<()> {
        let own = || self.textures.keys().map(String::as_str);
        let refuse = |code: Code, name: &str, why: &str| {
            near(text, name, code.error(format!("the pass `{}` {why}", pass.name)))
        };
        if let Some(name) =
            pass.pingpong.iter().flatten().find(|name| !self.textures.contains_key(*name))
        {
            return Err(refuse(
                Code::PingpongUndecl,
                name,
                &format!("swaps `{name}`, which is not among the `textures`"),
            )
            .among(name, own()));
        }
        let is_written = |name: &String| {
            self.passes.iter().any(|pass| {
                pass.outputs
                    .values()
                    .chain(pass.pingpong.iter().flatten())
                    .any(|output| output == name)
            })
        };
        for name in pass.inputs.values() {
            match self.reference(name) {
                None => {
                    return Err(refuse(
                        Code::BadTexRef,
                        name,
                        &format!("reads `{name}`, and there is no such texture"),
                    )
                    .among(name, own().chain(["inputTex"])));
                }
                Some(Reference::Texture(_))
                    if !(is_written(name)
                        || self.textures[name].persistent
                        || self.textures[name].clear.is_some()) =>
                {
                    return Err(refuse(
                        Code::BadTexRef,
                        name,
                        &format!("reads `{name}`, which no pass writes"),
                    ));
                }
                _ => {}
            }
        }
        for (index, name) in pass.outputs.values().enumerate() {
            if !matches!(
                self.reference(name),
                Some(Reference::Output | Reference::Texture(_) | Reference::Surface(_))
            ) {
                return Err(refuse(
                    Code::BadTexRef,
                    name,
                    &format!("writes `{name}`, which is no texture that it can write"),
                )
                .among(name, own().chain(["outputTex"])));
            } else if pass
                .outputs
                .values()
                .take(index)
                .any(|earlier| self.reference(earlier) == self.reference(name))
            {
                return Err(refuse(Code::BadTexRef, name, &format!("writes `{name}` twice")));
            }
        }
        if pass.outputs.is_empty() {
            Err(refuse(Code::Schema, &pass.name, "has no outputs"))
        } else {
            Ok(())
        }
    }

    fn check_counts(&self, pass: &Pass) -> Result<()> {
        for count in [&pass.iterations, &pass.repeat].into_iter().flatten() {
            if let Count::Parameter(name) = count
                && self.parameter(name).is_none()
            {
                return Err(Code::Schema
                    .error(format!("`{name}` is no count, and no parameter"))
                    .among(name, self.globals.keys().map(String::as_str)));
            }
        }
        if pass
            .workgroups
            .as_ref()
            .is_some_and(|groups| !(1..=3).contains(&groups.len()) || groups.contains(&0))
        {
            return Err(Code::Schema.error("`workgroups` takes one to three numbers above 0"));
        }
        let iterates = pass
            .iterations
            .as_ref()
            .is_some_and(|count| !matches!(count, Count::Fixed(count) if count.get() == 1));
        let own_output = pass.inputs.values().find(|input| {
            pass.outputs.values().any(|output| self.reference(output) == self.reference(input))
        });
        match own_output.filter(|_| iterates && pass.pingpong.is_none()) {
            Some(name) => Err(Code::IterNoPingpong
                .error(format!(
                    "the pass `{}` iterates on `{name}`, and has no `pingpong`",
                    pass.name
                ))
                .help("name two textures in `pingpong`")),
            None => Ok(()),
        }
    }

    fn check_conditions(&self, pass: &Pass) -> Result<()> {
        let wrong = |why: &dyn std::fmt::Display| {
            Code::ConditionSyntax
                .error(format!("a condition of the pass `{}` is wrong: {why}", pass.name))
        };
        let conditions = pass.conditions().map_err(|cause| {
            wrong(&cause).help(r#"write {"runIf": [{"uniform": "mode", "equals": 1}]}"#)
        })?;
        for condition in conditions.run_if.iter().chain(&conditions.skip_if) {
            let unknown = || {
                wrong(&format_args!("there is no parameter `{}`", condition.uniform))
                    .among(&condition.uniform, self.globals.keys().map(String::as_str))
            };
            let (name, global) = self.parameter(&condition.uniform).ok_or_else(unknown)?;
            let value = from_json(&condition.equals)
                .ok_or_else(|| wrong(&"`equals` takes a number, a boolean or a name"))?;
            coerce(name, global, value)
                .map(drop)
                .map_err(|error| wrong(&error.details().message()))?;
        }
        Ok(())
    }
}

/// Points an error at the last place where the text has a name in quotes.
fn near(text: &str, name: &str, error: Error) -> Error {
    let quoted = format!("\"{name}\"");
    let at = text
        .find(&format!("{quoted}: {{"))
        .or(text.rfind(&format!("\"name\": {quoted}")).map(|at| at + 8))
        .or(text.rfind(&quoted));
    match at {
        Some(at) => error.at(text, &(at..at + quoted.len())),
        None => error,
    }
}
