//! Reads the facts that the program's files and its instance files have for some predicates.

use dialects::{Printer, shift};
use filtering::{Atom, Predicate};

use crate::{Location, Model};

/// While the user types, this much text is read. Before a rewrite, all is.
pub(crate) const WHILE_TYPING: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct Facts {
    /// Of an interval, these have the two ends.
    pub atoms: Vec<Atom>,
    /// One for each atom: the name in its statement.
    pub locations: Vec<Location>,
    /// There are more than were read.
    pub is_cut_short: bool,
}

impl Model {
    /// In the program's order, up to this many bytes.
    pub(crate) fn facts(&self, predicates: &[Predicate], mut budget: usize) -> Facts {
        let mut ids: Vec<usize> =
            predicates.iter().flat_map(|it| self.ledger.marks.fact_pieces(*it)).collect();
        ids.sort_unstable_by_key(|id| self.ledger.pieces.order_of(*id));
        ids.dedup();
        let mut facts = Facts::default();
        for (file, placed) in ids.into_iter().map(|id| self.placed(id)) {
            let Some(left) = budget.checked_sub(placed.piece.len) else {
                return Facts { is_cut_short: true, ..facts };
            };
            budget = left;
            let text = &self.text(file)[placed.span()];
            let atoms = self.program.notation.facts(text, &placed.piece);
            for atom in atoms.iter().flat_map(|fact| fact.extreme_instances()) {
                let start = atom.place as usize;
                let end =
                    text.get(start..).and_then(|rest| rest.find('(')).map_or(start, |length| start + length);
                if predicates.contains(&atom.predicate) {
                    facts.locations.push(Location { file, span: shift(&(start..end), placed.start) });
                    facts.atoms.push(atom);
                }
            }
        }
        facts
    }

    pub(crate) fn show_fact(&self, fact: &Atom) -> String {
        let printer = Printer::new(&*self.program.notation, self.style(), Vec::new());
        self.show_atom(fact.predicate, &printer.terms(&fact.arguments))
    }
}
