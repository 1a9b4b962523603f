//! Small repairs to the text that naga has written.

use planish_ir::HashMap;

/// Each piece of `text`, as its last identifier and the sign after that.
fn pieces(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_sign = |c: char| !(c.is_alphanumeric() || c == '_');
    text.split_inclusive(is_sign)
        .map(move |piece| piece.split_at(piece.trim_end_matches(is_sign).len()))
}

/// naga puts a `_` after a name that ends in a digit, to keep it from those that it numbers. This
/// takes it off again, if the name is free.
pub fn renamed(text: &str, written: &str, wanted: &str) -> Option<String> {
    let is_free = written.strip_suffix('_') == Some(wanted)
        && wanted.ends_with(|c: char| c.is_ascii_digit())
        && pieces(text).all(|(word, _)| word != wanted);
    is_free.then(|| {
        pieces(text)
            .flat_map(|(word, sign)| [if word == written { wanted } else { word }, sign])
            .collect()
    })
}

pub fn hlsl(text: &str) -> String {
    let text = with_converted_constants(&with_braces(&with_plain_samplers(text)));
    text.split_inclusive('\n').map(without_array_cast).collect()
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
    let braced = |line: &str| {
        let (mut out, mut closers) = (String::new(), Vec::new());
        for (word, sign) in pieces(line) {
            let is_list = word.starts_with("Construct") && sign == "(";
            closers.extend((sign == "(").then_some(if is_list { "}" } else { ")" }));
            let sign = if sign == ")" { closers.pop().unwrap_or(sign) } else { sign };
            out.extend(if is_list { ["", "{"] } else { [word, sign] });
        }
        out
    };
    text.split_inclusive('\n')
        .map(|line| if line.starts_with("static ") { braced(line) } else { line.into() })
        .collect()
}

/// naga starts an array that has no initializer from a cast of zero, which glslang cannot read.
fn without_array_cast(line: &str) -> String {
    match line.strip_suffix("])0;\n").and_then(|rest| rest.rsplit_once("] = (")) {
        Some((declaration, _)) => format!("{declaration}];\n"),
        None => line.into(),
    }
}

/// naga reaches each sampler through a heap and a buffer of indices, which only wgpu fills. This
/// gives each its own register, unless some are an array.
fn with_plain_samplers(text: &str) -> String {
    let plain = |line: &str| {
        let (declaration, lookup) = line.strip_prefix("static const Sampler")?.split_once(" = ")?;
        let (group, register) =
            lookup.split_once("[nagaGroup")?.1.split_once("SamplerIndexArray[")?;
        Some(format!(
            "Sampler{declaration} : register(s{}, space{group});\n",
            register.split_once(']')?.0
        ))
    };
    let is_heap = |line: &str| line.contains("SamplerHeap[") || line.contains("SamplerIndexArray");
    let lines =
        text.split_inclusive('\n').filter(|line| !(is_heap(line) && line.contains(": register(")));
    let rewritten: String = lines.map(|line| plain(line).unwrap_or(line.into())).collect();
    if is_heap(&rewritten) { text.into() } else { rewritten }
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
