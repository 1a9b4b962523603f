//! Gathers figures as they come, and makes the reports.

use super::baseline::{Baseline, Selection};
use super::ratios::RatioList;
use super::rows::{RowFile, Rows};
use super::schema::{Header, Row, Totals};
use super::statistics::{Comparison, Metric, Statistics};
use super::{page, ratio_chart, tables};
use planish_ir::{Error, ErrorKind, Result};
use std::io;
use std::sync::Arc;

/// What [`Results`] keep of the single shaders.
#[derive(Clone, Copy, Debug)]
pub struct ReportOptions {
    top: usize,
    keeps_rows: bool,
    pub(super) keeps_passes: bool,
}

impl Default for ReportOptions {
    fn default() -> Self {
        ReportOptions { top: 5, keeps_rows: true, keeps_passes: false }
    }
}

impl ReportOptions {
    /// Options that keep every row, and list five shaders in a table.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how many of the shaders helped and hurt most are listed.
    pub fn top(self, top: usize) -> Self {
        Self { top, ..self }
    }

    /// Sets whether the [rows](Results::rows) are kept. They take a temporary file.
    pub fn keep_rows(self, keeps_rows: bool) -> Self {
        Self { keeps_rows, ..self }
    }

    /// Sets whether the rows have what each pass did to each shader, for
    /// [`Tidy::Passes`](super::Tidy::Passes). That makes them several times as large.
    pub fn keep_passes(self, keeps_passes: bool) -> Self {
        Self { keeps_passes, ..self }
    }
}

/// What a benchmark has measured.
#[derive(Debug)]
pub struct Results {
    pub(super) header: Header,
    statistics: Statistics,
    saved: Option<Selection>,
    /// The rows if they are kept, or why they could not be. The other reports do not need them.
    rows: Option<io::Result<RowFile>>,
}

impl Results {
    /// The pipelines of the `baseline` that take part are added to those of `header`.
    pub(super) fn new(
        mut header: Header,
        options: ReportOptions,
        baseline: Option<Arc<Baseline>>,
    ) -> Result<Self> {
        let saved = baseline.map(|baseline| Selection::new(baseline, &header)).transpose()?;
        if let Some(saved) = &saved {
            header.pipelines.extend(saved.contenders());
        }
        let statistics = Statistics::new(&header, options.top);
        Ok(Results { header, statistics, saved, rows: options.keeps_rows.then(RowFile::new) })
    }

    /// Where the baseline was set up in another way.
    pub(super) fn baseline_warnings(&self) -> Vec<String> {
        self.saved.as_ref().map_or(Vec::new(), |saved| saved.warnings(&self.header))
    }

    /// Adds the totals of one or more shaders, for each contender that is not from the baseline.
    pub(super) fn add_totals<'t>(&mut self, totals: impl IntoIterator<Item = &'t Totals>) {
        for (contender, more) in self.header.pipelines.iter_mut().zip(totals) {
            contender.totals.add(more);
        }
    }

    /// `row` has the results of those contenders, and gets the baseline's.
    pub(super) fn add_row(&mut self, mut row: Row) {
        if let Some(saved) = &self.saved {
            let contenders = &mut self.header.pipelines[row.results.len()..];
            for (contender, more) in
                contenders.iter_mut().zip(saved.extend(&mut row, self.header.repeats))
            {
                contender.totals.add(&more);
            }
        }
        if let Some(Ok(file)) = &mut self.rows
            && let Err(error) = file.push(&row)
        {
            self.rows = Some(Err(error));
        }
        self.statistics.add(row);
    }

    /// How the benchmark was run, and the totals of each contender.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Each pipeline against the first, the peers and the baseline. A lone pipeline is compared with
    /// its input.
    pub fn comparisons(&self) -> &[Comparison] {
        &self.statistics.comparisons
    }

    /// The figures of each shader, to read or to write as JSON or CSV. It is an error if they were
    /// not [kept](ReportOptions::keep_rows), or if their temporary file could not be written.
    pub fn rows(&mut self) -> Result<Rows<'_>> {
        let lost = |cause: &io::Error| {
            let message = format!("cannot keep the results in a temporary file: {cause}");
            Error::new(ErrorKind::Io, message)
        };
        match &mut self.rows {
            Some(Ok(file)) => {
                file.flush().map_err(|cause| lost(&cause))?;
                Ok(Rows { header: &self.header, comparisons: &self.statistics.comparisons, file })
            }
            Some(Err(cause)) => Err(lost(cause)),
            None => Err(Error::input("the rows of the shaders were not kept")),
        }
    }

    /// The tables, as plain text.
    pub fn to_text(&self) -> String {
        let overview = tables::overview(&self.header, &self.statistics);
        let details = tables::details(&self.header, &self.statistics);
        let lists = RatioList::all(&self.header, self.comparisons());
        let intervals: Vec<_> = lists.iter().map(RatioList::section).collect();
        let sections = overview.iter().chain(&intervals).chain(&details);
        let texts: Vec<String> =
            sections.map(|section| format!("{}\n{}", section.title, section.table)).collect();
        texts.join("\n")
    }

    /// The ratios of one metric with their intervals and verdicts, as SVG. It is an error if no
    /// comparison has that metric.
    pub fn to_chart(&self, metric: Metric) -> Result<String> {
        if self.comparisons().iter().all(|comparison| comparison.ratio(metric).is_none()) {
            return Err(Error::input(format!("the results have no ratio of {}", metric.name())));
        }
        Ok(ratio_chart::draw(&RatioList::new(&self.header, self.comparisons(), metric)))
    }

    /// The tables and charts, as one HTML page that needs nothing else.
    pub fn to_html(&self) -> String {
        page::page(&self.header, &self.statistics)
    }
}
