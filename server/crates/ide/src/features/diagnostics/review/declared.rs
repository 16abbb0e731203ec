//! The names that a file or the configuration gives a value.

use std::cell::OnceCell;

use filtering::Symbol;
use rustc_hash::FxHashSet;

use crate::Model;
use crate::lints::Uses;

/// With more declared constants than this, no name is compared with them.
pub(super) const MAX_DECLARED: usize = 200;

pub(super) struct Constants<'a> {
    model: &'a Model,
    uses: &'a Uses,
    set: OnceCell<FxHashSet<Symbol>>,
    /// The declared constants that nothing reads.
    unread: OnceCell<Vec<Symbol>>,
    /// Each unset name is reported once.
    pub reported: FxHashSet<Symbol>,
}

impl<'a> Constants<'a> {
    pub fn new(model: &'a Model, uses: &'a Uses) -> Self {
        Self { model, uses, set: OnceCell::new(), unread: OnceCell::new(), reported: FxHashSet::default() }
    }

    /// Whether a file or the configuration gives the name a value.
    pub fn is_set(&self, name: Symbol) -> bool {
        self.uses.declared_constants.contains_key(&name) || self.set().contains(&name)
    }

    pub fn set(&self) -> &FxHashSet<Symbol> {
        self.set.get_or_init(|| {
            let configured = self.model.project.request.macros.iter().filter_map(|it| it.split('=').next());
            let in_files = self.model.program.notation.parameter_values().into_keys();
            let declared = self.uses.declared_constants.keys().copied();
            in_files
                .chain(declared)
                .chain(configured.map(Symbol::from))
                .chain(self.in_broken_declarations())
                .collect()
        })
    }

    /// The names of the `#const` statements that have an error.
    fn in_broken_declarations(&self) -> impl Iterator<Item = Symbol> {
        self.model.ledger.faulty.iter().filter_map(|id| {
            let (file, placed) = self.model.placed(*id);
            let (_, declaration) = self.model.text(file)[placed.span()].rsplit_once("#const")?;
            declaration.split(['=', ' ', '\t', '\n']).find(|word| !word.is_empty()).map(Symbol::from)
        })
    }

    pub fn unread(&self) -> &[Symbol] {
        self.unread.get_or_init(|| {
            let declared =
                self.uses.declared_constants.keys().copied().filter(|_| self.set().len() <= MAX_DECLARED);
            declared.filter(|name| !self.uses.written_constants.contains_key(name)).collect()
        })
    }
}
