//! What `definition.json` holds. The comments here are the descriptions of the published schema.

mod validate;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

/// The version of the format.
pub const FORMAT: u32 = 1;

/// The JSON Schema of `definition.json`.
pub fn schema() -> String {
    format!("{:#}\n", schemars::schema_for!(Definition).as_value())
}

type Named<T> = IndexMap<String, T>;

/// An effect. Keys that only a user interface needs are allowed, and ignored.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Definition {
    // Those with a `_` are read from the text before the rest, and are here to be checked.
    /// The version of this format: 1, which is the default.
    #[serde(rename = "format")]
    _format: Option<u32>,
    pub name: String,
    /// What a program calls it. The default is its name, with a small first letter.
    #[serde(rename = "func")]
    _func: Option<String>,
    /// The default is the name of the folder above the effect's.
    #[serde(rename = "namespace")]
    _namespace: Option<String>,
    pub description: Option<String>,
    /// Its parameters, in the order of positional arguments.
    #[serde(default)]
    pub globals: Named<Global>,
    /// Other names for its parameters.
    #[serde(default)]
    pub param_aliases: Named<String>,
    #[serde(default)]
    pub textures: Named<Texture>,
    #[schemars(length(min = 1))]
    pub passes: Vec<Pass>,
    /// Where each uniform goes in a block that does not name them.
    pub uniform_layout: Option<Named<Packing>>,
    /// The same, for each program.
    #[serde(default)]
    pub uniform_layouts: Named<Named<Packing>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum GlobalType {
    Float,
    Int,
    Uint,
    Bool,
    Boolean,
    Vec2,
    Vec3,
    Vec4,
    Mat3,
    Mat4,
    Color,
    Member,
    String,
    Surface,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Global {
    #[serde(rename = "type")]
    pub ty: GlobalType,
    pub default: Option<Json>,
    /// An argument below this is raised to it, with a warning.
    pub min: Option<f64>,
    pub max: Option<f64>,
    /// What shaders call it, if not by its key.
    pub uniform: Option<String>,
    /// Shaders also get it as a macro or a constant of this name.
    pub define: Option<String>,
    /// Names for its values. What is no number, such as a heading, is ignored.
    #[serde(default)]
    pub choices: Named<Json>,
    /// The name of its choices. Without them it is channel, color, interpolation or wrapMode.
    #[serde(rename = "enum")]
    pub enumeration: Option<String>,
    /// For a surface: a uniform that is 1 if one is given, and else 0.
    pub color_mode_uniform: Option<String>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Texture {
    /// Pixels; "screen", "input" or a percentage; or an object with `scale` and `clamp`, with
    /// `screenDivide`, or with `param`, `multiply` and `power`. The default is "screen".
    pub width: Option<Json>,
    pub height: Option<Json>,
    /// r, rg or rgba, and then 8, 16f or 32f. WebGPU's names work too. The default is rgba16f.
    pub format: Option<String>,
    /// Whether a read before the first write of a frame sees the last frame.
    pub persistent: bool,
    /// What it holds where nothing has been written.
    pub clear: Option<[f32; 4]>,
    /// Ignored, since the shaders tell it.
    #[serde(rename = "usage")]
    _usage: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum PassType {
    Render,
    Compute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum SamplerType {
    Nearest,
    Linear,
    /// The same as linear.
    Default,
    /// Linear, and tiled. The others clamp.
    Repeat,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct Pass {
    pub name: String,
    /// The default is what the program's entry point is.
    #[serde(rename = "type")]
    pub ty: Option<PassType>,
    /// NAME stands for wgsl/NAME.wgsl, NAME.wgsl, glsl/NAME.glsl or NAME.glsl, whichever is first.
    pub program: String,
    pub entry_point: Option<String>,
    /// For each of the shader's textures: inputTex, one of the effect's textures or surface
    /// parameters, outputTex, or selfTex for the last frame of the chain's surface.
    #[serde(default)]
    pub inputs: Named<String>,
    /// For each colour output or storage texture: outputTex, or one of the effect's textures.
    pub outputs: Named<String>,
    /// By the name of a sampler. The default is nearest.
    #[serde(default)]
    pub sampler_types: Named<SamplerType>,
    /// More uniforms: each is a value, the name of a parameter, or an object with a `default`.
    #[serde(default)]
    pub uniforms: Named<Json>,
    #[serde(default)]
    pub defines: Named<Json>,
    /// How often it runs.
    pub iterations: Option<Count>,
    /// Two textures. Each iteration reads what the last one wrote, and both then hold the result.
    pub pingpong: Option<[String; 2]>,
    /// Like iterations, for a pass that reads and writes one texture.
    pub repeat: Option<Count>,
    /// `runIf` and `skipIf`: lists of objects with a `uniform` and the value that it `equals`.
    pub conditions: Option<Json>,
    /// How many workgroups run. The default covers the first output.
    pub workgroups: Option<Vec<u32>>,
    pub viewport: Option<Viewport>,
}

/// A number, or the name of a parameter.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a whole number above 0, or the name of a parameter")]
pub enum Count {
    Fixed(std::num::NonZeroU32),
    Parameter(String),
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Viewport {
    #[serde(default)]
    pub x: i64,
    #[serde(default)]
    pub y: i64,
    #[serde(alias = "width")]
    pub w: i64,
    #[serde(alias = "height")]
    pub h: i64,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Packing {
    /// Which vector of four floats.
    pub slot: u16,
    /// Which of its lanes, as in "xy".
    pub components: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Conditions {
    pub run_if: Vec<Condition>,
    pub skip_if: Vec<Condition>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    pub uniform: String,
    pub equals: Json,
}

/// What the name of a texture in a pass stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reference<'d> {
    Input,
    Output,
    /// The surface that the chain ends in.
    OwnSurface,
    Surface(crate::syntax::Surface),
    Texture(&'d str),
    Parameter(&'d str),
}

impl Definition {
    pub fn reference<'d>(&self, name: &'d str) -> Option<Reference<'d>> {
        Some(match name {
            "inputTex" | "inputColor" => Reference::Input,
            "outputTex" | "outputColor" => Reference::Output,
            _ if self.textures.contains_key(name) => Reference::Texture(name),
            _ if self.globals.get(name).is_some_and(|global| global.ty == GlobalType::Surface) => {
                Reference::Parameter(name)
            }
            "selfTex" | "feedback" => Reference::OwnSurface,
            _ => Reference::Surface(crate::syntax::Surface::named(name)?),
        })
    }

    /// Whether it reads what comes before it in a chain.
    pub fn takes_input(&self) -> bool {
        self.passes
            .iter()
            .flat_map(|pass| pass.inputs.values())
            .any(|name| self.reference(name) == Some(Reference::Input))
    }

    /// The parameter that has this name, for a program or for a shader.
    pub fn parameter(&self, name: &str) -> Option<(&String, &Global)> {
        self.globals.get_key_value(name).or_else(|| {
            self.globals.iter().find(|(_, global)| global.uniform.as_deref() == Some(name))
        })
    }
}

impl Global {
    /// Its named values.
    pub fn members(&self) -> Vec<(&str, f64)> {
        let standard: &[&str] =
            match self.enumeration.as_deref().filter(|_| self.choices.is_empty()) {
                Some("channel") => &["r", "g", "b", "a"],
                Some("color") => &["mono", "rgb", "hsv"],
                Some("interpolation") => &["nearest", "linear", "hermite", "cubic"],
                Some("wrapMode") => &["clamp", "repeat", "mirror"],
                _ => &[],
            };
        let own =
            self.choices.iter().filter_map(|(name, value)| Some((name.as_str(), value.as_f64()?)));
        own.chain(standard.iter().zip(0..).map(|(&name, value)| (name, value.into()))).collect()
    }
}

impl Pass {
    pub fn conditions(&self) -> serde_json::Result<Conditions> {
        self.conditions.as_ref().map_or(Ok(Conditions::default()), Conditions::deserialize)
    }
}
