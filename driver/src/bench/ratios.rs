//! The ratios of one metric with their intervals, as the tables and the charts list them.

use super::interval::{CONFIDENCE, Interval, Verdict};
use super::schema::Header;
use super::statistics::{Comparison, Metric};
use super::tables::Section;
use crate::table::Table;

pub struct RatioList {
    pub metric: Metric,
    /// Those of an ablation come last, with the largest first.
    pub rows: Vec<RatioRow>,
    /// How many pipelines of an ablation have no row, since the figure is the same on every shader.
    unchanged: usize,
}

pub struct RatioRow {
    pub label: String,
    pub ratio: f64,
    pub interval: Option<Interval>,
    pub verdict: Verdict,
}

impl RatioList {
    pub fn new(header: &Header, comparisons: &[Comparison], metric: Metric) -> RatioList {
        let mut rows = Vec::new();
        let mut ablated = Vec::new();
        let mut unchanged = 0;
        for comparison in comparisons {
            let Some(ratio) = comparison.ratio(metric) else { continue };
            let (subject, reference) = comparison.labels(header);
            let interval = comparison.interval(metric);
            let row =
                |label| RatioRow { label, ratio, interval, verdict: comparison.verdict(metric) };
            if header.pipelines[comparison.subject].without.is_none() {
                rows.push(row(format!("{subject} / {reference}")));
            } else if comparison.is_unchanged(metric) {
                unchanged += 1;
            } else {
                ablated.push(row(subject));
            }
        }
        ablated.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        rows.extend(ablated);
        RatioList { metric, rows, unchanged }
    }

    /// One for each metric that has a ratio to show.
    pub fn all(header: &Header, comparisons: &[Comparison]) -> Vec<RatioList> {
        let lists = Metric::ALL.map(|metric| RatioList::new(header, comparisons, metric));
        lists.into_iter().filter(|list| !list.rows.is_empty()).collect()
    }

    pub fn section(&self) -> Section {
        let percent = CONFIDENCE * 100.0;
        let mut title = format!("Ratios of {}, with {percent}% intervals", self.metric.name());
        if self.unchanged > 0 {
            title += &format!("; {} more left it as it was on every shader", self.unchanged);
        }
        let mut table = Table::new(["", "ratio", "from", "to", "verdict"]);
        for RatioRow { label, ratio, interval, verdict } in &self.rows {
            let [low, high] = match interval {
                Some(Interval { low, high }) => [low, high].map(|bound| format!("{bound:.4}")),
                None => ["-", "-"].map(String::from),
            };
            table.row([label.clone(), format!("{ratio:.4}"), low, high, verdict.to_string()]);
        }
        Section { title, table }
    }
}
