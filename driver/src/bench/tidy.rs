//! The results as tidy tables, with an observation in each row, for pandas or R.

use super::rows::{Rows, defuse_formula};
use super::schema::{Details, Figures, Header, Row};
use super::statistics::{Comparison, Metric};
use crate::gpu::Estimate;
use planish_ir::OpClass;
use serde_json::{Value as Cell, json};
use std::io::{self, Write};

/// One of the tidy tables. `docs/bench.md` lists their columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tidy {
    /// A row for each shader and contender.
    Shaders,
    /// A row for each timed run.
    Repeats,
    /// A row for each shader, pipeline and pass. The passes must have been
    /// [kept](super::ReportOptions::keep_passes).
    Passes,
    /// A row for each of those and each rule that fired in it.
    Rules,
    /// A row for each comparison and metric.
    Ratios,
}

const ESTIMATE_COLUMNS: [&str; Estimate::HEADINGS.len()] =
    ["machine_instructions", "cycles", "vgprs", "sgprs", "spills", "occupancy", "code_bytes"];

const FIGURE_COLUMNS: [&str; 9] = [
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

impl Tidy {
    /// Every table.
    pub const ALL: &[Tidy] =
        &[Tidy::Shaders, Tidy::Repeats, Tidy::Passes, Tidy::Rules, Tidy::Ratios];

    /// The name of its file, without `.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Tidy::Shaders => "shaders",
            Tidy::Repeats => "repeats",
            Tidy::Passes => "passes",
            Tidy::Rules => "rules",
            Tidy::Ratios => "ratios",
        }
    }

    /// Whether it is made of the work of each pass on each shader.
    pub fn needs_passes(self) -> bool {
        matches!(self, Tidy::Passes | Tidy::Rules)
    }

    /// The names of its columns, for the results that have this header.
    pub fn columns(self, header: &Header) -> Vec<&'static str> {
        let mut columns = vec!["shader", "pipeline"];
        match self {
            Tidy::Shaders => {
                columns.extend(FIGURE_COLUMNS);
                if header.gpu.is_some() {
                    columns.extend(ESTIMATE_COLUMNS);
                }
                columns.push("sha256");
            }
            Tidy::Repeats => {
                columns.extend(["repeat", "place", "seconds", "create_seconds", "execute_seconds"]);
            }
            Tidy::Passes => {
                columns.extend(["pass", "runs", "changed", "seconds", "rules_fired"]);
                columns.extend(OpClass::ALL.iter().map(|class| class.key()));
            }
            Tidy::Rules => columns.extend(["pass", "rule", "fired"]),
            Tidy::Ratios => return RATIO_COLUMNS.into(),
        }
        columns
    }

    /// The cells after the names of the shader and the contender, for each row of the two.
    fn cells(self, header: &Header, row: &Row, contender: usize) -> Vec<Vec<Cell>> {
        match (self, row.details.get(contender)) {
            (Tidy::Shaders, _) => vec![figure_cells(header, row, row.results[contender])],
            (Tidy::Repeats, Some(details)) => repeat_cells(details),
            (Tidy::Passes, Some(details)) => pass_cells(details),
            (Tidy::Rules, Some(details)) => rule_cells(details),
            _ => Vec::new(),
        }
    }
}

fn figure_cells(header: &Header, row: &Row, figures: Option<Figures>) -> Vec<Cell> {
    let mut cells = vec![
        json!(row.input.instructions),
        json!(row.input.bytes),
        json!(figures.map(|figures| figures.output.instructions)),
        json!(figures.map(|figures| figures.output.bytes)),
        json!(figures.map(|figures| figures.cost)),
        json!(figures.map(|figures| figures.arena_bytes)),
        json!(figures.map(|figures| figures.seconds)),
        json!(figures.and_then(|figures| figures.create_seconds)),
        json!(figures.and_then(|figures| figures.execute_seconds)),
    ];
    if header.gpu.is_some() {
        match figures.and_then(|figures| figures.estimate) {
            Some(estimate) => cells.extend(estimate.figures().map(Cell::from)),
            None => cells.extend(ESTIMATE_COLUMNS.map(|_| Cell::Null)),
        }
    }
    cells.push(json!(row.sha256));
    cells
}

