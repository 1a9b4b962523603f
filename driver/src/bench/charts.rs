//! The charts of the page, as SVG.

use super::schema::{Contender, Header, Row};
use super::statistics::Statistics;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::collections::HashSet;

type Drawn = Result<(), Box<dyn std::error::Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const WIDTH: u32 = 900;
pub const FONT: (&str, u32) = ("sans-serif", 16);
pub const GRID: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colours, which most kinds of colour blindness tell apart.
pub fn colour(index: usize) -> RGBColor {
    let all = [
        (0, 114, 178),
        (230, 159, 0),
        (0, 158, 115),
        (204, 121, 167),
        (213, 94, 0),
        (86, 180, 233),
        (0, 0, 0),
    ];
    let (red, green, blue) = all[index % all.len()];
    RGBColor(red, green, blue)
}

/// That of the contender at `index`, by its place among those that are [`charted`].
pub fn colour_of(header: &Header, index: usize) -> RGBColor {
    colour(charted(header).take_while(|&(other, _)| other < index).count())
}

/// The values of one contender in a bar chart, one for each label.
struct Series {
    colour: RGBColor,
    values: Vec<f64>,
}

/// A chart that cannot be drawn is left out.
pub fn svg(height: usize, draw: impl FnOnce(&Area) -> Drawn) -> String {
    let mut text = String::new();
    match draw_into(&mut text, height.min(20_000) as u32, draw) {
        Ok(()) => text,
        Err(_) => String::new(),
    }
}

fn draw_into(text: &mut String, height: u32, draw: impl FnOnce(&Area) -> Drawn) -> Drawn {
    let area = SVGBackend::with_string(text, (WIDTH, height)).into_drawing_area();
    area.fill(&WHITE)?;
    draw(&area)?;
    Ok(area.present()?)
}

pub fn axis_label(value: &f64) -> String {
    (*value as f32).to_string()
}

/// A row for each label, with a bar in it for each series.
fn bars(labels: &[&str], all_series: &[Series], unit: &str) -> String {
    let rows = labels.len().max(1);
    let values = all_series.iter().flat_map(|series| &series.values);
    let longest = values.copied().fold(1e-9, f64::max).min(1e30);
    let edge =
        |row: usize, place: usize| row as f64 + 0.15 + 0.7 * place as f64 / all_series.len() as f64;
    svg(70 + rows * (12 + 10 * all_series.len()), |area| {
        let mut chart = ChartBuilder::on(area);
        chart.margin(10).margin_left(160).margin_right(30).x_label_area_size(48);
        let mut chart = chart.build_cartesian_2d(0.0..longest * 1.03, rows as f64..0.0)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&axis_label)
            .x_desc(unit)
            .draw()?;
        for (place, series) in all_series.iter().enumerate() {
            let style = series.colour.filled();
            chart.draw_series(series.values.iter().enumerate().map(|(row, &value)| {
                Rectangle::new([(0.0, edge(row, place)), (value, edge(row, place + 1))], style)
            }))?;
        }
        let style = TextStyle::from(FONT).pos(Pos::new(HPos::Right, VPos::Center));
        for (row, label) in labels.iter().enumerate() {
            let (x, y) = chart.backend_coord(&(0.0, row as f64 + 0.5));
            area.draw_text(label, &style, (x - 8, y))?;
        }
        Ok(())
    })
}

/// The contenders that are charted one by one, each with its index. An ablation has too many for that.
pub fn charted(header: &Header) -> impl Iterator<Item = (usize, &Contender)> + Clone {
    header.pipelines.iter().enumerate().filter(|(_, contender)| contender.without.is_none())
}

pub fn time_by_pass(header: &Header) -> String {
    let mut slowest_first: Vec<_> =
        charted(header).flat_map(|(_, contender)| &contender.totals.passes).collect();
    slowest_first.sort_by(|a, b| b.seconds.median().total_cmp(&a.seconds.median()));
    let mut names: Vec<&str> = slowest_first.iter().map(|pass| &*pass.name).collect();
    let mut seen = HashSet::new();
    names.retain(|name| seen.insert(*name));

    let mut all_series = Vec::new();
    for (contender, Contender { totals, .. }) in charted(header) {
        let milliseconds = |name: &&str| {
            let pass = totals.passes.iter().find(|pass| pass.name == *name);
            pass.map_or(0.0, |pass| pass.seconds.median() * 1e3)
        };
        if !totals.passes.is_empty() {
            all_series.push(Series {
                colour: colour_of(header, contender),
                values: names.iter().map(milliseconds).collect(),
            });
        }
    }
    bars(&names, &all_series, "milliseconds, over all shaders")
}

pub fn size_by_stage(header: &Header, contender: usize) -> String {
    let stages = &header.pipelines[contender].totals.stages;
    let names: Vec<&str> = stages.iter().map(|stage| &*stage.name).collect();
    let values = stages.iter().map(|stage| stage.operations as f64).collect();
    bars(
        &names,
        &[Series { colour: colour_of(header, contender), values }],
        "operations left, over all shaders",
    )
}

/// The range of a logarithmic axis. A value outside it is drawn at its edge.
const SMALLEST: f64 = 1e-4;
const LARGEST: f64 = 1e12;

/// A shader's instructions, and the milliseconds that a contender took on it.
fn point(row: &Row, contender: usize) -> Option<(f64, f64)> {
    let instructions = row.input.instructions as f64;
    let milliseconds = row.results[contender]?.seconds * 1e3;
    Some((instructions.clamp(SMALLEST, LARGEST), milliseconds.clamp(SMALLEST, LARGEST)))
}

fn axis_around(values: impl Iterator<Item = f64>) -> std::ops::Range<f64> {
    let mut least = LARGEST;
    let mut most = SMALLEST;
    for value in values {
        least = least.min(value);
        most = most.max(value);
    }
    least.min(most) / 1.5..most * 1.5
}

pub fn time_by_size(header: &Header, statistics: &Statistics) -> String {
    let contenders = charted(header).map(|(index, _)| index);
    let points =
        |contender| statistics.sample.values().filter_map(move |row| point(row, contender));
    let x_axis = axis_around(contenders.clone().flat_map(points).map(|(x, _)| x));
    let y_axis = axis_around(contenders.clone().flat_map(points).map(|(_, y)| y));
    svg(440, |area| {
        let mut chart = ChartBuilder::on(area);
        chart.margin(10).margin_right(30).x_label_area_size(48).y_label_area_size(80);
        let mut chart = chart.build_cartesian_2d(x_axis.log_scale(), y_axis.log_scale())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&axis_label)
            .y_label_formatter(&axis_label)
            .x_desc("instructions in the input")
            .y_desc("milliseconds")
            .draw()?;
        for contender in contenders {
            let style = colour_of(header, contender).mix(0.5).filled();
            chart.draw_series(points(contender).map(|centre| Circle::new(centre, 3, style)))?;
        }
        Ok(())
    })
}
