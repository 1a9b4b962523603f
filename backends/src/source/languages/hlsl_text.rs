//! Repairs the HLSL that naga has written, where that suits only wgpu or only DXC.

use super::{Count, pieces};
use planish_ir::{HashMap, HashSet};

/// What Direct3D takes from semantics and views, Vulkan needs in attributes. DXC defines `__spirv__`,
/// and glslang `VULKAN`.
pub const IF_SPIRV: &str = "#if defined(__spirv__) || defined(__SLANG__) || defined(VULKAN)";

/// `sampler_at` gives the count of the sampler at a register and a space, and whether it compares.
pub fn repair(text: &str, sampler_at: impl Fn(u32, u32) -> Option<(Count, bool)>) -> String {
    let text = with_converted_constants(&with_braces(&with_plain_samplers(text, sampler_at)));
    let previous_lines = std::iter::once("").chain(text.split_inclusive('\n'));
    let repaired = |(previous, line): (&str, &str)| {
        let repaired = portable_frexp(previous, line).or_else(|| direct3d_padding(previous, line));
        repaired.unwrap_or_else(|| without_array_cast(&without_triples(line)))
    };
    previous_lines.zip(text.split_inclusive('\n')).map(repaired).collect()
}

/// slangc wants an integer for the exponent. Direct3D's `frexp` drops the sign, and SPIR-V's does not.
fn portable_frexp(previous: &str, line: &str) -> Option<String> {
    if previous.contains(" naga_frexp(") && previous.ends_with(" arg) {\n") {
        let lanes_and_name = line.trim_start().trim_start_matches(char::is_alphabetic);
        return Some(format!("#ifdef __SLANG__\n    int{lanes_and_name}#else\n{line}#endif\n"));
    }
    let fraction = "sign(arg) * frexp(arg, other)";
    line.contains(fraction).then(|| line.replace(fraction, "sign(arg) * abs(frexp(arg, other))"))
}

/// In Direct3D's constant buffers a member may follow the last three lanes of a matrix or an array in
/// their register, so naga fills that place. Vulkan's layout already skips it.
fn direct3d_padding(previous: &str, line: &str) -> Option<String> {
    let (ty, name) = previous.trim().trim_start_matches("row_major ").split_once(' ')?;
    let ends_in_three_lanes =
        ty.ends_with("x3") || (name.ends_with("];") && ["float3", "int3", "uint3"].contains(&ty));
    let is_padding = line.starts_with("    int _pad") || line.starts_with("    int _end_pad");
    (ends_in_three_lanes && is_padding).then(|| format!("{IF_SPIRV}\n#else\n{line}#endif\n"))
}

/// naga makes signed arithmetic wrap by putting each operand in `asuint`. glslang 16.6 folds that as
/// if a constant operand were a float, so a constant gets a conversion, which keeps its bits too.
fn with_converted_constants(text: &str) -> String {
    let declarations =
        text.lines().filter_map(|line| line.strip_prefix("static const ")?.split_once(' '));
    let named: HashMap<&str, &str> =
        declarations.filter_map(|(ty, rest)| Some((rest.split_once(" = ")?.0, ty))).collect();
    let mut parts = text.split("asuint(");
    let mut out = String::from(parts.next().unwrap_or_default());
    for part in parts {
        match operand_of(part).and_then(|operand| signed_constant_type(operand, &named)) {
            Some(ty) => out += &format!("u{ty}("),
            None => out += "asuint(",
        }
        out += part;
    }
    out
}

/// What comes before the bracket that closes a call.
fn operand_of(rest: &str) -> Option<&str> {
    let mut depth = 1;
    let end = rest.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    Some(&rest[..end?])
}

/// The first argument of a call, and the others.
fn split_arguments(arguments: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let comma = arguments.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && c == ','
    })?;
    Some((&arguments[..comma], arguments[comma + 1..].trim_start()))
}

