//! Notices a Python or C++ file that loads the program, since it may read or add facts that the text does not show.

use std::path::{Component, Path, PathBuf};

use dialects::Code;

use crate::Model;
use crate::files::Host;

/// Internal to rulesift. What to tell the user of the nearest such file, until the configuration speaks for it.
pub fn host_note(model: &Model) -> Option<String> {
    let project = &model.project;
    if project.section.describes_hosts || project.allows(Code::Configuration.id()) {
        return None;
    }
    let host =
        project.found.hosts.iter().find(|host| host.loads.iter().any(|name| is_member(model, host, name)))?;
    Some(format!(
        "{} loads this program, and rulesift cannot see what it does with it; in rulesift.toml, list the \
         predicates that it reads as `outputs`, and the derived ones that it adds facts to as `open`",
        model.show_path(&host.path)
    ))
}

/// A host may put any folder before the name, so of the files that end in it, those nearest to the host are meant.
fn is_member(model: &Model, host: &Host, name: &str) -> bool {
    let parts = Path::new(name).components().filter(|part| matches!(part, Component::Normal(_)));
    let ending: PathBuf = parts.collect();
    let nearness = |path: &Path| {
        let common =
            || path.components().zip(host.path.components()).take_while(|(left, right)| left == right);
        path.ends_with(&ending).then(|| (common().count(), std::cmp::Reverse(path.components().count())))
    };
    let own = model.members().filter_map(|file| nearness(model.path(file))).max();
    own.is_some() && model.project.found.files.iter().all(|other| nearness(other) <= own)
}
