//! Drops the arguments that nothing reads, from atoms and declarations.

use dialects::form::Range;
use dialects::{Edit, RuleEdit, put_in_order};
use filtering::{Position, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sites::{Sites, atoms};
use crate::Model;

pub(crate) struct Projection<'a> {
    model: &'a Model,
    sites: Sites<'a>,
    unread: FxHashSet<Position>,
}

impl<'a> Projection<'a> {
    pub fn new(model: &'a Model) -> Self {
        let sites = Sites::new(model);
        // In a program that is grounded in steps, an argument may be what keeps the steps' atoms apart.
        let is_fixed = |predicate: Predicate| {
            sites.fixed.contains(&predicate) || model.status(predicate).is_some_and(|status| status.immovable)
        };
        let keeps_one = !model.program.notation.has_empty_atoms();
        let mentions = |clause: usize, variable: u32| {
            let rule = model.rule(clause);
            rule.text.variables.get(variable as usize)?.map(|_| model.editor(&rule).mentions(variable).len())
        };
        let mut staying: FxHashSet<Position> = FxHashSet::default();
        loop {
            let stays = |position: Position| is_fixed(position.0) || staying.contains(&position);
            let unread = model.analysis.unread_positions(&mentions, &stays);
            // One text can lose an argument only if all its predicates do.
            let mut disputed: Vec<Position> = Vec::new();
            for predicates in sites.predicates.values() {
                let arity = predicates[0].arity as usize;
                let is_dropped =
                    |at: usize| predicates.iter().all(|predicate| unread.contains(&(*predicate, at)));
                let must_stay =
                    |at: &usize| !is_dropped(*at) || (keeps_one && *at == 0 && (0..arity).all(is_dropped));
                disputed.extend(
                    (0..arity)
                        .filter(must_stay)
                        .flat_map(|at| predicates.iter().map(move |each| (*each, at))),
                );
            }
            disputed.retain(|position| unread.contains(position));
            if disputed.is_empty() {
                return Self { model, sites, unread };
            }
            staying.extend(disputed);
        }
    }

    pub fn changes(&self, predicate: Predicate) -> bool {
        !self.dropped(predicate).is_empty()
    }

    fn dropped(&self, predicate: Predicate) -> Vec<usize> {
        (0..predicate.arity as usize).filter(|at| self.unread.contains(&(predicate, *at))).collect()
    }

    /// What each predicate that changes becomes. It keeps its name unless that is taken.
    fn successors(&self) -> FxHashMap<Predicate, Predicate> {
        let mut taken: FxHashSet<Predicate> = self.model.predicates().iter().copied().collect();
        let successor = |old: Predicate| {
            let names =
                [old.name].into_iter().chain((1..).map(|number| format!("{}_{number}", old.name).into()));
            let mut candidates =
                names.map(|name| Predicate { name, arity: old.arity - self.dropped(old).len() as u32 });
            Some((
                old,
                candidates
                    .find(|new| !self.model.program.notation.is_used_elsewhere(*new) && taken.insert(*new))?,
            ))
        };
        self.model
            .predicates()
            .iter()
            .copied()
            .filter(|old| self.changes(*old))
            .filter_map(successor)
            .collect()
    }

    /// For each file.
    pub fn edits(&self) -> Vec<Vec<Edit>> {
        let (model, successors) = (self.model, self.successors());
        let mut edits = vec![Vec::new(); model.program.files.len()];
        for rule in model.rules() {
            let changes = rule.text.statements().iter().take(1).flat_map(atoms).filter_map(|(atom, _)| {
                let old = atom.meaning.predicate;
                Some(RuleEdit::DropArguments(atom.text.as_ref()?, self.dropped(old), *successors.get(&old)?))
            });
            let changes: Vec<RuleEdit> = changes.collect();
            if !changes.is_empty() {
                edits[rule.file].extend(model.editor(&rule).edits(&changes));
            }
        }
        for (&(file, offset), (placed, declaration)) in &self.sites.declarations {
            let declared =
                |offset: usize| self.sites.predicates.get(&(file, offset)).map(|predicates| predicates[0]);
            let Some((old, new)) = declared(offset).and_then(|old| successors.get_key_value(&old)) else {
                continue;
            };
            let changes = |name: Range| {
                declared(placed.start + name.span().start).is_some_and(|other| self.changes(other))
            };
            let (notation, place) = (&*model.program.notation, (&**model.text(file), *placed));
            edits[file].extend(declaration.drop_arguments(
                notation,
                place,
                (&self.dropped(*old), *new),
                &changes,
            ));
        }
        edits.iter_mut().for_each(|edits| put_in_order(edits));
        edits
    }
}
