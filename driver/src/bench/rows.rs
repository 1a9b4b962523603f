//! The rows of a benchmark. They wait in a temporary file, so memory does not grow with them.

use super::schema::{Header, Row};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

const CSV_COLUMNS: [&str; 11] = [
    "shader",
    "pipeline",
    "input_instructions",
    "input_bytes",
    "instructions",
    "bytes",
    "cost",
    "arena_bytes",
    "seconds",
    "create_seconds",
    "execute_seconds",
];

/// They follow where there are estimates.
const ESTIMATE_COLUMNS: [&str; 7] =
    ["machine_instructions", "cycles", "vgprs", "sgprs", "spills", "occupancy", "code_bytes"];

/// A temporary file with a line of JSON for each row.
#[derive(Debug)]
pub struct RowFile(BufWriter<File>);

impl RowFile {
    pub fn new() -> io::Result<RowFile> {
        Ok(RowFile(BufWriter::new(tempfile::tempfile()?)))
    }

    pub fn push(&mut self, row: &Row) -> io::Result<()> {
        serde_json::to_writer(&mut self.0, row)?;
        self.0.write_all(b"\n")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The row of each shader of a benchmark, in no order.
#[derive(Debug)]
pub struct Rows<'r> {
    pub(super) header: &'r Header,
    /// It has been flushed, and takes no more rows.
    pub(super) file: &'r mut RowFile,
}

impl Rows<'_> {
    /// Reads the rows, one at a time.
    pub fn read(&mut self) -> io::Result<impl Iterator<Item = io::Result<Row>>> {
        Ok(self.lines()?.map(|line| Ok(serde_json::from_str(&line?)?)))
    }

    /// Writes the header and the rows as JSON, which a baseline and a merge can read.
    pub fn write_json(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let header = serde_json::to_string_pretty(self.header)?;
        write!(out, "{},\n  \"shaders\": [", header.strip_suffix("\n}").unwrap_or(&header))?;
        for (index, line) in self.lines()?.enumerate() {
            let separator = if index == 0 { "" } else { "," };
            write!(out, "{separator}\n    {}", line?)?;
        }
        out.write_all(b"\n  ]\n}\n")
    }

    /// Writes CSV, with a line for each shader and contender.
    pub fn write_csv(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let contenders = &self.header.pipelines;
        let mut csv = csv::Writer::from_writer(out);
        let has_estimates = self.header.gpu.is_some();
        let estimate_columns: &[&str] = if has_estimates { &ESTIMATE_COLUMNS } else { &[] };
        csv.write_record(CSV_COLUMNS.iter().chain(estimate_columns))?;
        for row in self.read()? {
            let row = row?;
            for (contender, figures) in contenders.iter().zip(row.results) {
                let estimate = figures.and_then(|figures| figures.estimate).map(|it| it.figures());
                let estimate: Vec<_> =
                    (0..estimate_columns.len()).map(|column| Some(estimate?[column])).collect();
                csv.serialize((
                    defuse_formula(&row.name),
                    defuse_formula(&contender.label()),
                    row.input.instructions,
                    row.input.bytes,
                    figures.map(|figures| figures.output.instructions),
                    figures.map(|figures| figures.output.bytes),
                    figures.map(|figures| figures.cost),
                    figures.map(|figures| figures.arena_bytes),
                    figures.map(|figures| figures.seconds),
                    figures.and_then(|figures| figures.create_seconds),
                    figures.and_then(|figures| figures.execute_seconds),
                    estimate,
                ))?;
            }
        }
        csv.flush()
    }

    fn lines(&mut self) -> io::Result<impl Iterator<Item = io::Result<String>>> {
        let file = self.file.0.get_mut();
        file.rewind()?;
        Ok(BufReader::new(file).lines())
    }
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless a quote comes first.
fn defuse_formula(cell: &str) -> String {
    if cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) {
        format!("'{cell}")
    } else {
        cell.into()
    }
}
