//! The flags of spirv-opt that name passes, and the pipeline text that each stands for.

use super::Action;
use planish_ir::specialization::steps::parse_defaults;
use planish_ir::{Error, ErrorKind, Result, printable};
use planish_passes::{Pass, Pipeline, PipelineParser};

/// What follows a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// Nothing.
    None,
    /// A number, which may be left out. This is its default.
    Number(&'static str),
    /// A text of this form.
    Text(&'static str),
}

/// A flag that adds passes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flag {
    /// Its name, with its dashes.
    pub name: &'static str,
    /// What follows it.
    pub value: Value,
    /// Its pipeline text, with `{}` for the value. It is empty where reading and writing have the effect.
    pub passes: &'static str,
    /// Whether unused inputs go after it, unless the interface is preserved.
    drops_inputs: bool,
}

const fn flag(name: &'static str, passes: &'static str) -> Flag {
    Flag { name, value: Value::None, passes, drops_inputs: false }
}

/// A flag whose pass has its name.
const fn named(name: &'static str) -> Flag {
    flag(name, name.split_at(2).1)
}

impl Flag {
    const fn taking(self, value: Value) -> Flag {
        Flag { value, ..self }
    }

    const fn dropping_inputs(self) -> Flag {
        Flag { drops_inputs: true, ..self }
    }

    /// Every flag that is implemented.
    pub const ALL: &[Flag] = &[
        flag("-O", "O").dropping_inputs(),
        flag("-Os", "Os").dropping_inputs(),
        named("--canonicalize-ids"),
        named("--ccp"),
        flag("--cfg-cleanup", ""),
        named("--combine-access-chains"),
        named("--compact-ids"),
        named("--convert-local-access-chains"),
        named("--convert-relaxed-to-half"),
        flag("--convert-to-sampled-image", "convert-to-sampled-image<at=\"{}\">")
            .taking(Value::Text("SET:BINDING ...")),
        named("--copy-propagate-arrays"),
        flag("--descriptor-array-scalar-replacement", "descriptor-scalar-replacement<of=arrays>"),
        flag(
            "--descriptor-composite-scalar-replacement",
            "descriptor-scalar-replacement<of=structs>",
        ),
        named("--descriptor-scalar-replacement"),
        flag("--eliminate-dead-branches", "simplify-flow"),
        flag("--eliminate-dead-code-aggressive", "dce").dropping_inputs(),
        named("--eliminate-dead-const"),
        named("--eliminate-dead-functions"),
        flag("--eliminate-dead-input-components", "eliminate-dead-components"),
        flag("--eliminate-dead-inserts", "dce<keep=structure>"),
        named("--eliminate-dead-members"),
        named("--eliminate-dead-variables"),
        flag("--eliminate-insert-extract", "fold<rounding=target>"),
        flag("--eliminate-local-multi-store", "promote<privates=keep>"),
        flag("--eliminate-local-single-block", "forward-stores"),
        flag("--eliminate-local-single-store", "promote<privates=keep,stores=single>"),
        named("--fix-func-call-param"),
        named("--fix-opextinst-opcodes"),
        named("--fix-storage-class"),
        named("--flatten-decorations"),
        named("--fold-spec-const-op-composite"),
        named("--freeze-spec-const"),
        named("--graphics-robust-access"),
        flag("--if-conversion", "predicate"),
        flag("--inline-entry-points-exhaustive", "inline"),
        flag("--inline-entry-points-opaque", "inline-opaque"),
        named("--interpolate-fixup"),
        flag("--legalize-hlsl", "legalize-hlsl,dce").dropping_inputs(),
        named("--legalize-multidim-array"),
        flag("--local-redundancy-elimination", "cse"),
        flag("--loop-invariant-code-motion", "hoist<from=loops>"),
        flag("--loop-unroll", "unroll<loops=marked,max=4096>"),
        flag("--merge-blocks", ""),
        named("--merge-return"),
        named("--private-to-local"),
        flag("--reduce-load-size", "reduce-load-size<threshold={}>").taking(Value::Number("0.9")),
        flag("--redundancy-elimination", "cse"),
        named("--relax-float-ops"),
        named("--remove-dont-inline"),
        named("--remove-duplicates"),
        named("--remove-unused-interface-variables"),
        named("--replace-desc-array-access-using-var-index"),
        named("--replace-invalid-opcode"),
        named("--resolve-binding-conflicts"),
        flag(SCALAR_REPLACEMENT, "sroa<max={},privates=keep>").taking(Value::Number("100")),
        flag(SET_DEFAULTS, "set-spec-const-default-value<values=\"{}\">")
            .taking(Value::Text("ID:VALUE ...")),
        flag("--simplify-instructions", "fold<rounding=target>"),
        named("--split-combined-image-sampler"),
        named("--spread-volatile-semantics"),
        flag("--ssa-rewrite", "promote<privates=keep>"),
        named("--strength-reduction"),
        named("--strip-debug"),
        flag("--strip-nonsemantic", "strip-reflect"),
        named("--strip-reflect"),
        flag(SWITCH_SET, "switch-descriptorset<from={}>").taking(Value::Text("FROM:TO")),
        named("--trim-capabilities"),
        flag("--unify-const", ""),
        named("--upgrade-memory-model"),
        flag("--vector-dce", "dce<keep=structure>"),
        named("--wrap-opkill"),
    ];

