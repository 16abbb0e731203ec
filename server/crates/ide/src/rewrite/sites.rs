//! The places where predicates are written with arguments, which a projection must all edit.

use std::collections::BTreeMap;

use dialects::form::{Atom, Kind, Range, Statement};
use dialects::{Declaration, FileRole, Name, Occurrence, Placed, Usage, shift};
use filtering::Predicate;
use rustc_hash::FxHashSet;

use crate::Model;

/// A site is known by its file and the offset of its name.
pub(super) type SiteId = (usize, usize);

pub(super) struct Sites<'a> {
    /// The predicates that each site stands for. They are several in a component.
    pub predicates: BTreeMap<SiteId, Vec<Predicate>>,
    /// The sites that are declarations, each with its piece.
    pub declarations: BTreeMap<SiteId, (&'a Placed, Declaration)>,
    /// The predicates that are written somewhere without arguments that can be edited.
    pub fixed: FxHashSet<Predicate>,
}

impl<'a> Sites<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut sites =
            Self { predicates: BTreeMap::new(), declarations: BTreeMap::new(), fixed: FxHashSet::default() };
        for rule in model.rules() {
            for (atom, whole) in rule.text.statements().iter().flat_map(atoms) {
                let predicate = atom.meaning.predicate;
                sites.add((rule.file, rule.placed.start + atom.meaning.place as usize), predicate);
                if !atom.text.as_ref().is_some_and(|call| {
                    is_editable(model, rule.file, rule.placed, (predicate, call.name), whole)
                }) {
                    sites.fixed.insert(predicate);
                }
            }
        }
        let files =
            model.program.files.iter().enumerate().filter(|(_, file)| file.role != FileRole::Instance);
        for (file, placed) in
            files.flat_map(|(index, file)| file.pieces.iter().map(move |placed| (index, placed)))
        {
            placed.piece.symbols.iter().for_each(|symbol| sites.add_symbol(model, file, placed, symbol));
        }
        sites
    }

    /// A name that is in no rule must be a declaration. The text of a component without an instance has no rules.
    fn add_symbol(&mut self, model: &Model, file: usize, placed: &'a Placed, symbol: &Occurrence) {
        let Name::Predicate(predicate) = symbol.name else { return };
        let id = (file, placed.start + symbol.span.start);
        if self.predicates.get(&id).is_some_and(|known| known.contains(&predicate)) {
            return;
        }
        self.add(id, predicate);
        let text = &model.text(file)[placed.span()];
        let declaration = (symbol.usage == Usage::Declares)
            .then(|| model.program.notation.declaration(text, &symbol.extent, symbol.span.start))
            .flatten()
            .filter(|found| found.call.arguments.len() == predicate.arity as usize)
            .filter(|found| is_editable(model, file, placed, (predicate, found.call.name), found.range));
        match declaration {
            Some(declaration) => drop(self.declarations.insert(id, (placed, declaration))),
            None => drop(self.fixed.insert(predicate)),
        }
    }

    fn add(&mut self, id: SiteId, predicate: Predicate) {
        let known = self.predicates.entry(id).or_default();
        known.extend((!known.contains(&predicate)).then_some(predicate));
    }
}

/// The atoms of a statement, each once and with the range of its literal.
pub(super) fn atoms(statement: &Statement) -> Vec<(&Atom, Range)> {
    let mut atoms = Vec::new();
    statement.walk(&mut |literal| {
        if let Kind::Atom(_, atom) = &literal.kind {
            atoms.push((atom, literal.range));
        }
    });
    atoms.sort_by_key(|(atom, _)| atom.meaning.place);
    atoms.dedup();
    atoms
}

/// Whether the name is spelled out, in an editable file, and with no comment in the `whole` that could be lost.
fn is_editable(
    model: &Model,
    file: usize,
    placed: &Placed,
    (predicate, name): (Predicate, Range),
    whole: Range,
) -> bool {
    model.is_editable(file)
        && predicate.name.ends_with(&model.text(file)[shift(&name.span(), placed.start)])
        && !placed.piece.comments.iter().any(|comment| whole.span().contains(&comment.start))
}