/// The type of `int(1)`, `int2(int(1), int(2))`, `(int(1)).xx`, or the name of such a constant.
fn signed_constant_type(operand: &str, named: &HashMap<&str, &str>) -> Option<String> {
    let is_signed = |ty: &&str| ["int", "int2", "int3", "int4"].contains(ty);
    if let Some((scalar, swizzle)) =
        operand.strip_prefix('(').and_then(|rest| rest.rsplit_once(")."))
    {
        let is_splat = (2..=4).contains(&swizzle.len()) && swizzle.bytes().all(|lane| lane == b'x');
        let is_constant = is_splat && signed_constant_type(scalar, named)? == "int";
        return is_constant.then(|| format!("int{}", swizzle.len()));
    }
    let ty = match operand.split_once('(') {
        Some((ty, rest)) => (operand_of(rest)?.len() + 1 == rest.len()).then_some(ty),
        None => named.get(operand).copied(),
    };
    ty.filter(is_signed).map(Into::into)
}

/// HLSL whose globals start as lists in braces, where naga calls a constructor of its own making.
/// glslang takes such a call for recursion.
fn with_braces(text: &str) -> String {
    // A list cannot give values to the members that naga adds to a struct.
    let mut altered = HashSet::default();
    let mut open_struct = "";
    for line in text.lines() {
        if let Some(name) = line.strip_prefix("struct ") {
            open_struct = name.trim_end_matches(" {");
        } else if !line.starts_with(' ') {
            open_struct = "";
        } else if !open_struct.is_empty()
            && (line.starts_with("    int _") || line.matches(';').count() > 1)
        {
            altered.insert(format!("Construct{open_struct}"));
        }
    }
    let braced = |line: &str| {
        let mut out = String::new();
        let mut closers = Vec::new();
        for (word, sign) in pieces(line) {
            match sign {
                "(" if word.starts_with("Construct") => {
                    closers.push("}");
                    out += "{";
                }
                "(" => {
                    closers.push(")");
                    out.extend([word, sign]);
                }
                ")" => out.extend([word, closers.pop().unwrap_or(sign)]),
                _ => out.extend([word, sign]),
            }
        }
        out
    };
    let rewritten = |line: &str| {
        if !line.starts_with("static ") {
            line.into()
        } else if pieces(line).any(|(word, _)| altered.contains(word)) {
            line.replacen("static const ", "static ", 1)
        } else {
            braced(line)
        }
    };
    text.split_inclusive('\n').map(rewritten).collect()
}

/// slangc 2026.14 gives `Load3` and `Store3` the wrong address where that is a multiple of 12. This
/// makes each a pair and a scalar.
fn without_triples(line: &str) -> String {
    if let Some((buffer, rest)) = line.split_once(".Store3(")
        && let Some((address, value)) = operand_of(rest).and_then(split_arguments)
    {
        let name = buffer.trim_start();
        let indent = &buffer[..buffer.len() - name.len()];
        return format!(
            "{indent}{{ uint3 _triple = {value}; {name}.Store2({address}, _triple.xy); {name}.Store({address}+8, _triple.z); }}\n"
        );
    }
    let mut out = String::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once(".Load3(")
        && let Some(address) = operand_of(after)
    {
        let (start, name) = before
            .split_at(before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len());
        out += &format!("{start}uint3({name}.Load2({address}), {name}.Load({address}+8))");
        rest = &after[address.len() + 1..];
    }
    out + rest
}

/// naga starts an array that has no initializer from a cast of zero, which glslang cannot read.
fn without_array_cast(line: &str) -> String {
    match line.strip_suffix("])0;\n").and_then(|rest| rest.rsplit_once("] = (")) {
        Some((declaration, _)) => format!("{declaration}];\n"),
        None => line.into(),
    }
}