    /// The flags of spirv-opt that Planish has no pass for.
    pub const REFUSED: &[&str] = &[
        "--amd-ext-to-khr",
        "--code-sink",
        "--convert-to-untyped",
        "--loop-fission",
        "--loop-fusion",
        "--loop-peeling",
        "--loop-peeling-threshold",
        "--loop-unroll-partial",
        "--loop-unswitch",
        "--modify-maximal-reconvergence",
        "--struct-packing",
        "--workaround-1209",
    ];

    /// The flag that has a name. The error says whether spirv-opt has it.
    pub fn find(name: &str) -> Result<&'static Flag> {
        Flag::ALL.iter().find(|flag| flag.name == name).ok_or_else(|| {
            if Flag::REFUSED.contains(&name) {
                return wrong(format!("Planish has no pass for `{name}`"))
                    .with_help("leave it out, or run spirv-opt for that one pass");
            }
            let error = wrong(format!("there is no flag `{}`", printable(name)));
            error.suggesting(name, Flag::ALL.iter().map(|flag| flag.name))
        })
    }
}

const SCALAR_REPLACEMENT: &str = "--scalar-replacement";
const SET_DEFAULTS: &str = "--set-spec-const-default-value";
const SWITCH_SET: &str = "--switch-descriptorset";

/// The most parts that one instruction can put together, which is what no limit comes to.
const MOST_PARTS: u32 = 65_532;

fn wrong(message: String) -> Error {
    Error::new(ErrorKind::Pipeline, message)
}

/// What a flag does. Its value follows an `=`.
pub(super) fn actions_of(text: &str, preserves_interface: bool) -> Result<Vec<Action>> {
    let (name, given) = text.split_once('=').map_or((text, None), |(name, it)| (name, Some(it)));
    let flag = Flag::find(name)?;
    let value = match (flag.value, given) {
        (Value::None, Some(_)) => return Err(wrong(format!("`{name}` takes no value"))),
        (Value::Text(form), None | Some("")) => {
            return Err(wrong(format!("`{name}` needs a value: {form}")));
        }
        (Value::Number(default), None) => default,
        (_, given) => given.unwrap_or_default(),
    };
    if name == SET_DEFAULTS {
        return Ok(vec![Action::SetDefaults(parse_defaults(value)?)]);
    }

    let mut parser = PipelineParser::new();
    if preserves_interface {
        parser.set_option(Pass::named("dce")?, "keep", "listed")?;
    }
    let mut passes = flag.passes.replace("{}", &option_text(flag, value)?);
    if flag.drops_inputs && !preserves_interface {
        passes += ",remove-unused-ports";
    }
    let mut actions = vec![Action::Passes(parser.parse(&passes)?)];
    if name.starts_with("-O") {
        let legalization: Pipeline = parser.parse(&format!("legalize-hlsl,{passes}"))?;
        actions.push(Action::LegalizeIfNeeded(legalization));
    }
    Ok(actions)
}

/// The value of a flag as pipeline text. It is made of numbers that have been read, so that no value
/// can add a pass.
fn option_text(flag: &Flag, value: &str) -> Result<String> {
    let pair = |text: &str| {
        let (first, second) = text.split_once(':')?;
        Some((first.parse::<u32>().ok()?, second.parse::<u32>().ok()?))
    };
    let text = match flag.value {
        Value::None => Some(String::new()),
        _ if flag.name == SCALAR_REPLACEMENT => value
            .parse()
            .ok()
            .map(|most: u32| if most == 0 { MOST_PARTS } else { most.min(MOST_PARTS) }.to_string()),
        _ if flag.name == SWITCH_SET => pair(value).map(|(from, to)| format!("{from},to={to}")),
        Value::Number(_) => value
            .parse()
            .ok()
            .filter(|it: &f32| it.is_finite() && *it >= 0.0)
            .map(|it| it.to_string()),
        Value::Text(_) => {
            let pairs =
                value.split_whitespace().map(|it| pair(it).map(|(a, b)| format!("{a}:{b}")));
            pairs.collect::<Option<Vec<_>>>().map(|pairs| pairs.join(" "))
        }
    };
    text.ok_or_else(|| {
        let form =
            if let Value::Text(form) = flag.value { form } else { "a number that is not negative" };
        wrong(format!("`{}` takes {form}, and not `{}`", flag.name, printable(value)))
    })
}
