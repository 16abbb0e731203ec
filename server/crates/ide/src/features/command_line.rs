//! Spells a command of rulesift's for a program, such that it can be pasted into the editor's terminal.

use std::borrow::Cow;
use std::path::Path;

use dialects::Dialect;

use crate::Model;

/// Paths count from the editor's folder, if there is one. A text that was never saved has no command.
pub(super) fn command_line(model: &Model, subcommand: &str, arguments: &[&str]) -> Option<String> {
    let (request, folder) = (&model.project.request, model.project.editor_folder.as_deref());
    let files = match request.follow_includers {
        // The first member is the document, or the file that includes it.
        true => std::slice::from_ref(model.path(model.members().next()?)),
        false => &request.entries,
    };
    if !files.iter().all(|file| file.is_absolute()) {
        return None;
    }
    let paths: Vec<String> = files.iter().map(|file| spelled(file, folder)).collect();
    let mut words: Vec<&str> =
        ["rulesift", subcommand].into_iter().chain(paths.iter().map(String::as_str)).collect();
    let by_ending = files.iter().find_map(|file| Dialect::by_path(file));
    if by_ending.is_none_or(|dialect| dialect.related_extensions != model.dialect().related_extensions) {
        words.extend(["--dialect", model.dialect().language_ids[0]]);
    }
    let quoted: Option<Vec<Cow<str>>> =
        words.iter().chain(arguments).map(|word| shlex::try_quote(word).ok()).collect();
    Some(quoted?.join(" "))
}

fn spelled(file: &Path, folder: Option<&Path>) -> String {
    let path = folder.and_then(|folder| file.strip_prefix(folder).ok()).unwrap_or(file);
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    if path.starts_with('-') { format!("./{path}") } else { path }
}
