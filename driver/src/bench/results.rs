//! Gathers figures as they come, and makes the reports.

use super::rows::{RowFile, Rows};
use super::schema::{Header, Row};
use super::statistics::{Comparison, Statistics};
use super::{page, tables};
use planish_ir::{Error, ErrorKind, Result};
use std::io;

/// What [`Results`] keep of the single shaders.
#[derive(Clone, Copy, Debug)]
pub struct ReportOptions {
    top: usize,
    keeps_rows: bool,
}

impl Default for ReportOptions {
    fn default() -> Self {
        ReportOptions { top: 5, keeps_rows: true }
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
}

/// What a benchmark has measured.
#[derive(Debug)]
pub struct Results {
    pub(super) header: Header,
    statistics: Statistics,
    /// The rows if they are kept, or why they could not be. The other reports do not need them.
    rows: Option<io::Result<RowFile>>,
}

impl Results {
    pub(super) fn new(header: Header, options: ReportOptions) -> Self {
        let statistics = Statistics::new(&header, options.top);
        Results { header, statistics, rows: options.keeps_rows.then(RowFile::new) }
    }

    pub(super) fn add_row(&mut self, row: Row) {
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
                Ok(Rows { header: &self.header, file })
            }
            Some(Err(cause)) => Err(lost(cause)),
            None => Err(Error::input("the rows of the shaders were not kept")),
        }
    }

    /// The tables, as plain text.
    pub fn to_text(&self) -> String {
        let overview = tables::overview(&self.header, &self.statistics);
        let details = tables::details(&self.header, &self.statistics);
        let sections = overview.iter().chain(&details);
        let texts: Vec<String> =
            sections.map(|section| format!("{}\n{}", section.title, section.table)).collect();
        texts.join("\n")
    }

    /// The tables and charts, as one HTML page that needs nothing else.
    pub fn to_html(&self) -> String {
        page::page(&self.header, &self.statistics)
    }
}
