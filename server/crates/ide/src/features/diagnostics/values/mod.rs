//! The values that rules and the facts in sight can give to each argument of a predicate.
//!
//! They are worked out on demand, as a least fixpoint. Whatever lies beyond a limit may be anything.

mod flow;
mod set;

use std::sync::Arc;

use dialects::{FileRole, MarkKind, Target};
use filtering::{Literal, Predicate, Rule, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::flow::Column;
use self::flow::Flow;
pub(super) use self::set::{Origin, Value, Values};
use crate::Model;
use crate::lints::{FactCache, MAX_TYPED_BYTES};

/// One question follows values through this many columns.
const MAX_COLUMNS: usize = 64;

/// The values of a predicate with more rules, or with more text in its facts, are not worked out.
const MAX_RULES: i32 = 256;
const MAX_FACT_BYTES: usize = 16 << 10;

/// The facts of all predicates are read up to this much text.
const MAX_BYTES: usize = 64 << 10;

pub(super) struct Domains<'a> {
    model: &'a Model,
    cache: &'a mut FactCache,
    known: FxHashMap<Column, Values>,
    facts: FxHashMap<Predicate, Option<Arc<Facts>>>,
    /// The pieces whose facts were read, and how much text they have.
    read: FxHashSet<usize>,
    bytes: usize,
    /// How many more rules may be looked at.
    steps: usize,
}

/// All the facts in sight for one predicate.
pub(super) struct Facts {
    predicate: Predicate,
    pieces: Vec<Arc<[Rule]>>,
    pub origin: Origin,
}

impl Facts {
    /// Each has a head. One with an interval or a pool has a body that gives its values.
    pub fn iter(&self) -> impl Iterator<Item = &Rule> {
        self.pieces.iter().flat_map(|facts| facts.iter()).filter(|fact| derives(fact, self.predicate))
    }
}

impl<'a> Domains<'a> {
    pub fn new(model: &'a Model, cache: &'a mut FactCache, steps: usize) -> Self {
        let (known, facts, read) = Default::default();
        Self { model, cache, known, facts, read, bytes: 0, steps }
    }

    pub fn of_column(&mut self, column: &Column) -> &Values {
        if !self.known.contains_key(column) {
            self.solve(column);
        }
        &self.known[column]
    }

    /// The values of a term, wherever the body holds.
    pub fn of_term(&mut self, term: &Term, body: &[Literal]) -> Values {
        let flow = Flow::of(term, &[], body, 0);
        flow.walk_columns(&mut |column| {
            self.of_column(column);
        });
        flow.values(&|column| self.known.get(column))
    }

