//! The text of `--help`.

use planish_opt::drop_in::{Flag, FlagValue};

const USAGE: &str = "\
planish-opt optimizes one SPIR-V module, and takes the flags of spirv-opt.

Usage: planish-opt [FLAG...] [INPUT] -o OUTPUT

With no input, or with `-`, it reads standard input. `-o -` writes standard output.
A flag's value follows an `=` or a space. Passes run in the order given, and may repeat.
On any failure it exits with 1, and writes nothing.
";

/// Each option, with the form of its value, and what it does.
const OPTIONS: &[(&str, &str)] = &[
    ("-Oconfig=FILE", "Reads more flags from a file, where `#` starts a comment"),
    (
        "--target-env=ENV",
        "Checks the input for vulkan1.0 to vulkan1.4, spv1.0 to spv1.6, or opengl4.5",
    ),
    ("--skip-validation", "Checks only what the passes rely on"),
    ("--skip-block-layout", "Does not check the layout of buffers"),
    ("--scalar-block-layout", "Allows scalar layouts, as is the default"),
    ("--relax-block-layout", "Allows relaxed layouts, as is the default"),
    (
        "--workgroup-scalar-block-layout",
        "Allows scalar layouts in workgroup memory, as is the default",
    ),
    ("--before-hlsl-legalization", "Allows what an HLSL front end writes before legalization"),
    ("--relax-logical-pointer", "Does the same"),
    ("--relax-struct-store", "Does the same"),
    ("--max-id-bound=N", "Raises the limit on ids from 4194303"),
    ("--preserve-bindings", "Keeps the resources that nothing uses"),
    ("--preserve-interface", "Keeps every variable that an entry point lists"),
    ("--preserve-spec-constants", "Keeps the specialization constants that nothing uses"),
    ("--no-fast-math", "Keeps every bit of every float"),
    ("--validate-after-all", "Verifies the module after each pass"),
    ("--print-all", "Prints the IR of the input, and after each pass that changes it"),
    ("--time-report", "Prints the time of each pass"),
    ("--version", "Prints the version"),
    ("--help", "Prints this"),
];

pub fn option_names() -> impl Iterator<Item = &'static str> {
    OPTIONS.iter().map(|(usage, _)| usage.split_once('=').map_or(*usage, |(name, _)| name))
}

pub fn text() -> String {
    let mut text = format!("{USAGE}\nOptions:\n");
    for (usage, effect) in OPTIONS {
        text += &format!("  {usage:<32} {effect}\n");
    }
    text += "\nPasses, with the pipeline text that `planish opt --passes` has for each:\n";
    for flag in Flag::ALL {
        let (usage, value) = match flag.value {
            FlagValue::None => (flag.name.to_owned(), ""),
            FlagValue::Number(default) => (format!("{}[=N]", flag.name), default),
            FlagValue::Text(form) => (format!("{}=\"{form}\"", flag.name), "..."),
        };
        let passes = match flag.passes {
            "" => "(reading and writing do this)".into(),
            passes => passes.replace("{}", value),
        };
        text += &format!("  {usage:<46} {passes}\n");
    }
    text + "\nRefused:\n  " + &Flag::REFUSED.join("\n  ") + "\n"
}
