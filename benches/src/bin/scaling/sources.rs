//! Times `lint` and each source writer on shapes of two sizes.

use anyhow::Result;
use planish::passes::{Lint, lint};
use planish::{Format, Optimizer, ReadOptions, Shader, SourceLanguage};

/// A source of `n` units, and the file name that tells its language.
type Shape = (&'static str, &'static str, fn(usize) -> String);

const COMPUTE: &str =
    "#version 450\nlayout(local_size_x = 1) in; layout(binding = 0) buffer B { float o[]; };\n";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn kernel(body: &str) -> String {
    format!("{COMPUTE}void main() {{\n{body}}}\n")
}

fn lerp_lines(count: usize) -> String {
    lines(count, |i| format!("o[{i}] = mix(0.25, {i}.5, o[{}]);", i + 1))
}

fn lerps(count: usize) -> String {
    kernel(&lerp_lines(count))
}

fn minified_lerps(count: usize) -> String {
    kernel(&lerp_lines(count).replace('\n', ""))
}

fn products(count: usize) -> String {
    kernel(&lines(count, |i| format!("float p{i} = o[{i}] * o[0]; o[{i}] = p{i} + o[1];")))
}

fn unset_variables(count: usize) -> String {
    kernel(&lines(count, |i| format!("float v{i}; if (o[0] > {i}.0) v{i} = o[1]; o[{i}] = v{i};")))
}

fn loads_and_stores(count: usize) -> String {
    kernel(&lines(count, |i| format!("o[uint(o[{i}])] = o[{}] + {i}.0;", i + 1)))
}

fn entry_points(count: usize) -> String {
    let entry = |i| {
        format!(
            "@fragment fn entry{i}(@location(0) a: f32) -> @location(0) f32 {{ o[{i}] = a; return a * {i}.0; }}"
        )
    };
    format!(
        "@group(0) @binding(0) var<storage, read_write> o: array<f32>;\n{}",
        lines(count / 5, entry)
    )
}

fn else_ifs(count: usize) -> String {
    kernel(
        &(lines(count / 10, |i| format!("if (o[0] < o[{}]) o[1] = {i}.0; else", i + 2))
            + "o[1] = -1.0;\n"),
    )
}

fn table(count: usize) -> String {
    let elements: Vec<String> = (0..3 * count).map(|i| format!("{}.5", i * 7919 % 65521)).collect();
    kernel(&format!(
        "const float table[] = float[]({});\no[0] = table[uint(o[1])];\n",
        elements.join(", ")
    ))
}

const LINTED: [Shape; 4] = [
    ("lerps", "a.comp", lerps),
    ("lerps on one line", "a.comp", minified_lerps),
    ("products", "a.comp", products),
    ("unset variables", "a.comp", unset_variables),
];

const WRITTEN: [Shape; 4] = [
    ("loads and stores", "a.comp", loads_and_stores),
    ("entry points", "a.wgsl", entry_points),
    ("else-if arms", "a.comp", else_ifs),
    ("a table", "a.comp", table),
];

const SIZES: [usize; 2] = [1_000, 10_000];

fn read(reader: &Optimizer, (_, file, source): Shape) -> Result<Vec<Shader>> {
    SIZES
        .iter()
        .map(|&size| Ok(reader.read(source(size).as_bytes(), Some(file.as_ref()))?))
        .collect()
}

fn print_row(name: &str, [small, large]: [f64; 2]) {
    println!("{name:<36}{small:>9.2} ms{large:>11.2} ms{:>8.1}", large / small);
}

pub fn run(rounds: usize) -> Result<()> {
    println!("\n{:<36}{:>12}{:>14}{:>8}", "lint and source", "a tenth", "the whole", "ratio");
    let optimizer = Optimizer::new();
    for (label, has_lines) in [("lint -g", true), ("lint", false)] {
        let reader = Optimizer::new().source(ReadOptions::new().source_lines(has_lines));
        for shape in LINTED {
            let times = super::time_both(&read(&reader, shape)?, rounds, |shader| {
                lint(&shader.module, &Lint::all(), optimizer.settings())
            })?;
            print_row(&format!("{label}: {}", shape.0), times);
        }
    }
    for shape in WRITTEN {
        let shaders = read(&optimizer, shape)?;
        let has_one_entry = shaders[0].module.entry_points.len() == 1;
        for &language in SourceLanguage::ALL
            .iter()
            .filter(|&&language| has_one_entry || language != SourceLanguage::Glsl)
        {
            let times = super::time_both(&shaders, rounds, |shader| {
                optimizer.emit(shader.clone(), &Format::Source(language))
            })?;
            print_row(&format!("{}: {}", language.name(), shape.0), times);
        }
    }
    Ok(())
}
