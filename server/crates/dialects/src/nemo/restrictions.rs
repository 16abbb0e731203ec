//! Where the form of a rule, and not only its meaning, decides what Nemo 0.10.1 derives.

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::gate::Edits;
use super::lowered::{ImportRule, Restrictions, RuleOutline, TransferKind};
use super::outline::{ChunkAt, Outline};
use crate::{Mark, MarkKind};

#[derive(Default)]
pub(super) struct ProgramRestrictions {
    pub chunks: FxHashMap<ChunkAt, Restrictions>,
    /// Each with the index of its file.
    pub marks: Vec<(usize, Mark)>,
}

type Rule<'a> = (ChunkAt, &'a RuleOutline);

/// An imported predicate, and the rules that mention it and that Nemo runs.
#[derive(Default)]
struct Import<'a> {
    parses_numbers: bool,
    is_rdf: bool,
    is_query: bool,
    /// The projections that read it, and those that derive it.
    readers: Vec<Rule<'a>>,
    writers: Vec<Rule<'a>>,
    /// Any of these keeps Nemo from applying the readers while it imports.
    others: Vec<Rule<'a>>,
}

impl ProgramRestrictions {
    pub fn new(outline: &Outline) -> Self {
        let mut program = Self::default();
        let mut keeps_rules = false;
        for import in imports(outline).values() {
            keeps_rules |= program.guard(import);
        }
        // The order of a rule's variables is chosen with the atoms of all rules in view.
        let may_panic = outline.rules.iter().any(|(_, rule)| rule.copies_and_computes)
            && outline.active_rules().any(|(_, (_, rule))| rule.copies_and_computes);
        let edits = if may_panic || chase_depends_on_order(outline) { Edits::TestsOnly } else { Edits::All };
        if keeps_rules || edits != Edits::All {
            for (_, rule) in outline.active_rules() {
                program.limit(&[rule], edits);
                program.chunks.entry(rule.0).or_default().is_kept = true;
            }
        }
        for at in witnesses(outline) {
            program.chunks.entry(at).or_default().is_kept = true;
        }
        program
    }

    fn limit(&mut self, rules: &[Rule], edits: Edits) {
        for (at, _) in rules {
            let restrictions = self.chunks.entry(*at).or_default();
            restrictions.edits = restrictions.edits.max(edits);
        }
    }

    /// When only projections onto one predicate read an import, Nemo applies them to each row as it
    /// loads it. That is right for one plain rule. Of several rules, only the first that matches is
    /// applied. So a rewrite must neither change such rules nor bring that state about or to an end.
    ///
    /// Returns whether deleting a rule could do so.
    fn guard(&mut self, import: &Import) -> bool {
        if import.is_query {
            // Nemo merges such rules into its queries, where comparisons mean what they do in SPARQL.
            self.limit(&[&import.readers[..], &import.others].concat(), Edits::None);
            return false;
        }
        let is_sound = |(_, rule): &Rule| matches!(rule.import_rule, Some(ImportRule::Sound { .. }));
        for (at, _) in import.readers.iter().filter(|reader| is_sound(reader)) {
            self.chunks.entry(*at).or_default().inlines_assignments = true;
        }
        for (at, _) in import.readers.iter().chain(&import.writers).filter(|_| import.others.is_empty()) {
            self.chunks.entry(*at).or_default().keeps_columns = true;
        }
        let Some((_, first)) = import.readers.first() else { return false };
        let is_plain = import.readers.len() == 1 && is_sound(&import.readers[0]) && import.writers.is_empty();
        // A column that is skipped is not parsed, so a row with a bad number in it is kept. In RDF,
        // Nemo panics on skipping one unless the rule selects rows too.
        let minds_skipping = matches!(first.import_rule, Some(ImportRule::Sound { skips_columns: true, selects })
            if import.parses_numbers || (import.is_rdf && !selects));
        if is_plain && !minds_skipping {
            return false;
        }
        let has_one_head =
            import.readers.iter().all(|(_, rule)| rule.heads[0].0.name == first.heads[0].0.name);
        if !import.others.is_empty() {
            self.limit(&import.others, if has_one_head { Edits::AllButRemovingAtoms } else { Edits::All });
        } else if has_one_head {
            self.limit(&import.readers, if is_plain { Edits::TestsOnly } else { Edits::None });
            self.limit(&import.writers, Edits::TestsOnly);
            for (at, rule) in
                import.readers.iter().filter(|(_, rule)| rule.import_rule == Some(ImportRule::Wrong))
            {
                let ((file, span), head) = (at.locate(&rule.heads[0].1), rule.heads[0].0);
                let reason =
                    "Nemo applies this rule while it imports, and there mistakes a repeated variable";
                self.marks.push((file, Mark::new(head, MarkKind::Open(reason), span)));
            }
        }
        true
    }
}

