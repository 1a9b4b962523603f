//! Reads a manifest, and lists its permutations. `docs/variants.md` has the format.

use crate::batch::Input;
use crate::command::values::{parse_toml, read_text};
use planish_frontends::Stage;
use planish_ir::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const FORMAT: u32 = 1;

/// The most variants of one manifest.
pub const MOST_VARIANTS: usize = 65_536;

/// By name, a list of values to try, or one value.
type Axes = BTreeMap<String, Value>;

/// By name, the value that one variant has.
pub type Choices = BTreeMap<String, Value>;

/// The top of the file, or one `[[shader]]`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Section {
    format: Option<u32>,
    source: Option<String>,
    entry: Option<String>,
    stage: Option<String>,
    include: Vec<String>,
    defines: Axes,
    spec: Axes,
    uniforms: Axes,
    shader: Vec<Section>,
}

#[derive(Deserialize)]
struct Version {
    format: Option<i64>,
}

/// What tells one variant from the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variant {
    /// As the manifest spells it.
    pub source: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub entry: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stage: Option<String>,
    pub defines: Choices,
    pub spec: Choices,
    pub uniforms: Choices,
}

/// The variants that share one run of the front end, since they have the same source and defines.
pub struct Group {
    pub input: Input,
    pub stage: Option<Stage>,
    pub include: Vec<PathBuf>,
    /// There is at least one.
    pub variants: Vec<Variant>,
}

/// The variants that a manifest asks for.
pub struct Manifest {
    pub(super) groups: Vec<Group>,
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, message)
}

impl Manifest {
    /// Paths in the file are relative to its folder.
    pub fn load(file: &Input) -> Result<Manifest> {
        let text = read_text(file)?;
        if let Some(format) =
            parse_toml::<Version>(&text)?.format.filter(|&it| it != i64::from(FORMAT))
        {
            return Err(invalid(format!(
                "the manifest is of format {format}, and this Planish reads {FORMAT}"
            )));
        }
        let top: Section = parse_toml(&text)?;
        let folder = file.path().and_then(Path::parent).unwrap_or(Path::new(""));
        let mut manifest = Manifest { groups: Vec::new() };
        if top.source.is_some() || top.shader.is_empty() {
            manifest.add(&top, &Section::default(), folder)?;
        }
        for shader in &top.shader {
            if shader.format.is_some() || !shader.shader.is_empty() {
                return Err(invalid("`format` and `[[shader]]` belong at the top of the manifest"));
            }
            manifest.add(shader, &top, folder)?;
        }
        Ok(manifest)
    }

    /// How many variants there are.
    pub fn count(&self) -> usize {
        self.groups.iter().map(|group| group.variants.len()).sum()
    }

    /// Whether there are several sources or sets of defines, of which some may lack a uniform.
    pub fn has_several_shaders(&self) -> bool {
        self.groups.len() > 1
    }

    /// The source of each, some more than once.
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.groups.iter().map(|group| &group.input)
    }

    /// What `own` leaves out is taken from `top`.
    fn add(&mut self, own: &Section, top: &Section, folder: &Path) -> Result<()> {
        let source = own.source.as_ref().ok_or_else(|| {
            invalid("the manifest names no shader")
                .with_help("write source = \"FILE\", at the top or in each [[shader]]")
        })?;
        let merged = |top: &Axes, own: &Axes| -> Axes {
            top.clone().into_iter().chain(own.clone()).collect()
        };
        let axes = [
            merged(&top.defines, &own.defines),
            merged(&top.spec, &own.spec),
            merged(&top.uniforms, &own.uniforms),
        ];
        self.require_room(&axes)?;
        let [defines, specs, uniforms] = axes.each_ref().map(permutations);
        let entry = own.entry.clone().or(top.entry.clone());
        let stage_name = own.stage.clone().or(top.stage.clone());
        let stage = stage_name
            .as_deref()
            .map(str::parse)
            .transpose()
            .map_err(|why| invalid(format!("`stage`: {why}")))?;
        let path = |text: &String| folder.join(text.replace('\\', "/"));
        for defines in defines {
            let mut variants = Vec::new();
            for spec in &specs {
                variants.extend(uniforms.iter().map(|uniforms| Variant {
                    source: source.clone(),
                    entry: entry.clone(),
                    stage: stage_name.clone(),
                    defines: defines.clone(),
                    spec: spec.clone(),
                    uniforms: uniforms.clone(),
                }));
            }
            let include = own.include.iter().chain(&top.include).map(path).collect();
            self.groups.push(Group { input: Input::file(path(source)), stage, include, variants });
        }
        Ok(())
    }

    fn require_room(&self, [defines, spec, uniforms]: &[Axes; 3]) -> Result<()> {
        let mut count: usize = 1;
        for (name, axis) in defines.iter().chain(spec).chain(uniforms) {
            if values_of(axis).is_empty() {
                return Err(invalid(format!("`{name}` has no value to try")));
            }
            count = count.saturating_mul(values_of(axis).len());
        }
        for (name, axis) in defines.iter().chain(spec) {
            if values_of(axis).iter().any(|it| it.is_array() || it.is_object() || it.is_null()) {
                return Err(invalid(format!(
                    "each value of `{name}` must be a finite number, a boolean or a string"
                )));
            }
        }
        if self.count().saturating_add(count) > MOST_VARIANTS {
            let error = Error::new(
                ErrorKind::Limit,
                format!("the manifest has more than {MOST_VARIANTS} variants"),
            );
            return Err(error.with_help("try fewer values, or split it into several"));
        }
        Ok(())
    }
}

fn values_of(axis: &Value) -> &[Value] {
    axis.as_array().map_or(std::slice::from_ref(axis), Vec::as_slice)
}

/// The last name changes fastest.
fn permutations(axes: &Axes) -> Vec<Choices> {
    let mut all = vec![Choices::new()];
    for (name, axis) in axes {
        let mut longer = Vec::new();
        for choices in &all {
            for value in values_of(axis) {
                let mut choices = choices.clone();
                choices.insert(name.clone(), value.clone());
                longer.push(choices);
            }
        }
        all = longer;
    }
    all
}

impl Variant {
    /// Its choices, for messages.
    pub fn label(&self) -> String {
        let choices = self.defines.iter().chain(&self.spec).chain(&self.uniforms);
        choices.map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
    }
}
