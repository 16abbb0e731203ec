//! The data that a program is run with: what the configuration names, or else what supplies its inputs.

use std::path::{Path, PathBuf};

use dialects::{FileRole, SourceFile};

use crate::Model;
use crate::inputs::{Inputs, Supply};

/// A folder of facts is looked for this deep below the program's.
const MAX_DEPTH: usize = 2;

/// Of each folder, only this many entries are examined.
const MAX_ENTRIES: usize = 1000;

/// Internal to rulesift. All paths are absolute.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Data {
    /// The instance files and the folder of facts that the configuration names.
    pub files: Vec<PathBuf>,
    pub folder: Option<PathBuf>,
    /// Each is `name=value`.
    pub constants: Vec<String>,
    /// Without either: the instance files or folders that supply most of the inputs. They are alternatives.
    pub candidates: Vec<PathBuf>,
}

impl Data {
    pub fn of(model: &Model) -> Self {
        let (section, config) = (&model.project.section, model.project.config.as_ref());
        let path = |entry| Some(config?.path_of(entry));
        let mut data = Self {
            files: model.project.data_files(),
            folder: section.facts.last().and_then(path),
            constants: section.constants.iter().map(|entry| entry.text.clone()).collect(),
            candidates: Vec::new(),
        };
        let inputs = Inputs::new(model);
        if data.files.is_empty() && data.folder.is_none() && !inputs.has_own_data {
            let found = if model.dialect().has_implicit_inputs {
                instances(model, &inputs)
            } else {
                folders(model, &inputs)
            };
            let most = found.iter().map(|(supplied, _)| *supplied).max().unwrap_or(0).max(1);
            data.candidates =
                found.into_iter().filter(|(supplied, _)| *supplied == most).map(|(_, it)| it).collect();
            data.candidates.sort();
        }
        data
    }
}

/// Each with the number of inputs that it supplies.
fn instances(model: &Model, inputs: &Inputs) -> Vec<(usize, PathBuf)> {
    let files = model.program.files.iter().filter(|file| file.role == FileRole::Instance);
    let supplied = |file: &SourceFile| {
        let supply = Supply::of(file.pieces.iter().map(|placed| &*placed.piece));
        (inputs.expected.iter().filter(|(input, _)| supply.gives(*input)).count(), file.path.to_path_buf())
    };
    files.map(supplied).collect()
}

/// There are none if the working directory has facts, since the engine looks there by itself.
fn folders(model: &Model, inputs: &Inputs) -> Vec<(usize, PathBuf)> {
    let supplied = |folder: &Path| {
        inputs.expected.iter().filter(|(_, label)| folder.join(format!("{label}.facts")).is_file()).count()
    };
    if inputs.expected.is_empty() || supplied(&model.project.request.working_directory) > 0 {
        return Vec::new();
    }
    nearby_folders(model).into_iter().map(|folder| (supplied(&folder), folder)).collect()
}

/// The program's folder, and those below it that may hold its facts.
pub(crate) fn nearby_folders(model: &Model) -> Vec<PathBuf> {
    let mut level: Vec<PathBuf> =
        model.members().take(1).filter_map(|file| Some(model.path(file).parent()?.into())).collect();
    let mut all = level.clone();
    for _ in 0..MAX_DEPTH {
        let entries = level
            .iter()
            .flat_map(|folder| folder.read_dir().into_iter().flatten().flatten().take(MAX_ENTRIES));
        level = entries
            .filter(|entry| entry.file_type().is_ok_and(|it| it.is_dir()))
            .map(|entry| entry.path())
            .collect();
        all.extend(level.iter().cloned());
    }
    all
}