fn repeat_cells(details: &Details) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (repeat, seconds) in details.seconds.iter().enumerate() {
        rows.push(vec![
            json!(repeat),
            json!(details.places.get(repeat)),
            json!(seconds),
            json!(details.create_seconds.get(repeat)),
            json!(details.execute_seconds.get(repeat)),
        ]);
    }
    rows
}

fn pass_cells(details: &Details) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for pass in &details.passes {
        let fired = pass.fired.values().copied().fold(0, u64::saturating_add);
        let mut cells = vec![
            json!(pass.name),
            json!(pass.runs),
            json!(pass.changed),
            json!(pass.seconds),
            json!(fired),
        ];
        for class in OpClass::ALL {
            cells.push(json!(pass.class_changes.get(class.key()).unwrap_or(&0)));
        }
        rows.push(cells);
    }
    rows
}

fn rule_cells(details: &Details) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for pass in &details.passes {
        for (rule, times) in &pass.fired {
            rows.push(vec![json!(pass.name), json!(rule), json!(times)]);
        }
    }
    rows
}

pub const RATIO_COLUMNS: [&str; 9] =
    ["pipeline", "reference", "without", "metric", "shaders", "ratio", "low", "high", "verdict"];

/// The rows of [`Tidy::Ratios`].
pub fn ratio_cells(header: &Header, comparisons: &[Comparison]) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for comparison in comparisons {
        let (subject, reference) = comparison.labels(header);
        for metric in Metric::ALL {
            let Some(ratio) = comparison.ratio(metric) else { continue };
            let interval = comparison.interval(metric);
            rows.push(vec![
                json!(subject),
                json!(reference),
                json!(header.pipelines[comparison.subject].without),
                json!(metric.key()),
                json!(comparison.shaders_with(metric)),
                json!(ratio),
                json!(interval.map(|interval| interval.low)),
                json!(interval.map(|interval| interval.high)),
                json!(comparison.verdict(metric).to_string()),
            ]);
        }
    }
    rows
}

impl Rows<'_> {
    /// Writes one of the tidy tables as CSV.
    pub fn write_tidy(&mut self, table: Tidy, out: &mut dyn Write) -> io::Result<()> {
        self.write_columns(table, table.columns(self.header).len(), out)
    }

    /// Writes CSV, with a line for each shader and contender.
    pub fn write_csv(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let without_hash = Tidy::Shaders.columns(self.header).len() - 1;
        self.write_columns(Tidy::Shaders, without_hash, out)
    }

    /// Writes the first `width` columns of a table.
    fn write_columns(&mut self, table: Tidy, width: usize, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record(&table.columns(self.header)[..width])?;
        self.for_each_tidy(table, &mut |cells| {
            let text = |cell: &Cell| match cell {
                Cell::Null => String::new(),
                Cell::String(text) => defuse_formula(text),
                number => number.to_string(),
            };
            Ok(csv.write_record(cells[..width].iter().map(text))?)
        })?;
        csv.flush()
    }

    /// Visits the cells of each row of a table.
    #[doc(hidden)]
    pub fn for_each_tidy(
        &mut self,
        table: Tidy,
        visit: &mut dyn FnMut(Vec<Cell>) -> io::Result<()>,
    ) -> io::Result<()> {
        let header = self.header;
        if table == Tidy::Ratios {
            return ratio_cells(header, self.comparisons).into_iter().try_for_each(visit);
        }
        if table.needs_passes() && !header.has_passes {
            return Err(io::Error::other("the work of each pass on each shader was not kept"));
        }
        for row in self.read()? {
            let row = row?;
            for (index, contender) in header.pipelines.iter().enumerate() {
                for cells in table.cells(header, &row, index) {
                    visit([vec![json!(row.name), json!(contender.label())], cells].concat())?;
                }
            }
        }
        Ok(())
    }
}
