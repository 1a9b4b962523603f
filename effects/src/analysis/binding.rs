//! Gives a value the type of its parameter.

use super::Argument;
use super::values::Value;
use crate::definition::{Global, GlobalType};
use crate::{Code, Result};
use serde_json::Value as Json;

pub fn from_json(json: &Json) -> Option<Value> {
    Some(match json {
        Json::Bool(truth) => Value::Boolean(*truth),
        Json::Number(number) => Value::Number(number.as_f64()?),
        Json::String(text) => {
            crate::syntax::colour(text).map_or(Value::Text(text.clone()), Value::Color)
        }
        Json::Array(items) => Value::Vector(items.iter().map(Json::as_f64).collect::<Option<_>>()?),
        _ => return None,
    })
}

fn lane_count(ty: GlobalType) -> Option<usize> {
    match ty {
        GlobalType::Vec2 => Some(2),
        GlobalType::Vec3 => Some(3),
        GlobalType::Vec4 => Some(4),
        GlobalType::Mat3 => Some(9),
        GlobalType::Mat4 => Some(16),
        _ => None,
    }
}

/// With none given it is zero, false, black, or the identity.
pub fn default_of(name: &str, global: &Global) -> Result<Argument> {
    let value = match (&global.default, global.ty) {
        (_, GlobalType::Surface) => return Ok(Argument::Picture(None)),
        (Some(json), _) => from_json(json)
            .ok_or_else(|| Code::Schema.error(format!("the default of `{name}` is no value")))?,
        (_, GlobalType::Mat3) => Value::Vector((0..9).map(|at| (at % 4 == 0).into()).collect()),
        (_, GlobalType::Mat4) => Value::Vector((0..16).map(|at| (at % 5 == 0).into()).collect()),
        (_, GlobalType::String) => Value::Text(String::new()),
        _ => Value::Number(0.0),
    };
    coerce(name, global, value).map_err(|error| match error.code() {
        Some(Code::ArgType) => {
            Code::Schema.error(format!("the default is wrong: {}", error.details().message()))
        }
        _ => error,
    })
}

pub fn coerce(name: &str, global: &Global, value: Value) -> Result<Argument> {
    use GlobalType::*;
    let members = global.members();
    let len = lane_count(global.ty);
    let value = match &value {
        Value::Name(path) | Value::Text(path) if !members.is_empty() => {
            let word = path.rsplit('.').next().unwrap_or(path);
            let bare = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase();
            let member = members
                .iter()
                .find(|member| member.0 == word)
                .or_else(|| members.iter().find(|member| bare(member.0) == bare(word)));
            let unknown = || {
                Code::EnumInvalid
                    .error(format!("`{path}` is no choice of `{name}`"))
                    .among(word, members.iter().map(|member| member.0))
            };
            Value::Number(member.ok_or_else(unknown)?.1)
        }
        Value::Text(text) if global.ty == Color => {
            crate::syntax::colour(text).map_or(value.clone(), Value::Color)
        }
        _ => value,
    };
    Ok(match (global.ty, value) {
        (Float, Value::Number(number)) => Argument::Number(number),
        (Int | Uint | Member, Value::Number(number))
            if number.fract() == 0.0 && (global.ty != Uint || number >= 0.0) =>
        {
            Argument::Integer(number as i64)
        }
        (Float | Int | Uint, Value::Boolean(truth)) => Argument::Integer(truth.into()),
        (Bool | Boolean, Value::Boolean(truth)) => Argument::Boolean(truth),
        (Bool | Boolean, Value::Number(number)) => Argument::Boolean(number != 0.0),
        (String, Value::Text(text)) => Argument::Text(text),
        (Surface, Value::Name(word) | Value::Text(word)) if word == "none" => {
            Argument::Picture(None)
        }
        (Color | Vec4, Value::Color(lanes)) => Argument::Vector(lanes.into()),
        (Vec3, Value::Color(lanes)) => Argument::Vector(lanes[..3].into()),
        (Color, Value::Number(grey)) => Argument::Vector(vec![grey, grey, grey, 1.0]),
        (Color, Value::Vector(lanes)) if matches!(lanes.len(), 3 | 4) => {
            Argument::Vector(lanes.into_iter().chain([1.0]).take(4).collect())
        }
        (Vec2 | Vec3 | Vec4, Value::Number(all)) => Argument::Vector(vec![all; len.unwrap_or(1)]),
        (_, Value::Vector(lanes)) if len == Some(lanes.len()) => Argument::Vector(lanes),
        (ty, value) => {
            let wanted = match ty {
                Float => "a number",
                Int | Member => "a whole number",
                Uint => "a whole number from 0",
                Bool | Boolean => "a boolean",
                Color => "a colour, such as #ff8800",
                String => "a string",
                Surface => "a picture",
                Vec2 | Vec3 | Vec4 | Mat3 | Mat4 => &format!("a vector of {}", len.unwrap_or(1)),
            };
            return Err(Code::ArgType
                .error(format!("`{name}` takes {wanted}, and this is {}", value.kind())));
        }
    })
}
