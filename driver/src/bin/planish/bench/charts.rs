//! The charts of the page, as SVG.

use super::digest::Digest;
use super::results::{Contender, Header};
use plotters::coord::Shift;
use plotters::prelude::*;

type Drawn = Result<(), Box<dyn std::error::Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const WIDTH: u32 = 900;
const FONT: (&str, u32) = ("sans-serif", 16);
const GRID: RGBColor = RGBColor(228, 228, 228);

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

fn svg(height: usize, draw: impl FnOnce(&Area) -> Drawn) -> String {
    let mut text = String::new();
    let drawn = {
        let area = SVGBackend::with_string(&mut text, (WIDTH, height.min(20_000) as u32))
            .into_drawing_area();
        area.fill(&WHITE)
            .map_err(Into::into)
            .and_then(|()| draw(&area))
            .and_then(|()| Ok(area.present()?))
    };
    drawn.map_or_else(|_| String::new(), |()| text)
}

/// A row for each label, with a bar in it for each series, which is a colour's index and its values.
fn bars(labels: &[&str], series: &[(usize, Vec<f64>)], unit: &str) -> String {
    let rows = labels.len().max(1);
    let most = series.iter().flat_map(|(_, values)| values).copied().fold(1e-9, f64::max).min(1e30);
    svg(70 + rows * (12 + 10 * series.len()), |area| {
        let mut chart = ChartBuilder::on(area);
        chart.margin(10).margin_left(160).margin_right(30).x_label_area_size(48);
        let mut chart = chart.build_cartesian_2d(0.0..most * 1.03, rows as f64..0.0)?;
        let number = |value: &f64| format!("{}", *value as f32);
        let mut mesh = chart.configure_mesh();
        mesh.disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&number)
            .x_desc(unit)
            .draw()?;
        for (place, (index, values)) in series.iter().enumerate() {
            let edge = |row: usize, place: usize| {
                row as f64 + 0.15 + 0.7 * place as f64 / series.len() as f64
            };
            let bar = |(row, &value): (usize, &f64)| {
                Rectangle::new(
                    [(0.0, edge(row, place)), (value, edge(row, place + 1))],
                    colour(*index).filled(),
                )
            };
            chart.draw_series(values.iter().enumerate().map(bar))?;
        }
        use plotters::style::text_anchor::{HPos, Pos, VPos};
        let style = TextStyle::from(FONT).pos(Pos::new(HPos::Right, VPos::Center));
        for (row, label) in labels.iter().enumerate() {
            let (x, y) = chart.backend_coord(&(0.0, row as f64 + 0.5));
            area.draw_text(label, &style, (x - 8, y))?;
        }
        Ok(())
    })
}

pub fn time_by_pass(header: &Header) -> String {
    let mut all: Vec<_> = header.pipelines.iter().flat_map(|own| &own.totals.passes).collect();
    all.sort_by(|a, b| b.seconds.median().total_cmp(&a.seconds.median()));
    let mut seen = std::collections::HashSet::new();
    let names: Vec<&str> =
        all.iter().map(|pass| &*pass.name).filter(|name| seen.insert(*name)).collect();
    let times = |own: &Contender| {
        let time = |name| {
            own.totals
                .passes
                .iter()
                .find(|pass| pass.name == name)
                .map_or(0.0, |pass| pass.seconds.median() * 1e3)
        };
        names.iter().copied().map(time).collect()
    };
    let timed =
        header.pipelines.iter().enumerate().filter(|(_, own)| !own.totals.passes.is_empty());
    bars(
        &names,
        &timed.map(|(index, own)| (index, times(own))).collect::<Vec<_>>(),
        "milliseconds, over all shaders",
    )
}

pub fn size_by_stage(index: usize, Contender { totals, .. }: &Contender) -> String {
    let (names, sizes): (Vec<&str>, _) =
        totals.stages.iter().map(|stage| (&*stage.name, stage.operations as f64)).unzip();
    bars(&names, &[(index, sizes)], "operations left, over all shaders")
}

pub fn time_by_size(header: &Header, digest: &Digest) -> String {
    let points = |index: usize| {
        let point = move |row: &super::results::Row| {
            Some([row.input.instructions as f64, row.results[index]?.seconds * 1e3])
        };
        digest
            .sample
            .values()
            .filter_map(point)
            .map(|point| point.map(|value| value.clamp(1e-4, 1e12)))
    };
    let range = |axis: usize| {
        let values = (0..header.pipelines.len()).flat_map(points).map(|point| point[axis]);
        let (least, most) = values
            .fold((1e12f64, 1e-4f64), |(least, most), value| (least.min(value), most.max(value)));
        (least.min(most) / 1.5..most * 1.5).log_scale()
    };
    svg(440, |area| {
        let mut chart = ChartBuilder::on(area);
        chart.margin(10).margin_right(30).x_label_area_size(48).y_label_area_size(80);
        let mut chart = chart.build_cartesian_2d(range(0), range(1))?;
        let number = |value: &f64| format!("{}", *value as f32);
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&number)
            .y_label_formatter(&number);
        mesh.x_desc("instructions in the input").y_desc("milliseconds").draw()?;
        for index in 0..header.pipelines.len() {
            chart.draw_series(
                points(index).map(|[x, y]| Circle::new((x, y), 3, colour(index).mix(0.5).filled())),
            )?;
        }
        Ok(())
    })
}
