//! The rows of a benchmark. They wait in a temporary file, so memory does not grow with them.

use super::schema::{Header, Row};
use super::statistics::Comparison;
use super::tidy::{RATIO_COLUMNS, ratio_cells};
use serde_json::{Map, Value};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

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
    pub(super) comparisons: &'r [Comparison],
    /// It has been flushed, and takes no more rows.
    pub(super) file: &'r mut RowFile,
}

impl Rows<'_> {
    /// Reads the rows, one at a time.
    pub fn read(&mut self) -> io::Result<impl Iterator<Item = io::Result<Row>>> {
        Ok(self.lines()?.map(|line| Ok(serde_json::from_str(&line?)?)))
    }

    /// Writes the header, the ratios and the rows as JSON, which a baseline and a merge can read.
    pub fn write_json(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let header = serde_json::to_string_pretty(self.header)?;
        out.write_all(header.strip_suffix("\n}").unwrap_or(&header).as_bytes())?;
        let ratio_line = |cells: Vec<Value>| {
            let fields: Map<_, _> =
                RATIO_COLUMNS.map(String::from).into_iter().zip(cells).collect();
            Ok(Value::from(fields).to_string())
        };
        let ratios = ratio_cells(self.header, self.comparisons);
        write_list(out, "ratios", ratios.into_iter().map(ratio_line))?;
        write_list(out, "shaders", self.lines()?)?;
        out.write_all(b"\n}\n")
    }

    fn lines(&mut self) -> io::Result<impl Iterator<Item = io::Result<String>>> {
        let file = self.file.0.get_mut();
        file.rewind()?;
        Ok(BufReader::new(file).lines())
    }
}

/// Writes one more key of an object, with a line for each item.
fn write_list(
    out: &mut dyn Write,
    key: &str,
    items: impl Iterator<Item = io::Result<String>>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    for (index, item) in items.enumerate() {
        let separator = if index == 0 { "" } else { "," };
        write!(out, "{separator}\n    {}", item?)?;
    }
    out.write_all(b"\n  ]")
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless a quote comes first.
pub fn defuse_formula(cell: &str) -> String {
    if cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) {
        format!("'{cell}")
    } else {
        cell.into()
    }
}
