//! The arguments that say which program a command is about.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow};
use clap::ValueEnum;
use ide::{DIALECTS, Dialect, Model, Settings, Subject, Workspace};

/// The name of standard input, as if it were a file in the working directory.
pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(clap::Args)]
pub struct ProgramArguments {
    /// The files that form the program; `-` is standard input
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

    pub fn analyze(&self) -> anyhow::Result<Program> {
        let here = Workspace::name_of(&std::env::current_dir().context("cannot find the working directory")?);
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
        let dialect = self.dialect.or_else(|| self.files.iter().find_map(|file| Dialect::by_path(file)));
        let dialect = dialect.with_context(|| {
            format!(
                "cannot tell the language of `{}`; name it with --dialect ({})",
                self.files[0].display(),
                dialect_names()
            )
        })?;
        let name = |file: &PathBuf| {
            Workspace::name_of(&here.join(if file == "-" { Path::new(STANDARD_INPUT) } else { file }))
        };
        if self.reads_standard_input() {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
            let read = workspace.set_bytes(name(&"-".into()), &bytes);
            read.map_err(|reason| anyhow!("cannot read standard input: {reason}"))?;
        }
        let subject = Subject { dialect, files: self.files.iter().map(name).collect(), is_document: false };
        let model = workspace.analyze(&subject, &|| false)?;
        Ok(Program { workspace, subject, model })
    }
}

pub fn dialect(id: &str) -> Result<&'static Dialect, String> {
    Dialect::by_id(id).ok_or_else(|| format!("the dialects are {}", dialect_names()))
}

pub fn dialect_names() -> String {
    DIALECTS.iter().map(|dialect| dialect.name).collect::<Vec<_>>().join(", ")
}
