//! The forest plot: each ratio of one metric as a point on its interval, beside its verdict.

use super::charts::{FONT, GRID, axis_label, colour, svg};
use super::interval::Verdict;
use super::ratios::{RatioList, RatioRow};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;

const ROW_HEIGHT: usize = 24;

/// A longer label is cut in its middle.
const LONGEST_LABEL: usize = 36;

/// How far the axis reaches beyond the outermost ratio, as a factor. A wider interval ends at its edge.
const MOST_REACH: f64 = 2.0;

fn colour_of(verdict: Verdict) -> RGBColor {
    match verdict {
        Verdict::Lower => colour(0),
        Verdict::Higher => colour(4),
        Verdict::Same => RGBColor(40, 40, 40),
        Verdict::Inconclusive => RGBColor(118, 118, 118),
    }
}

fn shortened(label: &str) -> String {
    let characters: Vec<char> = label.chars().collect();
    if characters.len() <= LONGEST_LABEL {
        return label.into();
    }
    let half = LONGEST_LABEL / 2 - 1;
    [&characters[..half], &['…'], &characters[characters.len() - half..]].concat().iter().collect()
}

/// It holds 1, each ratio, and each interval that is not too wide.
fn axis(rows: &[RatioRow]) -> Range<f64> {
    let mut least = 0.99_f64;
    let mut most = 1.01_f64;
    for RatioRow { ratio, interval, .. } in rows {
        let (low, high) = interval.map_or((*ratio, *ratio), |it| (it.low, it.high));
        least = least.min(low.max(ratio / MOST_REACH));
        most = most.max(high.min(ratio * MOST_REACH)).min(1e9);
    }
    let margin = (most - least) * 0.03;
    least - margin..most + margin
}

pub fn draw(list: &RatioList) -> String {
    let rows = &list.rows;
    let labels: Vec<String> = rows.iter().map(|row| shortened(&row.label)).collect();
    let longest = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let axis = axis(rows);
    let bottom = rows.len().max(1) as f64;
    svg(70 + rows.len().max(1) * ROW_HEIGHT, |area| {
        let mut chart = ChartBuilder::on(area);
        chart.margin(10).margin_left(24 + 7 * longest as u32).margin_right(150);
        let mut chart =
            chart.x_label_area_size(48).build_cartesian_2d(axis.clone(), bottom..0.0)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .label_style(FONT)
            .x_label_formatter(&axis_label)
            .x_desc(format!("ratio of {}", list.metric.name()))
            .draw()?;
        chart.draw_series([PathElement::new([(1.0, 0.0), (1.0, bottom)], BLACK)])?;

        let on_axis = |value: f64| value.clamp(axis.start, axis.end);
        for (index, (row, label)) in rows.iter().zip(&labels).enumerate() {
            let y = index as f64 + 0.5;
            let ink = colour_of(row.verdict);
            if let Some(interval) = row.interval {
                let ends = [(on_axis(interval.low), y), (on_axis(interval.high), y)];
                chart.draw_series([PathElement::new(ends, ink.stroke_width(2))])?;
            }
            chart.draw_series([Circle::new((on_axis(row.ratio), y), 4, ink.filled())])?;

            let (left, middle) = chart.backend_coord(&(axis.start, y));
            let (right, _) = chart.backend_coord(&(axis.end, y));
            let text = |side| TextStyle::from(FONT).pos(Pos::new(side, VPos::Center));
            area.draw_text(label, &text(HPos::Right), (left - 8, middle))?;
            let finding = format!("{:.4} {}", row.ratio, row.verdict);
            area.draw_text(&finding, &text(HPos::Left).color(&ink), (right + 8, middle))?;
        }
        Ok(())
    })
}
