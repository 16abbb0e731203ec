//! `rulesift fmt`.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow};
use ide::{Dialect, FormattedFile, Formatter, Settings, Subject, Workspace};
use similar::DiffOp;

use super::program::{STANDARD_INPUT, dialect, dialect_names};
use super::report::{failure, shown};
use super::{COULD_NOT_RUN, FOUND_SOMETHING};

/// The unchanged lines around each change in a diff.
const CONTEXT: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders of them; `-` formats standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, and exit with status 1 if something would change
    #[arg(long)]
    check: bool,
    /// Change nothing, and print the changes as a unified diff
    #[arg(long)]
    diff: bool,
    /// The language of the files that are named; in folders, only its files are formatted
    #[arg(long, value_parser = dialect)]
    dialect: Option<&'static Dialect>,
}

/// A file that fails does not keep the others from being formatted.
pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let here = Workspace::name_of(&std::env::current_dir().context("cannot find the working directory")?);
    let settings = Settings { working_directory: Some(here.to_path_buf()), ..Settings::default() };
    let (mut workspace, mut formatter) = (Workspace::new(settings), Formatter::default());
    let (mut seen, mut differs, mut has_failed) = (BTreeSet::new(), false, false);
    for (path, dialect) in arguments.paths.iter().flat_map(|path| arguments.files(path)) {
        let is_input = path == Path::new("-");
        let name = Workspace::name_of(&here.join(if is_input { Path::new(STANDARD_INPUT) } else { &path }));
        if !seen.insert(name.clone()) {
            continue;
        }
        let mut format = || {
            let dialect = dialect.with_context(|| {
                let names = dialect_names();
                format!("cannot tell the language of `{}`; name it with --dialect ({names})", path.display())
            })?;
            if is_input {
                let mut bytes = Vec::new();
                std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
                let read = workspace.set_bytes(name.clone(), &bytes);
                read.map_err(|reason| anyhow!("cannot read standard input: {reason}"))?;
            }
            let subject = Subject { dialect, files: vec![name.clone()], is_document: false };
            let file = formatter.format(&mut workspace, &subject)?;
            differs |= file.is_changed();
            arguments.deliver(file, is_input.then_some(&workspace))
        };
        match format() {
            Err(error) if error.chain().count() == 1 && error.is::<std::io::Error>() => return Err(error),
            Err(error) => {
                failure(&error);
                has_failed = true;
            }
            Ok(()) => {}
        }
    }
    if seen.is_empty() {
        writeln!(std::io::stderr(), "no program was found").ok();
    }
    Ok(match (has_failed, arguments.check && differs) {
        (true, _) => COULD_NOT_RUN.into(),
        (false, true) => FOUND_SOMETHING.into(),
        (false, false) => ExitCode::SUCCESS,
    })
}

impl Arguments {
    fn files(&self, path: &Path) -> Vec<(PathBuf, Option<&'static Dialect>)> {
        if !path.is_dir() {
            return vec![(path.to_owned(), self.dialect.or_else(|| Dialect::by_path(path)))];
        }
        let is_wanted = |file: &PathBuf| {
            let has_extension = |own: &Dialect| Dialect::by_path(file).is_some_and(|it| it.name == own.name);
            self.dialect.is_none_or(|own| own.is_related(file) || has_extension(own))
        };
        let files = ide::programs_under(path).into_iter().filter(is_wanted);
        files.map(|file| (file.clone(), self.dialect.or_else(|| Dialect::by_path(&file)))).collect()
    }

    /// Standard input comes with the workspace that knows its encoding.
    fn deliver(&self, file: FormattedFile, input: Option<&Workspace>) -> anyhow::Result<()> {
        let name = shown(&file.path);
        let tell = |line: String| drop(writeln!(std::io::stderr(), "{line}"));
        note(&file, &name).into_iter().for_each(tell);
        match input {
            Some(workspace) if !self.diff && !self.check => {
                let mut out = std::io::stdout().lock();
                out.write_all(&workspace.encode(&file.path, &file.after))?;
                out.flush()?;
            }
            _ if !file.is_changed() => {}
            _ if self.diff => print_diff(&file, &name)?,
            _ if self.check => tell(format!("would format {name}")),
            _ => {
                file.save()?;
                tell(format!("formatted {name}"));
            }
        }
        Ok(())
    }
}

fn note(file: &FormattedFile, name: &str) -> Option<String> {
    let line = file.before[..*file.unread.first()?].matches('\n').count() + 1;
    Some(match (file.foreign, file.unread.len()) {
        (Some(language), _) => format!("{name} looks like {language}, and stays as it is"),
        (None, 1) => format!("{name}:{line}: this statement cannot be read, and stays as it is"),
        (None, count) => {
            format!(
                "{name}:{line}: this statement and {} more cannot be read, and stay as they are",
                count - 1
            )
        }
    })
}

/// The lines of both texts correspond. A search for the shortest diff would take quadratic time if most differ.
fn print_diff(file: &FormattedFile, name: &str) -> std::io::Result<()> {
    let [old, new] = [&*file.before, &file.after].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let (mut steps, mut start) = (Vec::new(), 0);
    let are_same: Vec<bool> =
        (0..old.len().max(new.len())).map(|line| old.get(line) == new.get(line)).collect();
    for run in are_same.chunk_by(|above, below| above == below) {
        let length = |lines: &[&str]| run.len().min(lines.len() - start);
        steps.push(match run[0] {
            true => DiffOp::Equal { old_index: start, new_index: start, len: run.len() },
            false => DiffOp::Replace {
                old_index: start,
                old_len: length(&old),
                new_index: start,
                new_len: length(&new),
            },
        });
        start += run.len();
    }
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    writeln!(out, "--- {name}\n+++ {name}")?;
    for hunk in similar::group_diff_ops(steps, CONTEXT) {
        writeln!(out, "{}", similar::udiff::UnifiedHunkHeader::new(&hunk))?;
        for change in hunk.iter().flat_map(|step| step.iter_changes(&old, &new)) {
            let end = if change.value().ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
            write!(out, "{}{}{end}", change.tag(), change.value())?;
        }
    }
    out.flush()
}
