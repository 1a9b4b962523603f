//! The tables of the report, which the terminal and the page share.

use super::digest::{Comparison, Digest};
use super::results::{Contender, Header, Times};
use crate::table::Table;
use indicatif::HumanBytes;

fn time(seconds: f64) -> String {
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        1e-3.. => format!("{:.2} ms", seconds * 1e3),
        _ => format!("{:.1} us", seconds * 1e6),
    }
}

fn percent(part: f64, whole: f64) -> String {
    if whole > 0.0 { format!("{:.1}%", 100.0 * part / whole) } else { "-".into() }
}

/// The median, and the range as a share of it.
fn timed(times: &Times) -> [String; 2] {
    let [least, median, most] = times.range();
    [time(median), percent(most - least, median)]
}

fn rate(count: u64, times: &Times) -> String {
    if times.median() > 0.0 {
        format!("{:.2} M/s", count as f64 / times.median() / 1e6)
    } else {
        "-".into()
    }
}

fn bytes(count: u64) -> String {
    if count == 0 { "-".into() } else { HumanBytes(count).to_string() }
}

/// Each with its title.
pub fn all(header: &Header, digest: &Digest) -> Vec<(String, Table)> {
    let mut tables = vec![(
        format!("Pipelines: the median of {}", crate::report::count(header.repeats, "repeat")),
        pipelines(header),
    )];
    tables.extend(header.device.iter().map(|device| (format!("On {device}"), on_device(header))));
    tables.push(("Ratios: the geometric mean over the shaders".into(), ratios(header, digest)));
    tables.extend(
        header.pipelines.iter().map(|own| (format!("Passes of {}", own.name), passes(own))),
    );
    for comparison in &digest.comparisons {
        for (verb, changes) in ["Helped", "Hurt"].iter().zip(&comparison.extremes) {
            let [subject, reference] = sides(header, comparison);
            let mut table = Table::new(["shader", &reference, &subject, "ratio"]);
            for change in changes {
                let [over, under] = change.counts.map(|count| count.to_string());
                table.row([change.name.clone(), under, over, format!("{:.3}", change.ratio())]);
            }
            tables.push((format!("{verb} most by {subject}, in instructions"), table));
        }
    }
    tables.retain(|(_, table)| table.rows.len() > 1);
    tables
}

fn sides(header: &Header, comparison: &Comparison) -> [String; 2] {
    [Some(comparison.subject), comparison.reference]
        .map(|side| side.map_or("input".into(), |index| header.pipelines[index].label()))
}

fn pipelines(header: &Header) -> Table {
    let mut table = Table::new([
        "pipeline",
        "shaders",
        "failed",
        "time",
        "spread",
        "input rate",
        "instructions",
        "output",
        "cost",
        "peak arena",
    ]);
    for contender @ Contender { totals, .. } in &header.pipelines {
        let counts = [contender.label(), totals.shaders.to_string(), totals.failed.to_string()];
        table.row(counts.into_iter().chain(timed(&totals.seconds)).chain([
            rate(totals.input.instructions, &totals.seconds),
            totals.output.instructions.to_string(),
            bytes(totals.output.bytes),
            totals.cost.to_string(),
            bytes(totals.arena_bytes),
        ]));
    }
    table
}

fn on_device(header: &Header) -> Table {
    let mut table = Table::new(["pipeline", "shaders", "create", "spread", "execute", "spread"]);
    for contender in &header.pipelines {
        let totals = contender.totals.on_device.clone().unwrap_or_default();
        let times = [&totals.create_seconds, &totals.execute_seconds].into_iter().flat_map(timed);
        table.row([contender.label(), totals.shaders.to_string()].into_iter().chain(times));
    }
    table
}

fn ratios(header: &Header, digest: &Digest) -> Table {
    let measures = &["instructions", "bytes", "cost", "time", "create", "execute"]
        [..if header.device.is_some() { 6 } else { 4 }];
    let mut table = Table::new(["", "shaders", "helped", "hurt"].iter().chain(measures).copied());
    for comparison in &digest.comparisons {
        let counts = [comparison.shaders]
            .into_iter()
            .chain(comparison.counts)
            .map(|count| count.to_string());
        let means = comparison.means[..measures.len()]
            .iter()
            .map(|mean| mean.get().map_or("-".into(), |mean| format!("{mean:.3}")));
        table.row([sides(header, comparison).join(" / ")].into_iter().chain(counts).chain(means));
    }
    table
}

fn passes(Contender { totals, .. }: &Contender) -> Table {
    let mut table = Table::new([
        "pass",
        "time",
        "spread",
        "share",
        "rate",
        "runs",
        "changed",
        "size change",
        "arena growth",
    ]);
    let mut passes: Vec<_> = totals.passes.iter().collect();
    passes.sort_by(|a, b| b.seconds.median().total_cmp(&a.seconds.median()));
    for pass in passes {
        table.row([pass.name.clone()].into_iter().chain(timed(&pass.seconds)).chain([
            percent(pass.seconds.median(), totals.seconds.median()),
            rate(pass.operations_in, &pass.seconds),
            pass.runs.to_string(),
            percent(pass.changed as f64, pass.runs as f64),
            format!("{:+}", i128::from(pass.operations_out) - i128::from(pass.operations_in)),
            bytes(pass.arena_bytes),
        ]));
    }
    table
}
