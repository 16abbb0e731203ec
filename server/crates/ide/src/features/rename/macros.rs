//! What a macro can do to a name behind the back of the index.

use dialects::{Name, Occurrence, SourceFile, TokenKind, Usage};
use rustc_hash::FxHashSet;

use super::{Line, Refusal};
use crate::names::{Index, Search, symbol_of, whole_words};

/// `variable` is a name that the macros which are called beside the occurrences must not use for their own.
pub(super) fn check(index: &Index, search: &Search, variable: &str) -> Result<(), Refusal> {
    let definitions: Vec<(&SourceFile, Occurrence)> =
        index.declarations().filter(|(_, symbol)| matches!(symbol.name, Name::Macro(_))).collect();
    let refuse = |file: &SourceFile, offset| {
        Err(Refusal::Macro(search.query.word.clone(), Line::new(&file.path, &file.text, offset)))
    };
    let is_local = search.query.scope.is_some();
    for file in index.program.files.iter().filter(|_| !definitions.is_empty()) {
        let symbols = search.found.get(&file.path).into_iter().flat_map(|(_, symbols)| symbols);
        for symbol in symbols.filter(|symbol| !matches!(symbol.name, Name::Macro(_))) {
            let holds = |(other, definition): &(&SourceFile, Occurrence)| {
                other.path == file.path && definition.extent.contains(&symbol.span.start)
            };
            // A directive that a macro writes may name a file after it.
            let is_in_hidden_directive =
                matches!((symbol.name, symbol.usage), (Name::Predicate(_), Usage::Declares | Usage::Lists))
                    && !is_directive(index, file, symbol);
            if is_in_hidden_directive || (is_local && definitions.iter().any(holds)) {
                return refuse(file, symbol.span.start);
            }
            for (other, definition) in called(index, file, symbol, &definitions) {
                let body = definition.span.end..definition.extent.end;
                let is_own = |used: &Occurrence| {
                    matches!(used.name, Name::Variable(name, _) if name == variable)
                        && body.contains(&used.span.start)
                };
                let captures = is_local
                    && other
                        .pieces_at(&body)
                        .iter()
                        .any(|placed| index.certain(other, placed).iter().any(is_own));
                // `#` and `##` make strings and new names of an argument.
                if captures || other.text[body].contains('#') {
                    return refuse(other, definition.span.start);
                }
            }
        }
    }
    Ok(())
}

fn is_directive(index: &Index, file: &SourceFile, symbol: &Occurrence) -> bool {
    index.tokens(file, symbol.extent.clone()).next().is_some_and(|first| first.kind == TokenKind::Keyword)
}

/// The definitions of the macros that the occurrence's statement calls, directly or not.
fn called<'a>(
    index: &Index,
    file: &SourceFile,
    symbol: &Occurrence,
    definitions: &'a [(&'a SourceFile, Occurrence)],
) -> Vec<&'a (&'a SourceFile, Occurrence)> {
    let pieces = file
        .pieces_at(&symbol.span)
        .iter()
        .filter(|placed| !placed.piece.is_data && placed.span().contains(&symbol.span.start));
    let is_call = |used: &Occurrence| matches!(used.name, Name::Macro(_)) && used.usage == Usage::Reads;
    let calls: FxHashSet<Name> =
        pieces.flat_map(|placed| index.certain(file, placed)).filter(is_call).map(|used| used.name).collect();
    if calls.is_empty() {
        return Vec::new();
    }
    let (mut found, mut rest): (Vec<_>, Vec<_>) =
        definitions.iter().partition(|(_, definition)| calls.contains(&definition.name));
    for next in 0.. {
        let Some((file, caller)) = found.get(next).copied() else { break };
        let body = &file.text[caller.span.end..caller.extent.end];
        found.extend(
            rest.extract_if(.., |(_, other)| whole_words(body, &symbol_of(other.name)).next().is_some()),
        );
    }
    found
}
