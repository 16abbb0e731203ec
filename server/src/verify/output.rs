//! What a run outputs, in a form that is the same for all engines and ignores order.

use std::collections::BTreeMap;

#[derive(Debug, Default, PartialEq)]
pub struct Output {
    pub tables: BTreeMap<String, Table>,
    /// Why the tables may lack rows or could not all be read. Finishes a sentence about the program.
    pub incomplete: Option<String>,
    /// The size of what was computed, if the engine tells.
    pub derived: Option<u64>,
    /// What the comparison leaves out, as a sentence.
    pub remark: Option<&'static str>,
    /// The rows that an empty result has too, such as a header, a size of 0 or a lone empty answer set.
    pub blank_rows: u64,
    /// The inputs for which the program expects facts from outside, and whether each got any.
    pub inputs: BTreeMap<String, bool>,
}

/// What came of looking for some of each version's rows in the other version.
#[derive(Default)]
pub struct Sampling {
    pub versions: [Sampled; 2],
    pub remark: Option<&'static str>,
}

#[derive(Default)]
pub struct Sampled {
    /// How many of the sampled rows the other version has too.
    pub found: u64,
    /// The sampled rows that it certainly lacks.
    pub missing: Vec<String>,
}

impl Sampled {
    pub fn checked(&self) -> u64 {
        self.found + self.missing.len() as u64
    }
}

/// Each row, and how often it occurs. Answer sets that show the same atoms still count apart.
#[derive(Debug, Default, PartialEq)]
pub struct Table(BTreeMap<String, u64>);

impl Output {
    /// The table of this name, which is made if there is none.
    pub fn table(&mut self, name: &str) -> &mut Table {
        self.tables.entry(name.to_owned()).or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.rows() <= self.blank_rows
    }

    pub fn rows(&self) -> u64 {
        self.tables.values().map(Table::len).sum()
    }
}

impl Table {
    pub fn len(&self) -> u64 {
        self.0.values().sum()
    }

    pub fn rows(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The rows that this table has more often than the other, and how many times more.
    pub fn beyond<'a>(&'a self, other: Option<&'a Table>) -> impl Iterator<Item = (&'a str, u64)> {
        self.0.iter().filter_map(move |(row, count)| {
            let matched = other.and_then(|other| other.0.get(row)).unwrap_or(&0);
            (count > matched).then(|| (row.as_str(), count - matched))
        })
    }
}

impl<Row: Into<String>> Extend<Row> for Table {
    fn extend<Rows: IntoIterator<Item = Row>>(&mut self, rows: Rows) {
        rows.into_iter().for_each(|row| *self.0.entry(row.into()).or_default() += 1);
    }
}

/// Strings are bytes to an engine. What is not UTF-8 is read as Latin-1, which keeps them apart.
pub fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect())
}

/// What the listing of a version's answer sets found out. Without it, the version is not sampled.
pub struct Search {
    /// The value of `--opt-mode` that the listing ran with, in lower case.
    pub mode: String,
    /// The costs of the optimal answer sets, if the listing proved them.
    pub optimum: Option<String>,
    /// If the listing found no answer set in its time, a random search is unlikely to.
    pub has_answers: bool,
}

/// Each table under its name.
pub fn listing(output: &Output) -> String {
    let mut lines = Vec::new();
    for (name, table) in &output.tables {
        lines.push(format!("{name}: {}", super::words::counted(table.len(), "row")));
        lines.extend(table.rows().map(|row| format!("  {row}")));
    }
    lines.join("\n")
}