    fn solve(&mut self, first: &Column) {
        let (mut columns, mut flows) = (vec![first.clone()], Vec::new());
        while let Some(column) = columns.get(flows.len()).cloned() {
            let flow = self.flow_into(&column).unwrap_or_else(|| Flow::Known(Values::any()));
            flow.walk_columns(&mut |source| {
                if columns.len() < MAX_COLUMNS
                    && !self.known.contains_key(source)
                    && !columns.contains(source)
                {
                    columns.push(source.clone());
                }
            });
            flows.push(flow);
        }
        self.known.extend(columns.iter().map(|column| (column.clone(), Values::default())));
        // Each set only grows, and among finitely many values and bounds, so this ends.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (column, flow) in columns.iter().zip(&flows).rev() {
                let values = flow.values(&|source| self.known.get(source)).union(&self.known[column]);
                if values != self.known[column] {
                    has_changed = true;
                    self.known.insert(column.clone(), values);
                }
            }
        }
    }

    /// `None` if the column may hold anything.
    fn flow_into(&mut self, column: &Column) -> Option<Flow> {
        let (model, predicate) = (self.model, column.predicate);
        let heads = model.ledger.census.get(predicate)?.heads;
        self.steps = self.steps.checked_sub(heads as usize + 1).filter(|_| heads <= MAX_RULES)?;
        let facts = self.facts(predicate)?;
        let clauses = model.analysis.clauses_for(predicate).into_iter();
        let texts =
            clauses.map(|clause| Some(model.rule(clause).text).filter(|it| it.span.len() <= MAX_TYPED_BYTES));
        let rules = texts.collect::<Option<Vec<_>>>()?.into_iter().flat_map(|text| text.clause.rules());
        let rules: Vec<&Rule> = rules.filter(|rule| derives(rule, predicate)).collect();
        let is_step = |rule: &&Rule| {
            rule.body
                .iter()
                .any(|literal| matches!(literal, Literal::Atom(atom) if atom.predicate == predicate))
        };
        // With neither facts nor a rule to start from, it is an input.
        if facts.pieces.is_empty() && rules.iter().all(is_step) {
            return None;
        }
        let (mut listed, mut flows) = (Vec::new(), Vec::new());
        for rule in facts.iter().chain(rules) {
            let term = &rule.head.as_ref()?.arguments[column.position];
            match Value::of(term).filter(|_| column.path.is_empty()) {
                Some(value) => listed.push(value),
                None => flows.push(Flow::of(term, &column.path, &rule.body, 0)),
            }
        }
        let mut sources = Vec::new();
        for flow in flows {
            match flow {
                Flow::Known(values) if !values.is_any && values.range.is_none() => {
                    listed.extend(values.listed)
                }
                _ => sources.push(flow),
            }
        }
        sources.push(Flow::Known(Values { origin: facts.origin, ..Values::of(listed) }));
        Some(Flow::Union(sources))
    }

    /// `None` if the predicate may have facts that are not read.
    pub fn facts(&mut self, predicate: Predicate) -> Option<Arc<Facts>> {
        if !self.facts.contains_key(&predicate) {
            let facts = self.read_facts(predicate).map(Arc::new);
            self.facts.insert(predicate, facts);
        }
        self.facts[&predicate].clone()
    }

    fn read_facts(&mut self, predicate: Predicate) -> Option<Facts> {
        let (model, status) = (self.model, self.model.status(predicate).unwrap_or_default());
        if status.open.is_some() {
            return None;
        }
        let (mut ids, mut bytes) = (Vec::new(), 0);
        for id in model.ledger.marks.fact_pieces(predicate) {
            if ids.last() != Some(&id) {
                bytes += model.ledger.pieces.get(id).piece.len;
                ids.push(id);
            }
            if bytes > MAX_FACT_BYTES {
                return None;
            }
        }
        let unread = ids.iter().filter(|id| !self.read.contains(id));
        let total = self.bytes + unread.map(|id| model.ledger.pieces.get(*id).piece.len).sum::<usize>();
        self.bytes = Some(total).filter(|total| *total <= MAX_BYTES)?;
        self.read.extend(&ids);
        let pieces: Vec<_> =
            ids.iter().map(|id| self.cache.get(&model.program, &model.ledger.pieces, *id)).collect();
        // A dialect leaves out the facts that must not be pruned.
        if !pieces.iter().all(|facts| facts.iter().any(|fact| derives(fact, predicate))) {
            return None;
        }
        let is_foreign = |id: &usize| model.ledger.pieces.get(*id).role != FileRole::Member;
        let is_marked = |file: &dialects::SourceFile| {
            file.marks
                .iter()
                .any(|mark| (mark.target, mark.kind) == (Target::Predicate(predicate), MarkKind::Facts))
        };
        let origin = match status.facts {
            None => Origin::Rules,
            Some(_) if ids.iter().any(is_foreign) || model.program.files.iter().any(is_marked) => {
                Origin::Instance
            }
            Some(_) if model.program.notation.is_used_elsewhere(predicate) => Origin::Instance,
            Some(_) => Origin::OwnFacts,
        };
        Some(Facts { predicate, pieces, origin })
    }
}

fn derives(rule: &Rule, predicate: Predicate) -> bool {
    rule.head.as_ref().is_some_and(|head| head.predicate == predicate)
}
