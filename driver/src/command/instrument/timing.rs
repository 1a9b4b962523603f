//! The table of `--time-passes`.

use std::time::Duration;

struct Row {
    name: &'static str,
    time: Duration,
    runs: usize,
    changes: usize,
}

/// The time that each step took, in the order that the steps first ran.
#[derive(Default)]
pub struct Timings(Vec<Row>);

impl Timings {
    fn add_row(&mut self, new: &Row) {
        match self.0.iter_mut().find(|row| row.name == new.name) {
            Some(row) => {
                row.time += new.time;
                row.runs += new.runs;
                row.changes += new.changes;
            }
            None => self.0.push(Row { ..*new }),
        }
    }

    pub fn add_run(&mut self, name: &'static str, time: Duration, changed: bool) {
        self.add_row(&Row { name, time, runs: 1, changes: changed.into() });
    }

    pub fn add(&mut self, other: &Timings) {
        for row in &other.0 {
            self.add_row(row);
        }
    }

    pub fn table(&self) -> String {
        let total: Duration = self.0.iter().map(|row| row.time).sum();
        let mut text = format!(
            "{:<16}{:>12}{:>8}{:>9}{:>9}\n",
            "step", "time (ms)", "share", "runs", "changed"
        );
        for Row { name, time, runs, changes } in &self.0 {
            let ms = time.as_secs_f64() * 1e3;
            let share = 100.0 * time.div_duration_f64(total);
            text += &format!("{name:<16}{ms:>12.3}{share:>7.1}%{runs:>9}{changes:>9}\n");
        }
        text + &format!("{:<16}{:>12.3}\n", "total", total.as_secs_f64() * 1e3)
    }
}
