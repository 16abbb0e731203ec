//! The arguments that say which program a command is about.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, bail, ensure};
use clap::ValueEnum;
use ide::{CheckRequest, DIALECTS, Dialect, Entry, Model, Settings, Subject, Workspace};

use super::report::shown;

/// Advice names this many of the programs in a folder.
const MAX_ADVISED: usize = 5;

/// The name of standard input, as if it were a file in the working directory.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(clap::Args)]
pub struct ProgramArguments {
    /// The files that form the program, or a folder with one program; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The language, if the first file's extension does not tell it
    #[arg(long, value_parser = dialect)]
    dialect: Option<&'static Dialect>,
    /// Treat this predicate, `name` or `name/arity`, as an output; may be repeated
    #[arg(long = "output", value_name = "PRED", allow_hyphen_values = true)]
    outputs: Vec<String>,
    /// How filters are computed
    #[arg(long, value_enum, default_value_t)]
    algorithm: Algorithm,
    /// Look for included files here too; may be repeated
    #[arg(short = 'I', long = "include-dir", value_name = "DIR")]
    include_paths: Vec<PathBuf>,
    /// Define macros as Soufflé's -M does: `NAME` or `NAME=VALUE`, separated by spaces
    #[arg(short = 'M', long = "macro", value_name = "MACROS")]
    macros: Vec<String>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Algorithm {
    /// The general algorithm, and CASF where that exceeds its budget
    #[default]
    Auto,
    /// Exact disjunctions, which can take exponential time
    General,
    /// One conjunction for each predicate, in polynomial time
    Casf,
}

pub struct Program {
    pub workspace: Workspace,
    pub subject: Subject,
    pub model: Arc<Model>,
}

impl ProgramArguments {
    pub fn reads_standard_input(&self) -> bool {
        self.files.iter().any(|file| file == "-")
    }

    /// For the commands that take one program.
    pub fn analyze(&self) -> anyhow::Result<Program> {
        let mut workspace = self.workspace()?;
        let mut files = Vec::new();
        for file in &self.files {
            match is_folder(file) {
                true => files.push(self.only_program(&mut workspace, file)?),
                false => files.push((name(file)?, self.dialect_of(file))),
            }
        }
        let mut programs = programs(files)?;
        if let [first, second, ..] = &programs[..] {
            let [first, second] =
                [first, second].map(|it| format!("`{}` ({})", shown(&it.files[0]), it.dialect.name));
            bail!("{first} and {second} are separate programs; run this command once for each");
        }
        let subject = programs.remove(0);
        let model = workspace.analyze(&subject, &|| false)?;
        Ok(Program { workspace, subject, model })
    }

    /// For `check`, which takes any number of programs. With `each`, the named files are not joined into one.
    pub fn check_request(&self, each: bool) -> anyhow::Result<(Workspace, CheckRequest)> {
        let mut workspace = self.workspace()?;
        let (mut request, mut files) =
            (CheckRequest { dialect: self.dialect, ..CheckRequest::default() }, Vec::new());
        for file in &self.files {
            match is_folder(file) {
                true => request.folders.push(name(file)?),
                false => files.push((name(file)?, self.dialect_of(file))),
            }
        }
        if each {
            let with_dialect = |(path, dialect): NamedFile| {
                anyhow::Ok((path.clone(), dialect.with_context(|| unknown_language(&path))?))
            };
            request.files = files.into_iter().map(with_dialect).collect::<Result<_, _>>()?;
        } else {
            request.programs = programs(files)?;
        }
        let is_one = request.folders.is_empty() && request.programs.len() + request.files.len() == 1;
        ensure!(
            is_one || self.outputs.is_empty(),
            "--output is for one program; name only that program's files"
        );
        // Outside a repository, these are the roots under which the files that include a file are looked for.
        let mut settings = workspace.settings().clone();
        settings.folders = request.folders.iter().map(|folder| folder.to_path_buf()).collect();
        let counts_from_here = !request.files.is_empty() && self.files.iter().all(|file| file.is_relative());
        settings.folders.extend(settings.working_directory.clone().filter(|_| counts_from_here));
        workspace.configure(settings);
        Ok((workspace, request))
    }

    fn dialect_of(&self, file: &Path) -> Option<&'static Dialect> {
        self.dialect.or_else(|| Dialect::by_path(file))
    }

