//! Tables of text, for a terminal or a page.

use std::fmt;

/// Its first row is its head.
pub struct Table {
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'h>(head: impl IntoIterator<Item = &'h str>) -> Self {
        Table { rows: vec![head.into_iter().map(Into::into).collect()] }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }
}

/// The first column is set to the left and the others to the right. With no rows it is nothing.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            self.rows
                .iter()
                .filter_map(|row| Some(row.get(column)?.chars().count()))
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        for row in self.rows.iter().filter(|_| self.rows.len() > 1) {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let cell = cell.replace(char::is_control, "?");
                if column == 0 {
                    write!(f, "{cell:<width$}")
                } else {
                    write!(f, "  {cell:>width$}")
                }?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
