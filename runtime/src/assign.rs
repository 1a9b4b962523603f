//! Sets the values of a job by the names that the shader gives them.

use crate::fill::resize;
use crate::interface::not_found;
use crate::number::{size_of, write_bits};
use crate::{Binding, Job, Layout, Place, Port, Program, Ramp};
use planish_ir::parse_number;
use planish_ir::{Error, Result};

/// A part of a buffer that a name leads to.
struct Target<'p> {
    /// The name in full, from the resource on.
    path: String,
    binding: Binding,
    block: &'p Layout,
    offset: usize,
    layout: &'p Layout,
}

impl Job {
    /// Gives `name` these values, one for each of its scalars or one for them all. A matrix takes
    /// them column by column, and an array of open length takes as many as there are.
    ///
    /// The name is a stage input, a buffer, or a path into one, such as `scene.lights[2].colour`.
    /// The start of a path may be left out where the rest is unambiguous.
    pub fn set(&mut self, program: &Program, name: &str, values: &[&str]) -> Result<()> {
        let is_named =
            |port: &&Port| port.name == name && !matches!(port.lane.place, Place::BuiltIn(_));
        let ports: Vec<&Port> = program.interface().inputs.iter().filter(is_named).collect();
        if !ports.is_empty() {
            for (port, text) in ports.iter().zip(spread(name, values, ports.len())?) {
                let ramp = Ramp { start: parse_number(port.scalar, text)?, slopes: [0.0; 2] };
                self.inputs.insert(port.lane, ramp);
            }
            return Ok(());
        }
        let target = find(program, name)?;
        let bytes = self.buffers.entry(target.binding).or_default();
        if target.layout.is_open_ended() {
            let count = |len| target.layout.scalars(0, target.layout.size(len) as usize).len();
            let len = values.len().saturating_sub(count(0)).div_ceil((count(1) - count(0)).max(1));
            resize(bytes, target.block.size(len.max(1) as u32))?;
        }
        let needs =
            target.block.size(1).max(target.layout.size(0).saturating_add(target.offset as u64));
        if (bytes.len() as u64) < needs {
            resize(bytes, padded(target.block, needs))?;
        }
        let scalars = target.layout.scalars(target.offset, bytes.len());
        for (&(at, scalar), text) in scalars.iter().zip(spread(name, values, scalars.len())?) {
            let bits = parse_number(scalar, text)?;
            if let Some(bytes) = bytes.get_mut(at..at + size_of(scalar)) {
                write_bits(bytes, bits);
            }
        }
        Ok(())
    }

    /// Gives `len` elements to the array of open length that `name` is, or ends in. New ones are zero.
    pub fn set_len(&mut self, program: &Program, name: &str, len: u32) -> Result<()> {
        let target = find(program, name)?;
        if !target.layout.is_open_ended() {
            return Err(Error::input(format!("the length of `{}` is fixed", target.path)));
        }
        resize(self.buffers.entry(target.binding).or_default(), target.block.size(len))
    }
}

/// The least size from `needs` up at which a block ends with a whole element.
fn padded(block: &Layout, needs: u64) -> u64 {
    let head = block.size(1);
    let stride = block.size(2) - block.size(1);
    head.saturating_add(needs.saturating_sub(head).div_ceil(stride.max(1)).saturating_mul(stride))
}

fn spread<'v>(
    name: &str,
    values: &'v [&str],
    count: usize,
) -> Result<impl Iterator<Item = &'v str>> {
    if values.len() != count && values.len() != 1 {
        let noun = if count == 1 { "value" } else { "values" };
        return Err(Error::input(format!("`{name}` takes {count} {noun}, not {}", values.len())));
    }
    Ok(values.iter().copied().cycle())
}

fn find<'p>(program: &'p Program, name: &str) -> Result<Target<'p>> {
    let interface = program.interface();
    let mut members = Vec::new();
    let mut found = Vec::new();
    for resource in program.given_resources() {
        let Some(block) = resource.layout() else { continue };
        for binding in resource.bindings() {
            let whole = |path| Target { path, binding, block, offset: 0, layout: block };
            let own = resource.name_of(binding);
            let by_slot = resource.slot.to_string();
            let rest = name
                .strip_prefix(&own)
                .or(name.strip_prefix(&by_slot).filter(|_| binding.element == 0));
            if let Some(target) = rest.and_then(|rest| follow(whole(own.clone()), rest)) {
                return Ok(target);
            }
            search(whole(own), name, &mut found, &mut members);
        }
    }
    if found.len() > 1 {
        let paths: Vec<String> = found.into_iter().map(|target| target.path).collect();
        let error = Error::input(format!("`{name}` could be more than one thing"));
        return Err(error.with_help(format!("write one of: {}", paths.join(", "))));
    }
    let inputs =
        interface.inputs.iter().filter(|port| !matches!(port.lane.place, Place::BuiltIn(_)));
    members.extend(inputs.map(|port| port.name.as_str()));
    found.pop().ok_or_else(|| not_found("value", name, members))
}

/// Looks for a path that starts with a member's name, in a struct and in the structs in it.
fn search<'p>(
    from: Target<'p>,
    name: &str,
    found: &mut Vec<Target<'p>>,
    members: &mut Vec<&'p str>,
) {
    let Layout::Struct(fields) = from.layout else { return };
    for field in fields {
        let inner = || Target {
            path: field.path_from(&from.path),
            offset: from.offset + field.offset as usize,
            layout: &field.layout,
            ..from
        };
        if !field.name.is_empty() {
            members.push(&field.name);
            if let Some(rest) = name.strip_prefix(&field.name)
                && let Some(target) = follow(inner(), rest)
            {
                found.push(target);
            }
        }
        search(inner(), name, found, members);
    }
}

/// Takes the steps of `rest`: `.member`, `[index]`, or a lane such as `.x`.
fn follow<'p>(from: Target<'p>, rest: &str) -> Option<Target<'p>> {
    if rest.is_empty() {
        return Some(from);
    }
    let end = rest
        .char_indices()
        .skip(1)
        .find(|(_, c)| ".[".contains(*c))
        .map_or(rest.len(), |(at, _)| at);
    let step = &rest[..end];
    let member = rest[..end].strip_prefix('.');
    let (offset, layout) = match from.layout {
        Layout::Struct(fields)
            if let [only] = &fields[..]
                && only.name.is_empty() =>
        {
            let offset = from.offset + only.offset as usize;
            return follow(Target { offset, layout: &only.layout, ..from }, rest);
        }
        Layout::Struct(fields) => {
            let field = fields.iter().find(|field| member == Some(&field.name))?;
            (field.offset as usize, &field.layout)
        }
        Layout::List { element, len, stride } => {
            let lane =
                member.filter(|name| name.len() == 1 && matches!(**element, Layout::Scalar(_)));
            let index = match lane {
                Some(lane) => "xyzw".find(lane).or("rgba".find(lane))? as u32,
                None => step.strip_prefix('[')?.strip_suffix(']')?.parse().ok()?,
            };
            len.is_none_or(|len| index < len)
                .then_some((index as usize * *stride as usize, element))?
        }
        Layout::Scalar(_) | Layout::Address(_) => return None,
    };
    let inner = Target { path: from.path + step, offset: from.offset + offset, layout, ..from };
    follow(inner, &rest[end..])
}
