//! The forms in which `check` prints its diagnostics.

use std::io::{Result, Write};
use std::path::Path;

use ide::{Reported, Severity, Sources, Unit, Workspace};
use serde_json::json;

use super::report::{Lines, print_one, severity_name, shown};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    /// Each with its source lines
    #[default]
    Full,
    /// One line for each, as compilers print it
    Concise,
    /// Annotations for GitHub Actions
    Github,
}

impl Format {
    pub fn print(self, out: &mut dyn Write, diagnostics: &[(Reported, Sources)]) -> Result<()> {
        let mut lines = Lines::default();
        let checkout =
            std::env::var_os("GITHUB_WORKSPACE").map(|folder| Workspace::name_of(Path::new(&folder)));
        for (diagnostic, sources) in diagnostics {
            match self {
                Self::Full => print_one(out, diagnostic, &mut lines, &|file| sources.get(file).cloned())?,
                Self::Concise => writeln!(out, "{}", concise(diagnostic, &mut lines))?,
                Self::Github => writeln!(out, "{}", annotation(diagnostic, &mut lines, checkout.as_deref()))?,
            }
        }
        Ok(())
    }
}

pub fn print_json(out: &mut dyn Write, diagnostics: &[(Reported, Sources)]) -> anyhow::Result<()> {
    let mut lines = Lines::default();
    let entry = |(diagnostic, _): &(Reported, Sources)| {
        let (line, column) = position(diagnostic, diagnostic.span.start, &mut lines);
        json!({
            "file": shown(&diagnostic.path),
            "line": line,
            "column": column,
            "severity": severity_name(diagnostic.severity),
            "code": diagnostic.id(),
            "message": diagnostic.message,
        })
    };
    let entries: Vec<_> = diagnostics.iter().map(entry).collect();
    Ok(writeln!(out, "{}", serde_json::to_string_pretty(&entries)?)?)
}

/// Counted from 1.
fn position(diagnostic: &Reported, offset: usize, lines: &mut Lines) -> (usize, usize) {
    let (line, column) = lines.of(&diagnostic.text).position(offset, Unit::Character);
    (line + 1, column + 1)
}

fn concise(diagnostic: &Reported, lines: &mut Lines) -> String {
    let (line, column) = position(diagnostic, diagnostic.span.start, lines);
    let (file, severity) = (shown(&diagnostic.path), severity_name(diagnostic.severity));
    let message = diagnostic.message.replace(['\r', '\n'], " ");
    format!("{file}:{line}:{column}: {severity}[{}]: {message}", diagnostic.id())
}

/// GitHub counts a path from the `checkout`, wherever the step runs. Its log shows only the text after `::`.
fn annotation(diagnostic: &Reported, lines: &mut Lines, checkout: Option<&Path>) -> String {
    let level = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information | Severity::Hint => "notice",
    };
    let in_checkout = checkout.and_then(|folder| diagnostic.path.strip_prefix(folder).ok());
    let file = in_checkout.map_or_else(|| shown(&diagnostic.path), |path| path.display().to_string());
    let escape = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let file = escape(&file).replace(std::path::MAIN_SEPARATOR, "/").replace(':', "%3A").replace(',', "%2C");
    let (line, column) = position(diagnostic, diagnostic.span.start, lines);
    let (end_line, end_column) = position(diagnostic, diagnostic.span.end, lines);
    // GitHub takes columns only for an annotation on one line.
    let columns =
        if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let (id, message) = (diagnostic.id(), escape(&concise(diagnostic, lines)));
    format!("::{level} title=rulesift ({id}),file={file},line={line},endLine={end_line}{columns}::{message}")
}
