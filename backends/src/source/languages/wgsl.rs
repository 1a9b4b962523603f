//! WGSL, where sets and bindings stay as they are.

use super::super::lacks;
use super::{Shader, Written};
use naga::back::wgsl;
use naga::{Expression, SampleLevel, ShaderStage};
use planish_ir::{Error, HashMap, Result};

/// How deep WGSL lets braces nest.
const DEEPEST_BRACES: usize = 127;

/// The most bytes of a function or a table that are read again. naga's reader takes quadratic time in them.
const LONGEST_REREAD: usize = 16 << 10;

/// The most entry points that are read again, for the same reason.
const MOST_REREAD_ENTRIES: usize = 256;

pub fn write(shader: &Shader) -> Result<Written> {
    let mut text = wgsl::write_string(shader.module, &shader.info, wgsl::WriterFlags::empty())
        .map_err(|error| Error::with_causes(&error))?;
    if !shader.module.overrides.is_empty() {
        text = with_overridden_sizes(shader, &text);
    }
    if has_derivatives(shader.module) {
        // SPIR-V allows them anywhere. WGSL refuses those that its analysis cannot prove uniform.
        text.insert_str(0, "diagnostic(off, derivative_uniformity);\n");
    }
    if brace_depth(&text) > DEEPEST_BRACES {
        return Err(lacks(format_args!("control flow that nests more than {DEEPEST_BRACES} deep")));
    }
    // naga's IR has some types that WGSL lacks, and only its reader says so.
    naga::front::wgsl::parse_str(&abridged(&text)).map_err(|error| {
        lacks(format_args!("something that WGSL does not: {}", error.message()))
    })?;

    let entry_names = entry_names(&text);
    let place = |resource: &super::Resource| {
        format!("group {}, binding {}", resource.place.group, resource.place.binding)
    };
    let mut notes: Vec<String> =
        shader.resources().iter().map(|resource| shader.note(resource, place(resource))).collect();
    if shader.push_constants().is_some() {
        notes.push("The push constants: immediate data.".into());
    }
    Ok(Written { text, entry_names, notes })
}

/// naga cannot write an override as a side of a workgroup, or as the length of a shared array.
fn with_overridden_sizes(shader: &Shader, text: &str) -> String {
    let declaration = |line| {
        let (id, rest) = str::strip_prefix(line, "@id(")?.split_once(") override ")?;
        Some((id.parse().ok()?, rest.split_once(':')?.0))
    };
    let names: HashMap<u32, &str> = text.lines().filter_map(declaration).collect();
    let entries = shader.module.entry_points.iter().zip(&shader.extras.workgroup_ids);
    let mut kernels = entries.filter(|(entry, _)| entry.stage == ShaderStage::Compute);
    let mut lengths = shader.extras.shared_length_ids.iter();
    let rewritten = |line: &str| {
        if line.starts_with("var<workgroup> ")
            && let Some(name) = lengths.next().and_then(|&id| names.get(&id?))
            && let Some((start, _)) = line.rsplit_once(", ")
        {
            return format!("{start}, {name}>;\n");
        }
        let Some((entry, ids)) = line.starts_with("@compute ").then(|| kernels.next()).flatten()
        else {
            return line.into();
        };
        let side = |(len, id): (&u32, &Option<u32>)| match id.and_then(|id| names.get(&id)) {
            Some(name) => format!("u32({name})"),
            None => len.to_string(),
        };
        let sides: Vec<String> = entry.workgroup_size.iter().zip(ids).map(side).collect();
        format!("@compute @workgroup_size({})\n", sides.join(", "))
    };
    text.split_inclusive('\n').map(rewritten).collect()
}

fn has_derivatives(module: &naga::Module) -> bool {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    let functions = module.functions.iter().map(|(_, function)| function).chain(entries);
    functions.flat_map(|function| function.expressions.iter()).any(|(_, expression)| {
        matches!(
            expression,
            Expression::Derivative { .. }
                | Expression::ImageSample { level: SampleLevel::Auto | SampleLevel::Bias(_), .. }
        )
    })
}

fn starts_entry_point(line: &str) -> bool {
    ["@compute", "@vertex", "@fragment"].iter().any(|stage| line.starts_with(stage))
}

fn entry_names(text: &str) -> Vec<String> {
    let headers = text
        .lines()
        .zip(text.lines().skip(1))
        .filter(|&(attributes, _)| starts_entry_point(attributes));
    headers
        .filter_map(|(_, header)| Some(header.strip_prefix("fn ")?.split_once('(')?.0.into()))
        .collect()
}

fn brace_depth(text: &str) -> usize {
    let mut depth = 0usize;
    let mut deepest = 0;
    for byte in text.bytes() {
        match byte {
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

/// The text without its long function bodies and initializers, and its later entry points.
fn abridged(text: &str) -> String {
    let mut out = String::new();
    let mut body = String::new();
    let mut entries = 0;
    for line in text.split_inclusive('\n') {
        entries += usize::from(starts_entry_point(line));
        if entries > MOST_REREAD_ENTRIES {
            break;
        }
        if line.starts_with(' ') {
            body += line;
            continue;
        }
        let is_function =
            out.trim_end().rsplit('\n').next().is_some_and(|header| header.starts_with("fn "));
        if body.len() <= LONGEST_REREAD || !is_function {
            out += &body;
        }
        body.clear();
        match line.split_once(" = ").filter(|_| line.len() > LONGEST_REREAD) {
            Some((declaration, _)) => {
                let ty = declaration.split_once(": ").map_or("", |(_, ty)| ty);
                out += &format!("{declaration} = {ty}();\n");
            }
            None => out += line,
        }
    }
    out
}
