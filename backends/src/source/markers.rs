//! Names that tell the last step what naga's IR cannot say.
//!
//! naga has no `precise`, no demotion and no function constants. It does write each named value on a
//! line of its own, as `type name = value;`, and at most adds digits and `_` to the end of a name. So
//! such a value gets a name with a reserved start, and its line is rewritten afterwards.

const PRECISE: &str = "precise_";
const CONSTANT: &str = "spec_";
const STATEMENT: &str = "planish_statement_";
pub const ONE_CHANNEL: &str = "planish_texel";

/// What the declaration on a line stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    Precise,
    /// A specialization constant, with its id.
    Constant(u32),
    /// A statement that naga lacks, with its place in the list of them.
    Statement(usize),
    /// A texel of four lanes for an image that has one.
    OneChannel,
}

/// An author's name, changed if it could be taken for a marker.
pub fn unmarked(name: &str) -> String {
    // naga drops the digits at the start of a name, and spells other signs with letters and `_`.
    let letters = name.trim_start_matches(char::is_numeric);
    let is_marked = |start: &&str| {
        let rest = letters.strip_prefix(start.trim_end_matches('_'));
        match *start {
            CONSTANT => rest.is_some_and(|rest| {
                rest.is_empty()
                    || rest
                        .trim_start_matches(|sign: char| !sign.is_ascii_alphanumeric())
                        .starts_with(char::is_numeric)
            }),
            _ => rest
                .is_some_and(|rest| !rest.starts_with(|next: char| next.is_ascii_alphanumeric())),
        }
    };
    if [PRECISE, CONSTANT, STATEMENT, ONE_CHANNEL].iter().any(is_marked) {
        format!("my_{name}")
    } else {
        name.into()
    }
}

pub fn precise_name(name: Option<&str>) -> String {
    format!(
        "{PRECISE}{}",
        name.filter(|name| name.contains(char::is_alphanumeric)).unwrap_or("value")
    )
}

pub fn constant_name(id: u32, name: Option<&str>) -> String {
    format!("{CONSTANT}{id}_{}", name.unwrap_or("value"))
}

pub fn statement_name(index: usize) -> String {
    format!("{STATEMENT}{index}_here")
}

/// A line of the form `type name = value;`.
pub struct Declaration<'l> {
    pub indent: &'l str,
    /// With any qualifiers before it.
    pub ty: &'l str,
    pub name: &'l str,
    pub value: &'l str,
    pub marker: Marker,
}

/// The declaration on a line, if its name is marked.
pub fn parse(line: &str) -> Option<Declaration<'_>> {
    let code = line.trim_start();
    let (left, value) = code.split_once(" = ")?;
    let (ty, name) = left.rsplit_once(' ')?;
    let number = |start| name.strip_prefix(start)?.split_once('_')?.0.parse::<u32>().ok();
    if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return None;
    }
    let marker = match (number(CONSTANT), number(STATEMENT)) {
        (Some(id), _) => Marker::Constant(id),
        (_, Some(index)) => Marker::Statement(index as usize),
        _ if name.starts_with(PRECISE) => Marker::Precise,
        _ if name.split('_').take(2).eq(ONE_CHANNEL.split('_')) => Marker::OneChannel,
        _ => return None,
    };
    let indent = &line[..line.len() - code.len()];
    Some(Declaration { indent, ty, name, value: value.trim_end().trim_end_matches(';'), marker })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_authors_name_is_never_a_marker() {
        for name in ["precise_x", "precise", "spec_3_gain", "1spec:3_x", "planish_statement_0_here"]
        {
            assert!(unmarked(name).starts_with("my_"), "{name}");
        }
        for name in ["specular", "spec_power", "precisely"] {
            assert_eq!(unmarked(name), name);
        }
        let marker =
            |name: String| parse(&format!("    float {name}_2 = 1.0;")).map(|found| found.marker);
        assert_eq!(marker(constant_name(7, Some("gain"))), Some(Marker::Constant(7)));
        assert_eq!(marker(precise_name(None)), Some(Marker::Precise));
        assert_eq!(marker("spec_power".into()), None);
    }
}
