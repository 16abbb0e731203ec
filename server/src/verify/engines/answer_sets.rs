//! Answer sets, as clingo and DLV have them in common.

use crate::verify::job::Job;
use crate::verify::words::counted;

pub const TABLE: &str = "Answer sets";
/// An enumeration stops here unless the user gives a number.
pub const DEFAULT_LIMIT: u64 = 100_000;
pub const HOW_TO_GIVE_FACTS: &str =
    "Name the files with the facts after `--`, or as `data` in rulesift.toml.";

pub struct AnswerSet {
    atoms: String,
    pub cost: Option<String>,
}

impl AnswerSet {
    /// `separator` parts the atoms, except in strings and brackets.
    pub fn new(line: &str, separator: char) -> Self {
        let (mut depth, mut in_string, mut is_escaped) = (0, false, false);
        let is_gap = |character: char| {
            match character {
                _ if is_escaped => is_escaped = false,
                '\\' if in_string => is_escaped = true,
                '"' => in_string = !in_string,
                '(' | '[' | '{' if !in_string => depth += 1,
                ')' | ']' | '}' if !in_string => depth -= 1,
                _ => {}
            }
            character == separator && depth == 0 && !in_string
        };
        let mut atoms: Vec<&str> =
            line.split(is_gap).map(str::trim).filter(|atom| !atom.is_empty()).collect();
        atoms.sort_unstable();
        // A term that two `#show` statements give is printed twice.
        atoms.dedup();
        Self { atoms: atoms.join(", "), cost: None }
    }

    /// In order, and parted by a comma and a space.
    pub fn atoms(&self) -> &str {
        &self.atoms
    }

    /// Whether it costs nothing at any priority. DLV writes a cost as `WEIGHT@PRIORITY`.
    pub fn is_free(&self) -> bool {
        let mut costs = self.cost.iter().flat_map(|costs| costs.split(' '));
        costs.all(|cost| cost.split('@').next() == Some("0"))
    }

    pub fn row(&self) -> String {
        let cost = self.cost.as_ref().map(|cost| format!(" with cost {cost}")).unwrap_or_default();
        format!("{{{}}}{cost}", self.atoms)
    }
}

/// Whether these are one answer set that shows nothing, as a program without its data often has.
pub fn is_blank(answers: &[AnswerSet]) -> bool {
    matches!(answers, [only] if only.atoms.is_empty() && only.is_free())
}

/// Writes the program, with a `#show` for each output that was chosen outside it. Returns its files.
pub fn write_program(job: &Job) -> anyhow::Result<Vec<String>> {
    let mut files = job.write_files()?;
    let shows: String =
        job.program.chosen_outputs.iter().map(|output| format!("#show {output}.\n")).collect();
    if !shows.is_empty() {
        files.push(job.write("outputs.lp", &shows)?);
    }
    Ok(files)
}

pub fn cut_short(found: usize) -> String {
    format!("was cut short after {}", counted(found as u64, "answer set"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn atoms_are_parted_outside_strings_and_brackets() {
        assert_eq!(AnswerSet::new(r#"q p("z \" (a\\") q"#, ' ').row(), r#"{p("z \" (a\\"), q}"#);
        assert_eq!(AnswerSet::new("q(2,[b,a]), p(1)", ',').row(), "{p(1), q(2,[b,a])}");
        assert_eq!(AnswerSet::new("", ' ').row(), "{}");
    }
}
