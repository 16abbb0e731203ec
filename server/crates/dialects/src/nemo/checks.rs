//! What Nemo refuses in a program as a whole: two arities for a name, and recursion through negation.

use filtering::{Predicate, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lowered::TransferKind;
use super::outline::{ChunkAt, Outline};
use crate::checks::{Dependency, Strictness, unstratified};
use crate::{Code, Problem, Span};

/// Each with the index of its file.
pub(super) type Problems = Vec<(usize, Problem)>;

/// The arity of each name, which is that of its first use.
pub(super) fn arities(outline: &Outline, problems: &mut Problems) -> FxHashMap<Symbol, u32> {
    let in_rules =
        outline.rules.iter().flat_map(|(at, rule)| rule.atoms().map(|(atom, span)| (*at, atom, span)));
    let in_directives = outline.transfers.iter().filter_map(|(at, transfer)| {
        let predicate = Predicate { name: transfer.name, arity: transfer.arity? };
        // Nemo does not look at an import that nothing uses.
        let is_used = transfer.kind == TransferKind::Output
            || outline.dependencies().is_active(transfer.name)
            || outline.facts.iter().any(|(_, fact, _)| fact.name == transfer.name);
        is_used.then_some((*at, predicate, &transfer.span))
    });
    let mut first: FxHashMap<Symbol, (u32, ChunkAt, &Span)> =
        FxHashMap::with_capacity_and_hasher(outline.rules.len(), FxBuildHasher);
    for (at, Predicate { name, arity }, span) in
        in_directives.chain(outline.facts.iter().copied()).chain(in_rules)
    {
        let (expected, first_at, first_span) = *first.entry(name).or_insert((arity, at, span));
        if arity != expected {
            let ((file, span), (other_file, other_span)) = (at.locate(span), first_at.locate(first_span));
            let message = format!("`{name}` has arity {arity} here, and {expected} elsewhere");
            let related = vec![(other_file, other_span, format!("here it has arity {expected}"))];
            problems.push((file, Problem { related, ..Problem::new(Code::WrongArity, span, message) }));
        }
    }
    first.into_iter().map(|(name, (arity, ..))| (name, arity)).collect()
}

/// Nemo accepts a recursion through negation that no output depends on.
pub(super) fn stratification(outline: &Outline) -> Problems {
    if !outline
        .rules
        .iter()
        .any(|(_, rule)| rule.has_aggregate || rule.body.iter().any(|(.., is_negated)| *is_negated))
    {
        return Vec::new();
    }
    let mut dependencies = Vec::new();
    for (_, (at, rule)) in outline.active_rules() {
        for (read, span, is_negated) in &rule.body {
            let strictness = is_negated
                .then_some(Strictness::Negated)
                .or(rule.has_aggregate.then_some(Strictness::Aggregated));
            let dependency = |head| Dependency { head, read: read.name, strictness, place: at.locate(span) };
            dependencies.extend(rule.heads.iter().map(|(head, _)| dependency(head.name)));
        }
    }
    unstratified(&dependencies)
}