/// Statements that matter even if they derive nothing that is needed: a rule that tells an output's
/// arity, without which Nemo refuses to export it, and a fact that keeps rules out of an import.
fn witnesses(outline: &Outline) -> Vec<ChunkAt> {
    let named = |is_output: bool| -> FxHashSet<Symbol> {
        let transfers = outline.transfers.iter().map(|(_, transfer)| transfer);
        transfers.filter(|it| (it.kind == TransferKind::Output) == is_output).map(|it| it.name).collect()
    };
    let (mut outputs, mut imports) = (named(true), named(false));
    let mut chunks = Vec::new();
    for (at, fact, _) in &outline.facts {
        outputs.remove(&fact.name);
        chunks.extend(imports.remove(&fact.name).then_some(*at));
    }
    let heads = outline.rules.iter().flat_map(|(at, rule)| rule.heads.iter().map(|(head, _)| (*at, *head)));
    let reads = outline.rules.iter().flat_map(|(at, rule)| rule.body.iter().map(|(read, ..)| (*at, *read)));
    chunks.extend(heads.chain(reads).filter(|(_, atom)| outputs.remove(&atom.name)).map(|(at, _)| at));
    chunks
}

/// The imports that rules may be merged into: those that are no output and have no facts.
fn imports<'a>(outline: &Outline<'a>) -> FxHashMap<Symbol, Import<'a>> {
    let mut imports: FxHashMap<Symbol, Import> = FxHashMap::default();
    for (_, transfer) in &outline.transfers {
        match transfer.kind {
            TransferKind::Import { parses_numbers, is_rdf } => {
                let import = imports.entry(transfer.name).or_default();
                import.parses_numbers |= parses_numbers;
                import.is_rdf |= is_rdf;
            }
            TransferKind::Query => imports.entry(transfer.name).or_default().is_query = true,
            TransferKind::Output => {}
        }
    }
    for name in outline.outputs().chain(outline.facts.iter().map(|(_, fact, _)| fact.name)) {
        imports.remove(&name);
    }
    if imports.is_empty() {
        return imports;
    }
    for (_, (at, rule)) in outline.active_rules() {
        for (index, (predicate, _)) in rule.atoms().enumerate() {
            let Some(import) = imports.get_mut(&predicate.name) else { continue };
            let rules = match rule.import_rule {
                None => &mut import.others,
                Some(_) if index < rule.heads.len() => &mut import.writers,
                Some(_) => &mut import.readers,
            };
            rules.push((at, rule));
        }
    }
    imports
}

/// An existential rule makes a null only where its head is not satisfied yet. If another rule or its
/// own recursion can satisfy it, the result depends on the order of rules, which copies would change.
fn chase_depends_on_order(outline: &Outline) -> bool {
    if outline.rules.iter().all(|(_, rule)| !rule.is_existential) {
        return false;
    }
    let (mut derived, mut shared) = (FxHashMap::default(), FxHashSet::default());
    for (index, (_, rule)) in outline.active_rules() {
        let heads = rule.heads.iter().map(|(head, _)| head.name);
        shared.extend(heads.filter(|name| *derived.entry(*name).or_insert(index) != index));
    }
    outline.active_rules().filter(|(_, (_, rule))| rule.is_existential).any(|(index, (_, rule))| {
        rule.heads.iter().any(|(head, _)| {
            shared.contains(&head.name) || outline.dependencies().is_recursive(index, head.name)
        })
    })
}
