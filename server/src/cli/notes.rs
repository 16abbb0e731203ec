//! Says on standard error what holds a program's filters back: other files under the root, or missing facts.

use std::io::Write;

use ide::Model;

const MAX_HOLDERS: usize = 10;

/// With standard error closed there is no one left to tell, so nothing here fails.
pub fn print(model: &Model) {
    print_files(model);
    ide::missing_facts(model)
        .take(MAX_HOLDERS)
        .for_each(|note| drop(writeln!(std::io::stderr(), "note: {note}")));
}

pub fn print_files(model: &Model) {
    let holders = ide::holders(model);
    let rest = holders.len().checked_sub(MAX_HOLDERS).filter(|rest| *rest > 0);
    let notes = (holders.iter().take(MAX_HOLDERS).map(|holder| holder.sentence(model)))
        .chain(rest.map(|rest| format!("other files hold back the filters of {rest} more predicates")))
        .chain(ide::host_note(model));
    let warning = ide::search_warning(model).map(|warning| format!("warning: {warning}"));
    for line in warning.into_iter().chain(notes.map(|note| format!("note: {note}"))) {
        writeln!(std::io::stderr(), "{line}").ok();
    }
}
