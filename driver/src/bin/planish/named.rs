//! The value of a flag such as `--set NAME=VALUE`.

#[derive(Clone, PartialEq)]
pub struct Named<T> {
    pub name: String,
    pub value: T,
}

pub fn named<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<Named<T>, String> {
    let (name, value) = text.split_once('=').ok_or("it needs a name, `=` and a value")?;
    Ok(Named {
        name: name.trim().into(),
        value: value.parse().map_err(|error: T::Err| error.to_string())?,
    })
}
