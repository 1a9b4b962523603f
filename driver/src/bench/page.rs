//! The report as one HTML page, with no script and nothing to fetch.

use super::ratios::RatioList;
use super::schema::Header;
use super::statistics::Statistics;
use super::tables::{self, Section};
use super::{charts, ratio_chart};
use crate::table::Table;
use crate::text::count;
use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .4rem; overflow-wrap: anywhere }
section { overflow-x: auto }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; width: 100%; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .45rem; border-bottom: 1px solid #e4e4e4; text-align: right; white-space: nowrap }
:is(th, td):first-child { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 8rem }
dd { margin: 0 0 .5rem 1.2rem; overflow-wrap: anywhere; font: 13px monospace; color: #555 }
i { display: inline-block; width: .8em; height: .8em; margin-right: .4em }
span { margin-right: 1.2em }";

const HOW_TO_READ: &str = "A spread is the range of the repeats, as a share of their median. \
    A ratio is lower or higher if its interval leaves out 1. Otherwise it is the same if the interval \
    stays within 2% of 1, and inconclusive if not.";

fn section(Section { title, table }: &Section) -> Markup {
    html! { h2 { (title) } (grid(table)) }
}

fn grid(table: &Table) -> Markup {
    html! {
        section { table {
            tr { @for cell in &table.head { th { (cell) } } }
            @for row in &table.rows { tr { @for cell in row { td { (cell) } } } }
        } }
    }
}

fn provenance(header: &Header) -> String {
    let mut text = format!("Measured with Planish {}", header.version);
    if !header.cpus.is_empty() {
        text += &format!(" on {}", header.cpus.join(" and "));
    }
    match header.seed {
        Some(seed) => text + &format!(", in turns whose order comes of the seed {seed}."),
        None => text + ", one contender after the other.",
    }
}

pub fn page(header: &Header, statistics: &Statistics) -> String {
    let all = || charts::charted(header);
    let key = |index: usize| {
        let colour = charts::colour_of(header, index);
        html! { i style=(format!("background: rgb({}, {}, {})", colour.0, colour.1, colour.2)) {} (header.pipelines[index].label()) }
    };
    let legend = |only_passes: bool| {
        html! {
            p { @for (index, contender) in all() { @if !(only_passes && contender.totals.passes.is_empty()) { span { (key(index)) } } } }
        }
    };
    let overview = tables::overview(header, statistics);
    let details = tables::details(header, statistics);
    let is_ablation = header.pipelines.iter().any(|contender| contender.without.is_some());
    let ratios = html! {
        @for list in RatioList::all(header, &statistics.comparisons) {
            @let Section { title, table } = list.section();
            h2 { (title) }
            (PreEscaped(ratio_chart::draw(&list)))
            details { summary { "As a table" } (grid(&table)) }
        }
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "planish bench" }
                style { (PreEscaped(STYLE)) }
            }
            body {
                h1 { "planish bench" }
                p { (provenance(header)) }
                p { (HOW_TO_READ) }
                dl { @for (index, contender) in all() { dt { (key(index)) } dd { (contender.text) br; (contender.version.as_ref().unwrap_or(&contender.settings)) } } }
                // An ablation is made for its ratios, and its tables are long.
                @if is_ablation { (ratios) }
                @for table in &overview { (section(table)) }
                @if !is_ablation { (ratios) }
                h2 { "Time by pass" }
                (legend(true)) (PreEscaped(charts::time_by_pass(header)))
                @for (index, contender) in all().filter(|(_, contender)| !contender.totals.stages.is_empty()) {
                    h2 { "Size through " (contender.name) }
                    (PreEscaped(charts::size_by_stage(header, index)))
                }
                h2 { "Time against input size, for " (count(statistics.sample.len(), "shader")) }
                (legend(false)) (PreEscaped(charts::time_by_size(header, statistics)))
                @for table in &details { (section(table)) }
            }
        }
    };
    page.into_string()
}
