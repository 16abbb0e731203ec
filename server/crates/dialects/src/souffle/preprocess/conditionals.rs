//! The stack of open `#if` groups. Every branch that some `-M` could select is read.

use std::sync::Arc;

use super::{
    Branch, BranchId, Location,
    condition::Condition,
    macros::{Changes, Presence, Table},
};

pub struct Group {
    pub opening: Location,
    /// The branch around the group, or `None` inside text that is never read.
    pub enclosing: Option<BranchId>,
    /// The branch being read, or `None` if no `-M` can select it.
    pub branch: Option<BranchId>,
    /// No later branch can be reached.
    pub exhausted: bool,
    pub has_else: bool,
    mark: usize,
    /// What each earlier branch did to the macros.
    outcomes: Vec<Changes>,
    /// The outcome that the macros at hand select.
    selected: Option<usize>,
    /// The name in an opening `#ifndef`: it is defined in all later branches.
    pub defined_later: Option<Arc<str>>,
}

impl Group {
    pub fn new(opening: Location, enclosing: Option<BranchId>, table: &Table) -> Self {
        Self {
            opening,
            enclosing,
            branch: None,
            exhausted: enclosing.is_none(),
            has_else: false,
            mark: table.mark(),
            outcomes: Vec::new(),
            selected: None,
            defined_later: None,
        }
    }

    pub fn enter(&mut self, condition: Condition, branches: &mut Vec<Branch>, table: &mut Table) {
        let Some(parent) = self.enclosing.filter(|_| !self.exhausted) else { return };
        if condition.fixed && !condition.holds {
            return;
        }
        self.exhausted = condition.fixed;
        if condition.fixed && self.outcomes.is_empty() {
            self.branch = Some(parent);
            return;
        }
        let is_selected = condition.holds && self.selected.is_none();
        if is_selected {
            self.selected = Some(self.outcomes.len());
        }
        let Branch { active, depth, .. } = branches[parent];
        branches.push(Branch { parent, active: active && is_selected, depth: depth + 1 });
        self.branch = Some(branches.len() - 1);
        if let Some(name) = self.defined_later.clone() {
            assume_defined(name, table);
        }
    }

    pub fn leave(&mut self, table: &mut Table) {
        if self.branch.take().is_some_and(|branch| Some(branch) != self.enclosing) {
            self.outcomes.push(table.rewind(self.mark));
        }
    }

    /// Returns the macros that the branches define differently.
    pub fn close(mut self, branches: &mut Vec<Branch>, table: &mut Table) -> Vec<Arc<str>> {
        self.leave(table);
        self.enter(Condition { holds: true, fixed: true }, branches, table);
        self.leave(table);
        self.selected.map(|selected| table.merge(&self.outcomes, selected)).unwrap_or_default()
    }
}

pub fn assume_defined(name: Arc<str>, table: &mut Table) {
    let mut meaning = table.get(&name).cloned().unwrap_or_default();
    meaning.presence = Presence::Certain;
    table.set(name, meaning);
}
