//! Small repairs to the text that naga has written.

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
    with_braces(&with_plain_samplers(text)).split_inclusive('\n').map(without_array_cast).collect()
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