/// naga reaches each sampler through a heap and a buffer of indices, which only wgpu fills. This
/// gives each its own register.
fn with_plain_samplers(
    text: &str,
    sampler_at: impl Fn(u32, u32) -> Option<(Count, bool)>,
) -> String {
    // Of an array, naga declares the first index, and only its uses tell its space.
    let spaces: HashMap<&str, u32> = text
        .match_indices("SamplerHeap[nagaGroup")
        .filter_map(|(at, _)| heap_lookup(&text[at..]))
        .map(|lookup| (lookup.base, lookup.space))
        .collect();
    let declaration = |line: &str| {
        let (left, right) = line.strip_prefix("static const ")?.split_once(" = ")?;
        let (ty, name) = left.split_once(' ')?;
        let (register, space) = match heap_lookup(right) {
            Some(lookup) => (lookup.base.parse().ok()?, lookup.space),
            None => (
                right.trim_end().strip_suffix(';')?.parse().ok()?,
                *spaces.get(name).filter(|_| ty == "uint")?,
            ),
        };
        let (count, compares) = sampler_at(register, space)?;
        let ty = if compares { "SamplerComparisonState" } else { "SamplerState" };
        let len = match count {
            Count::One => String::new(),
            Count::Array(len) => format!("[{len}]"),
            Count::Unbounded => "[]".into(),
        };
        Some(format!("{ty} {name}{len} : register(s{register}, space{space});\n"))
    };
    let is_heap = |line: &str| {
        line.contains(": register(")
            && (line.contains("SamplerHeap[") || line.contains("SamplerIndexArray"))
    };
    let lines = text.split_inclusive('\n').filter(|line| !is_heap(line));
    lines.map(|line| declaration(line).unwrap_or_else(|| with_indexed_samplers(line))).collect()
}

/// `nagaSamplerHeap[nagaGroup<space>SamplerIndexArray[<base> + <index>]]`, or the same with only a base.
struct HeapLookup<'t> {
    space: u32,
    base: &'t str,
    /// The text after the base and any ` + `.
    rest: &'t str,
}

/// The lookup in the first heap that a text names.
fn heap_lookup(text: &str) -> Option<HeapLookup<'_>> {
    let (space, inside) =
        text.split_once("SamplerHeap[nagaGroup")?.1.split_once("SamplerIndexArray[")?;
    let (base, rest) = inside.split_at(inside.find([' ', ']'])?);
    Some(HeapLookup { space: space.parse().ok()?, base, rest: rest.trim_start_matches(" + ") })
}

/// Makes `name[index]` of each lookup in a line.
fn with_indexed_samplers(line: &str) -> String {
    let (Some(heap), Some(lookup)) = (line.find("SamplerHeap["), heap_lookup(line)) else {
        return line.into();
    };
    let before = &line[..line[..heap].rfind("naga").unwrap_or(heap)];
    let mut depth = 1;
    let end = lookup.rest.find(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth == 0
    });
    match end.and_then(|end| Some((&lookup.rest[..end], lookup.rest[end..].strip_prefix("]]")?))) {
        Some((index, after)) => format!(
            "{before}{}[{}]{}",
            lookup.base,
            with_indexed_samplers(index),
            with_indexed_samplers(after)
        ),
        None => line.into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_signed_constants_lose_their_asuint() {
        let declared = "static const int K = int(2);\nstatic const float F = 2.0;\n";
        let cases = [
            ("asuint(int(-1))", "uint(int(-1))"),
            ("asuint(int2(int(1), int(2)))", "uint2(int2(int(1), int(2)))"),
            ("asuint((int(1)).xxx)", "uint3((int(1)).xxx)"),
            ("asuint(asint(asuint(x) + asuint(K)))", "asuint(asint(asuint(x) + uint(K)))"),
            ("asuint(F) + asuint(int(1) * y)", "asuint(F) + asuint(int(1) * y)"),
        ];
        for (before, after) in cases {
            let converted = super::with_converted_constants(&format!("{declared}{before}"));
            assert_eq!(converted, format!("{declared}{after}"));
        }
    }
}