    /// The entry file of a folder's program. The workspace gains the include paths that it needs.
    fn only_program(&self, workspace: &mut Workspace, folder: &Path) -> anyhow::Result<NamedFile> {
        let (mut settings, root) = (workspace.settings().clone(), name(folder)?);
        let mut searcher = Workspace::new(Settings { folders: vec![root.to_path_buf()], ..settings.clone() });
        let (entries, folder) = (searcher.entries_in(&root, self.dialect), folder.display());
        match &entries[..] {
            [] => bail!("the folder `{folder}` holds no program; name a file"),
            [entry] => {
                writeln!(std::io::stderr(), "note: the program in `{folder}` is {}", shown(&entry.path)).ok();
                settings.include_paths.extend_from_slice(&entry.include_paths);
                workspace.configure(settings);
                Ok((entry.path.clone(), Some(entry.dialect)))
            }
            _ => {
                let lines: String =
                    entries.iter().take(MAX_ADVISED).map(|it| format!("\n{}", words_for(it))).collect();
                let more = if entries.len() > MAX_ADVISED { "\n…" } else { "" };
                bail!(
                    "the folder `{folder}` holds {} programs, and this command takes one; in place of the folder, \
                     write one of:{lines}{more}",
                    entries.len()
                )
            }
        }
    }

    /// It holds standard input, if that is among the files.
    fn workspace(&self) -> anyhow::Result<Workspace> {
        let here = working_directory()?;
        let mut workspace = Workspace::new(Settings {
            algorithm: match self.algorithm {
                Algorithm::Auto => ide::Algorithm::Auto,
                Algorithm::General => ide::Algorithm::General,
                Algorithm::Casf => ide::Algorithm::Casf,
            },
            outputs: self.outputs.clone(),
            include_paths: self.include_paths.iter().map(|folder| here.join(folder)).collect(),
            macros: self
                .macros
                .iter()
                .flat_map(|macros| macros.split_whitespace())
                .map(str::to_owned)
                .collect(),
            working_directory: Some(here.to_path_buf()),
            ..Settings::default()
        });
        if self.reads_standard_input() {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
            let read = workspace.set_bytes(name(Path::new("-"))?, &bytes);
            read.map_err(|reason| anyhow!("cannot read standard input: {reason}"))?;
        }
        Ok(workspace)
    }
}

/// A file's one name, and its dialect if a flag or its extension tells that.
type NamedFile = (Arc<Path>, Option<&'static Dialect>);

/// One program for each dialect. A file whose name tells none belongs to the first.
fn programs(files: Vec<NamedFile>) -> anyhow::Result<Vec<Subject>> {
    let first = files.iter().find_map(|(_, dialect)| *dialect);
    let mut programs: Vec<Subject> = Vec::new();
    for (path, dialect) in files {
        let dialect = dialect.or(first).with_context(|| unknown_language(&path))?;
        // DLV and clingo read each other's files.
        match programs.iter_mut().find(|it| it.dialect.related_extensions == dialect.related_extensions) {
            Some(program) => program.files.push(path),
            None => programs.push(Subject { dialect, files: vec![path], is_document: false }),
        }
    }
    Ok(programs)
}

fn working_directory() -> anyhow::Result<Arc<Path>> {
    Ok(Workspace::name_of(&std::env::current_dir().context("cannot find the working directory")?))
}

fn name(file: &Path) -> anyhow::Result<Arc<Path>> {
    let file = if file == "-" { Path::new(STANDARD_INPUT) } else { file };
    Ok(Workspace::name_of(&working_directory()?.join(file)))
}

/// A folder that has a program's extension and holds no program was meant as a file, and is refused as one.
fn is_folder(path: &Path) -> bool {
    path != "-"
        && path.is_dir()
        && (Dialect::by_path(path).is_none() || !ide::programs_under(path).is_empty())
}

fn unknown_language(path: &Path) -> String {
    match path.exists() || path.ends_with(STANDARD_INPUT) {
        true => format!(
            "cannot tell the language of `{}`; name it with --dialect ({})",
            shown(path),
            dialect_names()
        ),
        false => format!("cannot find `{}`", shown(path)),
    }
}

/// The arguments that name a program, as a shell takes them.
fn words_for(entry: &Entry) -> String {
    let mut words = vec![shown(&entry.path)];
    if Dialect::by_path(&entry.path).is_none() {
        words.push(format!("--dialect={}", entry.dialect.language_ids[0]));
    }
    words.extend(entry.include_paths.iter().map(|folder| format!("-I{}", shown(folder))));
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
}

pub fn dialect(id: &str) -> Result<&'static Dialect, String> {
    Dialect::by_id(id).ok_or_else(|| format!("the dialects are {}", dialect_names()))
}

pub fn dialect_names() -> String {
    DIALECTS.iter().map(|dialect| dialect.name).collect::<Vec<_>>().join(", ")
}
