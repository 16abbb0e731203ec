//! Drops the arguments that nothing reads, from atoms and declarations. It is written once for all
//! dialects, over their symbols.

use std::collections::BTreeMap;

use dialects::{Edit, FileRole, Name, Occurrence, Span, Usage, apply, put_in_order, shift};
use filtering::{Literal, Position, Predicate, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::ArgumentList;
use crate::Model;
use crate::model::{RuleAt, absolute};

pub(crate) struct Projection<'a> {
    model: &'a Model,
    /// By file and offset of the name.
    sites: BTreeMap<(usize, usize), Site>,
    unread: FxHashSet<Position>,
}

/// One written name of derived predicates, which are several in a component.
struct Site {
    predicates: Vec<Predicate>,
    occurrence: Occurrence,
    /// `None` if the arguments cannot be edited.
    list: Option<ArgumentList>,
    /// The names that share this one's arguments, itself included: `.decl p, q(x:number)`.
    names: Vec<Span>,
}

impl<'a> Projection<'a> {
    pub fn new(model: &'a Model) -> Self {
        let sites = sites(model);
        let fixed = fixed_predicates(model, &sites);
        let keeps_one = !model.program.notation.has_empty_atoms();
        let mentions =
            |clause: usize, variable: u32| mentions(&model.rule(clause), variable).map(|spans| spans.len());
        let mut staying: FxHashSet<Position> = FxHashSet::default();
        loop {
            let stays = |position: Position| fixed.contains(&position.0) || staying.contains(&position);
            let unread = model.analysis.unread_positions(&mentions, &stays);
            // One text can lose an argument only if all its predicates do.
            let mut disputed: Vec<Position> = Vec::new();
            for site in sites.values() {
                let arity = site.predicates[0].arity as usize;
                let is_dropped =
                    |at: usize| site.predicates.iter().all(|predicate| unread.contains(&(*predicate, at)));
                let must_stay =
                    |at: &usize| !is_dropped(*at) || (keeps_one && *at == 0 && (0..arity).all(is_dropped));
                disputed.extend(
                    (0..arity)
                        .filter(must_stay)
                        .flat_map(|at| site.predicates.iter().map(move |each| (*each, at))),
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
        self.remaining(predicate) < predicate.arity
    }

    fn remaining(&self, predicate: Predicate) -> u32 {
        (0..predicate.arity).filter(|at| !self.unread.contains(&(predicate, *at as usize))).count() as u32
    }

    /// What each predicate that changes becomes. It keeps its name unless that is taken.
    fn successors(&self) -> FxHashMap<Predicate, Predicate> {
        let mut taken: FxHashSet<Predicate> = self.model.predicates().iter().copied().collect();
        let successor = |old: Predicate| {
            let names =
                [old.name].into_iter().chain((1..).map(|number| format!("{}_{number}", old.name).into()));
            let mut candidates = names.map(|name| Predicate { name, arity: self.remaining(old) });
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
        let successors = self.successors();
        let mut edits = vec![Vec::new(); self.model.program.files.len()];
        for (&(file, _), site) in &self.sites {
            let (old, name) = (site.predicates[0], site.occurrence.span.clone());
            let (Some(new), Some(list)) = (successors.get(&old), &site.list) else { continue };
            let empty = self.model.program.notation.atom(*new, &[], "");
            let removals = list.without(
                |at| self.unread.contains(&(old, at)),
                if empty.ends_with("()") { "()" } else { "" },
            );
            if site.names.len() > 1 {
                edits[file].extend(self.split_declaration(file, site, removals));
                continue;
            }
            edits[file]
                .extend((new.name != old.name).then(|| Edit::insert(name.end, &new.name[old.name.len()..])));
            edits[file].extend(removals);
        }
        for rule in self.model.rules() {
            let lone = self.lone_variables(&rule, &edits[rule.file]);
            edits[rule.file].extend(lone);
        }
        edits.iter_mut().for_each(|edits| put_in_order(edits));
        edits
    }

    /// Takes a name out of a declaration that it shares, and declares it on the next line.
    fn split_declaration(&self, file: usize, site: &Site, removals: Vec<Edit>) -> Vec<Edit> {
        let (text, extent, name) = (self.model.text(file), &site.occurrence.extent, &site.occurrence.span);
        let leaves = |name: &Span| {
            self.sites.get(&(file, name.start)).is_some_and(|site| self.changes(site.predicates[0]))
        };
        let at = site.names.iter().position(|other| other == name).unwrap_or(0);
        // If all names change, the first keeps the declaration.
        let keeper = site.names.iter().rposition(|name| !leaves(name)).unwrap_or(0);
        if at == keeper {
            return removals;
        }
        let removal =
            if at < keeper { name.start..site.names[at + 1].start } else { site.names[at - 1].end..name.end };
        let names = site.names[0].start..site.names[site.names.len() - 1].end;
        let own = [Edit { span: names, text: text[name.clone()].to_owned() }].into_iter().chain(removals);
        let own: Vec<Edit> = [Edit::delete(0..extent.start)].into_iter().chain(own).collect();
        let line = self.model.lines(file).line_span(self.model.lines(file).line(extent.start));
        let indent = &text[line.start..line.end - text[line.clone()].trim_start().len()];
        let line_end = if text[line.end..].starts_with("\r\n") { "\r\n" } else { "\n" };
        let declaration = format!("{}{line_end}{indent}", apply(&text[..extent.end], &own));
        vec![Edit::delete(removal), Edit::insert(extent.start, declaration)]
    }

    /// A variable that the projection leaves alone in one atom becomes `_`.
    fn lone_variables(&self, rule: &RuleAt, edits: &[Edit]) -> Vec<Edit> {
        let Some(first) = rule.text.clause.rules().first() else { return Vec::new() };
        if !rule.heads().any(|head| self.changes(head.predicate)) {
            return Vec::new();
        }
        let is_removed = |span: &Span| edits.iter().any(|edit| edit.span.contains(&span.start));
        let arguments = first.body.iter().flat_map(|literal| match literal {
            Literal::Atom(atom) => &atom.arguments[..],
            _ => &[],
        });
        let lone = |argument: &Term| {
            let Term::Var(variable) = argument else { return None };
            let (removed, left): (Vec<Span>, Vec<Span>) =
                mentions(rule, *variable)?.into_iter().partition(is_removed);
            let [only] = <[Span; 1]>::try_from(left).ok().filter(|_| !removed.is_empty())?;
            Some(Edit { span: only, text: "_".to_owned() })
        };
        arguments.filter_map(lone).collect()
    }
}

/// The predicates of which some atom cannot be edited, or is not understood.
fn fixed_predicates(model: &Model, sites: &BTreeMap<(usize, usize), Site>) -> FxHashSet<Predicate> {
    let mut in_rules: FxHashSet<((usize, usize), Predicate)> = FxHashSet::default();
    for rule in model.rules() {
        let mut note = |atom: &filtering::Atom| {
            in_rules.insert(((rule.file, rule.placed.start + atom.place as usize), atom.predicate));
        };
        rule.heads().for_each(&mut note);
        rule.text.clause.rules().iter().for_each(|each| each.walk_atoms(&mut note));
    }
    // A macro's atoms have no text, and the text of a component without an instance has no rules.
    let has_text =
        |place, predicate| sites.get(place).is_some_and(|site: &Site| site.predicates.contains(predicate));
    let mut fixed: FxHashSet<Predicate> = in_rules
        .iter()
        .filter(|(place, predicate)| !has_text(place, predicate))
        .map(|(_, predicate)| *predicate)
        .collect();
    for (place, site) in sites {
        let is_understood = |predicate: &Predicate| {
            site.occurrence.usage == Usage::Declares || in_rules.contains(&(*place, *predicate))
        };
        fixed.extend(
            site.predicates.iter().filter(|predicate| site.list.is_none() || !is_understood(predicate)),
        );
    }
    // In a program that is grounded in steps, an argument may be what keeps the steps' atoms apart.
    let is_immovable =
        |predicate: &Predicate| model.status(*predicate).is_some_and(|status| status.immovable);
    fixed.extend(model.analysis.filters().map(|filter| filter.predicate).filter(is_immovable));
    fixed
}

/// Where a variable's name is written in a rule. `None` if it has none.
fn mentions(rule: &RuleAt, variable: u32) -> Option<Vec<Span>> {
    let name = rule.text.variables.get(variable as usize).copied().flatten()?;
    let is_mention = |symbol: &&Occurrence| {
        matches!(symbol.name, Name::Variable(..))
            && rule.text.span.contains(&symbol.span.start)
            && name == rule.source[symbol.span.clone()]
    };
    let mut spans: Vec<Span> = rule
        .placed
        .piece
        .symbols
        .iter()
        .filter(is_mention)
        .map(|symbol| shift(&symbol.span, rule.placed.start))
        .collect();
    spans.sort_by_key(|span| span.start);
    spans.dedup();
    Some(spans)
}

fn sites(model: &Model) -> BTreeMap<(usize, usize), Site> {
    let mut sites: BTreeMap<(usize, usize), Site> = BTreeMap::new();
    for (index, file) in
        model.program.files.iter().enumerate().filter(|(_, file)| file.role != FileRole::Instance)
    {
        for placed in &file.pieces {
            let is_predicate = |symbol: &&Occurrence| matches!(symbol.name, Name::Predicate(_));
            let symbols: Vec<Occurrence> = placed
                .piece
                .symbols
                .iter()
                .filter(is_predicate)
                .map(|symbol| absolute(symbol, placed))
                .collect();
            for occurrence in &symbols {
                let Name::Predicate(predicate) = occurrence.name else { continue };
                let site = sites.entry((index, occurrence.span.start)).or_insert_with(|| {
                    let sharing = symbols.iter().filter(|other| {
                        occurrence.usage == Usage::Declares && other.extent == occurrence.extent
                    });
                    let mut names: Vec<Span> = sharing.map(|other| other.span.clone()).collect();
                    names.sort_by_key(|name| name.start);
                    names.dedup();
                    let has_comment = placed
                        .piece
                        .comments
                        .iter()
                        .any(|comment| occurrence.extent.contains(&(placed.start + comment.start)));
                    let is_editable = model.is_editable(index)
                        && occurrence.usage != Usage::Lists
                        && !has_comment
                        && predicate.name.ends_with(&file.text[occurrence.span.clone()]);
                    let list = is_editable
                        .then(|| ArgumentList::find(&file.text, occurrence.span.end..occurrence.extent.end));
                    let list = list.flatten().filter(|list| list.arguments.len() == predicate.arity as usize);
                    Site { predicates: Vec::new(), occurrence: occurrence.clone(), list, names }
                });
                site.predicates.push(predicate);
            }
        }
    }
    sites
}
