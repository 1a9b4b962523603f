//! Bakes uniforms: turns members of uniform buffers and push constants into constants, as NIR's
//! `nir_inline_uniforms` does.
//!
//! `names` finds the scalars that each name stands for, and `loads` rewrites the reads of them. No type
//! changes, so the host fills its buffers as before. What they hold for a baked scalar is never read.

mod loads;
mod names;
mod part;

pub(crate) use loads::BakedBlocks;
use planish_ir::{Error, ErrorKind, Module, Result, Scalar, Value, parse_number};

/// The values to bake, by the names of their uniforms. `docs/baking.md` has the forms of a name.
#[derive(Clone, Debug, Default)]
pub struct Uniforms {
    settings: Vec<Setting>,
    allows_missing: bool,
}

#[derive(Clone, Debug)]
struct Setting {
    name: String,
    numbers: String,
}

/// One scalar of a uniform block, with its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BakedScalar {
    /// The block, or an array of blocks.
    pub variable: Value,
    /// The index in that array, or 0.
    pub element: u32,
    /// The bytes from the start of the block.
    pub offset: u32,
    /// Its type.
    pub scalar: Scalar,
    /// Its value.
    pub bits: u64,
    /// The indices that lead to it from the variable.
    path: Vec<u32>,
}

/// What [`Uniforms`] come to in one module.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Baking {
    /// Of two for the same scalar, the later holds.
    pub scalars: Vec<BakedScalar>,
    /// Each name that the module lacks, with the error that says so.
    pub missing: Vec<(String, Error)>,
}

impl Uniforms {
    /// The most scalars that can be baked into one shader. They fill 64 KiB.
    pub const MOST_SCALARS: usize = 16_384;

    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a uniform its numbers, as in `set("lights[0].colour", "1,0.5,0")`. There is one for each
    /// scalar, or one for them all. Where two names overlap, the later holds.
    pub fn set(mut self, name: impl ToString, numbers: impl ToString) -> Self {
        let name = name.to_string().trim().into();
        self.settings.push(Setting { name, numbers: numbers.to_string() });
        self
    }

    /// These values, and then those of `later`.
    #[doc(hidden)]
    pub fn then(mut self, later: &Uniforms) -> Self {
        self.settings.extend_from_slice(&later.settings);
        self
    }

    /// Whether a name that a shader lacks is only a warning, for values that many shaders share.
    pub fn allow_missing(self, allows_missing: bool) -> Self {
        Self { allows_missing, ..self }
    }

    /// Whether there is nothing to bake.
    pub fn is_empty(&self) -> bool {
        self.settings.is_empty()
    }

    /// Each name with its numbers, in the order that they were set.
    #[doc(hidden)]
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings.iter().map(|setting| (setting.name.as_str(), setting.numbers.as_str()))
    }

    /// Finds the scalars. A name that the module lacks is no error here.
    #[doc(hidden)]
    pub fn find_in(&self, m: &Module) -> Result<Baking> {
        let mut baking = Baking::default();
        if self.is_empty() {
            return Ok(baking);
        }
        let index = names::Index::of(m);
        for Setting { name, numbers } in &self.settings {
            let numbers = numbers.replace(['[', ']'], "");
            let numbers: Vec<&str> = numbers.split(',').collect();
            let in_uniform = |error: Error| {
                let kind = error.kind();
                error.within(kind, format_args!("the uniform `{name}`"))
            };
            let matches = index.find(name, numbers.len()).map_err(in_uniform)?;
            if matches.is_empty() {
                baking.missing.push((name.clone(), index.not_found(name)));
            }
            for scalars in matches {
                baking.add(m, scalars, &numbers).map_err(in_uniform)?;
            }
        }
        Ok(baking)
    }

    /// Bakes the values into a module, and returns the warnings.
    #[doc(hidden)]
    pub fn bake(&self, m: &mut Module) -> Result<Vec<String>> {
        let baking = self.find_in(m)?;
        let mut warnings = Vec::new();
        for (_, error) in &baking.missing {
            if !self.allows_missing {
                return Err(error.clone());
            }
            warnings.push(format!("{}; {}", error.message(), error.help().unwrap_or_default()));
        }
        baking.apply(m)?;
        Ok(warnings)
    }
}

impl Baking {
    fn add(&mut self, m: &Module, scalars: Vec<part::Part>, numbers: &[&str]) -> Result<()> {
        if numbers.len() != scalars.len() && numbers.len() != 1 {
            let wanted = scalars.len();
            return Err(Error::input(format!("it takes {wanted} numbers, not {}", numbers.len())));
        }
        if self.scalars.len() + scalars.len() > Uniforms::MOST_SCALARS {
            return Err(too_many());
        }
        for (part, number) in scalars.into_iter().zip(numbers.iter().cycle()) {
            let scalar = m.shape(part.ty).map_or(Scalar::BOOL, |shape| shape.scalar);
            self.scalars.push(BakedScalar {
                variable: part.variable,
                element: part.element,
                offset: part.offset,
                scalar,
                bits: parse_value(scalar, number)?,
                path: part.path,
            });
        }
        Ok(())
    }

    /// Rewrites the module that the scalars were found in.
    pub fn apply(&self, m: &mut Module) -> Result<()> {
        if self.scalars.is_empty() {
            return Ok(());
        }
        loads::rewrite(m, &self.scalars)
    }
}

/// The programs that write settings seldom know the shader's types. So `8.0` is an integer too, and `true` a float.
fn parse_value(scalar: Scalar, text: &str) -> Result<u64> {
    let text = text.trim();
    if scalar.is_float() && matches!(text, "true" | "false") {
        return Ok(scalar.encode(if text == "true" { 1.0 } else { 0.0 }));
    }
    if !scalar.is_float()
        && let Some((whole, fraction)) = text.split_once('.')
        && fraction.bytes().all(|digit| digit == b'0')
    {
        return parse_number(scalar, whole);
    }
    parse_number(scalar, text)
}

fn too_many() -> Error {
    let message = format!("more than {} scalars would be baked", Uniforms::MOST_SCALARS);
    Error::new(ErrorKind::Limit, message)
}
