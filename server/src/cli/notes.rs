//! Says on standard error what the other files under the root mean for a program's filters.

use std::io::Write;

use ide::Model;

const MAX_HOLDERS: usize = 10;

/// With standard error closed there is no one left to tell, so nothing here fails.
pub fn print(model: &Model) {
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
