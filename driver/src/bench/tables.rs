//! The tables of the report, which the text and the page share.

use super::schema::{Contender, Header, Times, Totals};
use super::statistics::{Change, Metric, Statistics};
use crate::gpu::Estimate;
use crate::table::Table;
use crate::text::{byte_size, count};

/// A table under its title.
pub struct Section {
    pub title: String,
    pub table: Table,
}

/// The tables that have a row for each contender or comparison.
pub fn overview(header: &Header, statistics: &Statistics) -> Vec<Section> {
    let title = format!("Pipelines: the median of {}", count(header.repeats, "repeat"));
    let mut sections = vec![Section { title, table: pipelines(header) }];
    if let Some(device) = &header.device {
        sections.push(Section { title: format!("On {device}"), table: on_device(header) });
    }
    if let Some(gpu) = &header.gpu {
        sections.push(Section {
            title: format!("The compiler's estimate for {gpu}"),
            table: machine_code(header),
        });
    }
    let title = "Ratios: the geometric mean over the shaders".into();
    sections.push(Section { title, table: ratios(header, statistics) });
    sections
}

/// The tables of passes and of shaders. One with no rows is left out, and so are those of an ablation.
pub fn details(header: &Header, statistics: &Statistics) -> Vec<Section> {
    let mut sections = Vec::new();
    for Contender { name, totals, .. } in header.pipelines.iter().filter(|it| it.without.is_none())
    {
        sections.push(Section { title: format!("Passes of {name}"), table: passes(totals) });
    }
    for comparison in &statistics.comparisons {
        if header.pipelines[comparison.subject].without.is_some() {
            continue;
        }
        let (subject, reference) = comparison.labels(header);
        let code = &comparison.machine_code;
        let shaders = count(code.shaders as usize, "shader");
        let title = format!("The compiler's estimate, on the {shaders} that it took from both");
        sections.push(Section { title, table: code.table(&subject, &reference) });
        for (verb, unit, list) in [
            ("Helped", "instructions", &comparison.helped_most),
            ("Hurt", "instructions", &comparison.hurt_most),
            ("Helped", "estimated cycles", &code.helped_most),
            ("Hurt", "estimated cycles", &code.hurt_most),
        ] {
            let title = format!("{verb} most by {subject}, in {unit}");
            sections.push(Section { title, table: changes(&subject, &reference, list) });
        }
    }
    sections.retain(|section| !section.table.rows.is_empty());
    sections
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
    for contender in &header.pipelines {
        let totals = &contender.totals;
        table.row([
            contender.label(),
            totals.shaders.to_string(),
            totals.failed.to_string(),
            median(&totals.seconds),
            spread(&totals.seconds),
            rate(totals.input.instructions, &totals.seconds),
            totals.output.instructions.to_string(),
            bytes(totals.output.bytes),
            totals.cost.to_string(),
            bytes(totals.arena_bytes),
        ]);
    }
    table
}

fn on_device(header: &Header) -> Table {
    let mut table = Table::new(["pipeline", "shaders", "create", "spread", "execute", "spread"]);
    for contender in &header.pipelines {
        let totals = contender.totals.on_device.clone().unwrap_or_default();
        table.row([
            contender.label(),
            totals.shaders.to_string(),
            median(&totals.create_seconds),
            spread(&totals.create_seconds),
            median(&totals.execute_seconds),
            spread(&totals.execute_seconds),
        ]);
    }
    table
}

/// Registers are the most of any shader, and occupancy the least.
fn machine_code(header: &Header) -> Table {
    let mut table =
        Table::new(["pipeline", "shaders", "left out"].into_iter().chain(Estimate::HEADINGS));
    for contender in &header.pipelines {
        let totals = &contender.totals;
        let (shaders, estimate) =
            totals.machine_code.map(|it| (it.shaders, it.estimate)).unwrap_or_default();
        let counts =
            [shaders, totals.shaders.saturating_sub(shaders)].into_iter().chain(estimate.figures());
        table.row([contender.label()].into_iter().chain(counts.map(|count| count.to_string())));
    }
    table
}

fn ratios(header: &Header, statistics: &Statistics) -> Table {
    let mut metrics = Metric::ALL.to_vec();
    metrics.retain(|metric| metric.is_measured(header));
    let names = metrics.iter().map(|metric| metric.name());
    let mut table = Table::new(["", "shaders", "helped", "hurt"].into_iter().chain(names));
    for comparison in &statistics.comparisons {
        let (subject, reference) = comparison.labels(header);
        let mut cells = vec![
            format!("{subject} / {reference}"),
            comparison.shaders.to_string(),
            comparison.helped.to_string(),
            comparison.hurt.to_string(),
        ];
        for &metric in &metrics {
            cells.push(comparison.ratio(metric).map_or("-".into(), |ratio| format!("{ratio:.3}")));
        }
        table.row(cells);
    }
    table
}

fn passes(totals: &Totals) -> Table {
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
    let mut slowest_first: Vec<_> = totals.passes.iter().collect();
    slowest_first.sort_by(|a, b| b.seconds.median().total_cmp(&a.seconds.median()));
    for pass in slowest_first {
        table.row([
            pass.name.clone(),
            median(&pass.seconds),
            spread(&pass.seconds),
            percent(pass.seconds.median(), totals.seconds.median()),
            rate(pass.operations_in, &pass.seconds),
            pass.runs.to_string(),
            percent(pass.changed as f64, pass.runs as f64),
            format!("{:+}", i128::from(pass.operations_out) - i128::from(pass.operations_in)),
            bytes(pass.arena_bytes),
        ]);
    }
    table
}

fn changes(subject: &str, reference: &str, changes: &[Change]) -> Table {
    let mut table = Table::new(["shader", reference, subject, "ratio"]);
    for change in changes {
        table.row([
            change.name.clone(),
            change.reference.to_string(),
            change.subject.to_string(),
            format!("{:.3}", change.ratio()),
        ]);
    }
    table
}

fn median(times: &Times) -> String {
    let seconds = times.median();
    match seconds {
        1.0.. => format!("{seconds:.2} s"),
        1e-3.. => format!("{:.2} ms", seconds * 1e3),
        _ => format!("{:.1} us", seconds * 1e6),
    }
}

/// The range of the repeats, as a share of their median.
fn spread(times: &Times) -> String {
    percent(times.range(), times.median())
}

fn percent(part: f64, whole: f64) -> String {
    if whole > 0.0 { format!("{:.1}%", 100.0 * part / whole) } else { "-".into() }
}

fn rate(count: u64, times: &Times) -> String {
    let seconds = times.median();
    if seconds > 0.0 { format!("{:.2} M/s", count as f64 / seconds / 1e6) } else { "-".into() }
}

fn bytes(count: u64) -> String {
    if count == 0 { "-".into() } else { byte_size(count) }
}
