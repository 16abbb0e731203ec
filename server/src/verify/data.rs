//! Turns a program's data into arguments for its engine. Each is one word that starts with the option's own name,
//! or an absolute path, so nothing from the project can become another option.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use ide::{Code, Data, Model};

use super::Options;
use super::engines::Engine;

/// A message lists this many of the instances to choose from.
const MAX_LISTED: usize = 5;

/// What the user may have to be told or asked.
pub enum Choice {
    /// The configuration or the user names the data, or there is none.
    Made,
    Only(PathBuf),
    Several(Vec<PathBuf>),
}

impl Options {
    /// Adds the program's data. Data among the user's own arguments takes its place, and so does what was `chosen`.
    pub fn supply(&mut self, model: &Model, directory: &Path, chosen: &[PathBuf]) -> anyhow::Result<Choice> {
        let engine = Engine::of(model.dialect())?;
        // What could not be read may have named the data.
        if let Some(fault) = ide::project_diagnostics(model).iter().find(|it| it.code == Code::Syntax) {
            bail!("{} has an error: {}", ide::CONFIG_FILE, fault.message);
        }
        let (supply, mut data, mut choice) = (&engine.supply, Data::of(model), Choice::Made);
        let names_data = |word: &String| {
            supply.own_folder.iter().any(|start| word.starts_with(start))
                || (supply.takes_files && directory.join(word).is_file())
        };
        let mut paths: Vec<PathBuf> = data.files.drain(..).chain(data.folder.take()).collect();
        if !chosen.is_empty() {
            paths = chosen.iter().map(|path| directory.join(path)).collect();
        } else if self.arguments.iter().chain(self.command.iter().skip(1)).any(names_data) {
            paths.clear();
        } else if let [only] = &data.candidates[..] {
            (paths, choice) = (vec![only.clone()], Choice::Only(only.clone()));
        } else if !data.candidates.is_empty() {
            choice = Choice::Several(data.candidates);
        }

        for path in paths {
            ensure!(
                path.exists(),
                "the data `{}` does not exist; correct `data` or `facts` in rulesift.toml, or choose other data",
                path.display()
            );
            self.arguments.push(match supply.folder {
                Some(option) if path.is_dir() => format!("{option}{}", path.display()),
                _ if supply.takes_files && !path.is_dir() => path.display().to_string(),
                _ => bail!(
                    "{} cannot be given `{}` as data. {}",
                    engine.name,
                    path.display(),
                    engine.how_to_give_facts
                ),
            });
        }
        let own = super::engines::Arguments(self.arguments.clone()).take(supply.own_constant);
        let is_own =
            |constant: &String| own.iter().any(|it| it.split('=').next() == constant.split('=').next());
        for constant in data.constants.iter().filter(|constant| !is_own(constant)) {
            let Some(option) = supply.constant else {
                bail!(
                    "{} has no constants to set; take `{constant}` out of `constants` in rulesift.toml",
                    engine.name
                );
            };
            self.arguments.push(format!("{option}{constant}"));
        }
        Ok(choice)
    }
}

impl Choice {
    /// For a user who has not chosen. `shown` spells a path.
    pub fn sentence(&self, shown: impl Fn(&Path) -> String) -> Option<String> {
        match self {
            Self::Made => None,
            Self::Only(path) => {
                Some(format!("the data is `{}`, which alone supplies the program's inputs", shown(path)))
            }
            Self::Several(paths) => {
                let listed: Vec<String> =
                    paths.iter().take(MAX_LISTED).map(|path| format!("`{}`", shown(path))).collect();
                Some(format!(
                    "{} places could supply the program's inputs: {}{}; name one after `--`, or as `data` or `facts` in rulesift.toml",
                    paths.len(),
                    listed.join(", "),
                    if paths.len() > MAX_LISTED { ", …" } else { "" },
                ))
            }
        }
    }
}
