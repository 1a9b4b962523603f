//! WGSL, where sets and bindings stay as they are.

use super::super::lacks;
use super::{Shader, Written};
use naga::back::wgsl;
use naga::{Expression, SampleLevel};
use planish_ir::{Error, Result};

/// How deep WGSL lets braces nest.
const DEEPEST_BRACES: usize = 127;

/// The most bytes of a function or a table that are read again. naga's reader takes quadratic time in them.
const LONGEST_REREAD: usize = 16 << 10;

pub fn write(shader: &Shader) -> Result<Written> {
    let mut text = wgsl::write_string(shader.module, &shader.info, wgsl::WriterFlags::empty())
        .map_err(|error| Error::with_causes(&error))?;
    if has_derivatives(shader.module) {
        // SPIR-V allows them anywhere. WGSL refuses those that its analysis cannot prove uniform.
        text.insert_str(0, "diagnostic(off, derivative_uniformity);\n");
    }
    if brace_depth(&text) > DEEPEST_BRACES {
        return Err(lacks(format_args!("control flow that nests more than {DEEPEST_BRACES} deep")));
    }
    // naga's IR has some types that WGSL lacks, and only its reader says so.
    let again = naga::front::wgsl::parse_str(&abridged(&text)).map_err(|error| {
        lacks(format_args!("something that WGSL does not: {}", error.message()))
    })?;

    let place = |resource: &super::Resource| {
        format!("group {}, binding {}", resource.place.group, resource.place.binding)
    };
    let mut notes: Vec<String> =
        shader.resources().iter().map(|resource| shader.note(resource, place(resource))).collect();
    if shader.push_constants().is_some() {
        notes.push("The push constants: immediate data.".into());
    }
    Ok(Written {
        text,
        entry_names: again.entry_points.into_iter().map(|entry| entry.name).collect(),
        notes,
    })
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

fn brace_depth(text: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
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

/// The text without its long function bodies and initializers.
fn abridged(text: &str) -> String {
    let mut out = String::new();
    let mut body = String::new();
    for line in text.split_inclusive('\n') {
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
