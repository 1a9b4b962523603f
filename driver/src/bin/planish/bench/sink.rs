//! Gathers results as they come, and writes the reports. The rows wait in a temporary file.

use super::digest::Digest;
use super::results::{Header, Row};
use super::{page, tables};
use crate::files;
use crate::ledger::Outputs;
use crate::report::Stop;
use planish::{Error, ErrorKind, Result};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct Reports {
    /// Write all results as JSON, which --baseline and --merge read
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a line for each shader and pipeline
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write one page with the tables and charts
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// How many of the shaders helped and hurt most are listed
    #[arg(long, value_name = "N", default_value_t = 5)]
    top: u16,
}

impl Reports {
    pub fn outputs(&self) -> Result<Outputs, Stop> {
        let mut outputs = Outputs::default();
        outputs.writes("the JSON report", self.json.as_ref())?;
        outputs.writes("the CSV report", self.csv.as_ref())?;
        outputs.writes("the HTML report", self.html.as_ref())?;
        Ok(outputs)
    }
}

pub struct Sink<'r> {
    reports: &'r Reports,
    pub header: Header,
    digest: Digest,
    /// A line of JSON for each row, or why that could not be written.
    spool: Option<io::Result<BufWriter<File>>>,
}

/// A spreadsheet takes a cell that starts with one of these for a formula, unless a quote comes first.
fn plain(cell: &str) -> String {
    if cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n']) {
        format!("'{cell}")
    } else {
        cell.into()
    }
}

fn lines(mut spool: &File) -> io::Result<impl Iterator<Item = io::Result<String>>> {
    spool.rewind().map(|()| BufReader::new(spool).lines())
}

impl<'r> Sink<'r> {
    pub fn new(reports: &'r Reports, header: Header) -> Self {
        let spool = (reports.json.is_some() || reports.csv.is_some())
            .then(|| tempfile::tempfile().map(BufWriter::new));
        Sink { reports, digest: Digest::new(&header, reports.top.into()), header, spool }
    }

    pub fn add(&mut self, row: Row) {
        if let Some(Ok(spool)) = &mut self.spool
            && let Err(error) = serde_json::to_writer(&mut *spool, &row)
                .map_err(io::Error::from)
                .and_then(|()| spool.write_all(b"\n"))
        {
            self.spool = Some(Err(error));
        }
        self.digest.add(row);
    }

    /// The tables are printed first, so that a file that cannot be written does not lose the run.
    pub fn finish(mut self) -> Result<()> {
        let (Reports { json, csv, html, .. }, tables) =
            (self.reports, tables::all(&self.header, &self.digest));
        let text: Vec<String> =
            tables.iter().map(|(title, table)| format!("{title}\n{table}")).collect();
        match [json, csv, html].into_iter().flatten().any(|path| path == "-") {
            true => crate::report::print(&text.join("\n")),
            false => files::print(text.join("\n").as_bytes())?,
        }
        let mut outcomes = Vec::from_iter(html.iter().map(|path| {
            files::write(path, page::page(&self.header, &self.digest, &tables).as_bytes())
        }));
        let spool =
            self.spool.take().map(|spool| Ok::<_, io::Error>(spool?.into_inner()?)).transpose();
        let spool = spool.map_err(|error| {
            Error::new(
                ErrorKind::Io,
                format!("cannot keep the results in a temporary file: {error}"),
            )
        })?;
        if let Some(spool) = &spool {
            outcomes.extend(
                json.iter().map(|path| files::stream(path, |out| self.write_json(spool, out))),
            );
            outcomes.extend(
                csv.iter().map(|path| files::stream(path, |out| self.write_csv(spool, out))),
            );
        }
        outcomes.into_iter().collect()
    }

    fn write_json(&self, spool: &File, out: &mut dyn Write) -> io::Result<()> {
        let header = serde_json::to_string_pretty(&self.header)?;
        write!(out, "{},\n  \"shaders\": [", header.strip_suffix("\n}").unwrap_or(&header))?;
        for (index, line) in lines(spool)?.enumerate() {
            write!(out, "{}\n    {}", if index == 0 { "" } else { "," }, line?)?;
        }
        out.write_all(b"\n  ]\n}\n")
    }

    fn write_csv(&self, spool: &File, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        let head = "shader pipeline input_instructions input_bytes instructions bytes cost arena_bytes seconds create_seconds execute_seconds";
        csv.write_record(head.split(' '))?;
        for line in lines(spool)? {
            let row: Row = serde_json::from_str(&line?)?;
            for (contender, figures) in self.header.pipelines.iter().zip(row.results) {
                let counts = figures.map_or([None; 4], |own| {
                    [own.output.instructions, own.output.bytes, own.cost, own.arena_bytes].map(Some)
                });
                let times = figures.map_or([None; 3], |own| {
                    [Some(own.seconds), own.create_seconds, own.execute_seconds]
                });
                csv.serialize((
                    plain(&row.name),
                    plain(&contender.label()),
                    row.input.instructions,
                    row.input.bytes,
                    counts,
                    times,
                ))?;
            }
        }
        csv.flush()
    }
}
