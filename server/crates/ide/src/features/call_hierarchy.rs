//! The dependency graph as a call hierarchy: a rule's head calls the predicates that its body reads.

use std::hash::Hash;

use dialects::{Name, Occurrence, Usage, shift};
use filtering::{Atom, Predicate};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::model::RuleAt;
use crate::{Kind, Location, Model, Span};

/// What an item stands for. It stays valid while the editor keeps it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Callable {
    Predicate {
        name: String,
        arity: u32,
    },
    /// A constraint or a directive with a body, by its file and start.
    Observer {
        file: usize,
        start: usize,
    },
}

#[derive(Debug)]
pub struct CallItem {
    pub callable: Callable,
    pub name: String,
    pub kind: Kind,
    /// The name in its declaration or first rule.
    pub location: Location,
    pub statement: Span,
}

#[derive(Debug)]
pub struct Call {
    pub item: CallItem,
    /// The names of the atoms that are read, in the file of the caller's item.
    pub spans: Vec<Span>,
}

pub fn call_items(model: &Model, file: usize, offset: usize) -> Vec<CallItem> {
    let items = Items::new(model);
    let item = |symbol: &Occurrence| items.of_name(symbol.name, Some(file));
    model.index().at(model.file(file), offset).iter().filter_map(item).collect()
}

/// One for each reader and each file in which it reads.
pub fn incoming_calls(model: &Model, callable: &Callable) -> Vec<Call> {
    let reads = reads(model).filter(|(_, _, atom)| callable.is(atom.predicate));
    let by_reader = grouped(
        reads.map(|(rule, head, atom)| ((head.ok_or(rule.clause), rule.file), Some(span_of(&rule, atom)))),
    );
    let items = Items::new(model);
    let call = |((reader, file), spans): ((Result<Predicate, usize>, usize), _)| {
        let item = match reader {
            Ok(head) => items.of_name(Name::Predicate(head), Some(file))?,
            Err(clause) => observer(model, &model.rule(clause)),
        };
        // A rule that a macro writes may have its head in another file.
        Some(Call { spans: if item.location.file == file { spans } else { Vec::new() }, item })
    };
    by_reader.into_iter().filter_map(call).collect()
}

/// `from` is the file of the caller's item.
pub fn outgoing_calls(model: &Model, callable: &Callable, from: Option<usize>) -> Vec<Call> {
    let is_caller = |(rule, head, _): &(RuleAt, Option<Predicate>, &Atom)| match head {
        Some(head) => callable.is(*head),
        None => *callable == Callable::Observer { file: rule.file, start: rule.span().start },
    };
    let by_callee =
        grouped(reads(model).filter(is_caller).map(|(rule, _, atom)| {
            (atom.predicate, (Some(rule.file) == from).then(|| span_of(&rule, atom)))
        }));
    let items = Items::new(model);
    let call = |(callee, spans)| Some(Call { item: items.of_name(Name::Predicate(callee), None)?, spans });
    by_callee.into_iter().filter_map(call).collect()
}

/// The keys in the order in which they first come, each with its distinct spans in order.
fn grouped<Key: Copy + Eq + Hash>(
    entries: impl Iterator<Item = (Key, Option<Span>)>,
) -> Vec<(Key, Vec<Span>)> {
    let (mut groups, mut positions) = (Vec::<(Key, Vec<Span>)>::new(), FxHashMap::default());
    for (key, span) in entries {
        let position = *positions.entry(key).or_insert(groups.len());
        if position == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[position].1.extend(span);
    }
    for (_, spans) in &mut groups {
        spans.sort_by_key(|span| span.start);
        spans.dedup();
    }
    groups
}

/// Each atom of a body, with the head that it serves.
fn reads(model: &Model) -> impl Iterator<Item = (RuleAt<'_>, Option<Predicate>, &Atom)> {
    model.rules().flat_map(|text| {
        // The headless rule beside those of a choice only repeats their bodies.
        let has_head = text.heads().next().is_some();
        let mut reads = Vec::new();
        for rule in text.text.clause.rules().iter().filter(|rule| rule.head.is_some() == has_head) {
            rule.walk_atoms(&mut |atom| {
                reads.push((text, rule.head.as_ref().map(|head| head.predicate), atom))
            });
        }
        reads
    })
}

fn span_of(rule: &RuleAt, atom: &Atom) -> Span {
    let (name, place) = (Name::Predicate(atom.predicate), atom.place as usize);
    let symbol =
        rule.placed.piece.symbols.iter().find(|symbol| symbol.name == name && symbol.span.end > place);
    shift(&symbol.map_or(place..place, |symbol| symbol.span.clone()), rule.placed.start)
}

/// The mentions of each predicate, with their files.
struct Items<'a> {
    model: &'a Model,
    mentions: FxHashMap<Predicate, Vec<(usize, Occurrence)>>,
}

impl<'a> Items<'a> {
    fn new(model: &'a Model) -> Self {
        let (index, mut mentions) = (model.index(), FxHashMap::<_, Vec<_>>::default());
        for (file, source) in model.program.files.iter().enumerate() {
            for symbol in index.outline(source) {
                if let Name::Predicate(predicate) = symbol.name {
                    mentions.entry(predicate).or_default().push((file, symbol));
                }
            }
        }
        Self { model, mentions }
    }

    /// At its declaration, first rule or first fact, else its first mention; in the `preferred` file if possible.
    fn of_name(&self, name: Name, preferred: Option<usize>) -> Option<CallItem> {
        let Name::Predicate(predicate) = name else { return None };
        let (file, symbol) = self.mentions.get(&predicate)?.iter().min_by_key(|(file, symbol)| {
            let is_use = matches!(symbol.usage, Usage::Reads | Usage::Lists);
            (is_use, Some(*file) != preferred, symbol.usage != Usage::Declares)
        })?;
        Some(CallItem {
            callable: Callable::Predicate { name: predicate.name.to_string(), arity: predicate.arity },
            name: self.model.label(predicate),
            kind: self.model.kind(name),
            statement: self.model.index().statement(self.model.file(*file), symbol),
            location: Location { file: *file, span: symbol.span.clone() },
        })
    }
}

fn observer(model: &Model, rule: &RuleAt) -> CallItem {
    let location = Location { file: rule.file, span: rule.span() };
    CallItem {
        callable: Callable::Observer { file: rule.file, start: rule.span().start },
        name: format!("{} on {}", rule.text.noun, model.show_location(&location, Some(rule.file))),
        kind: Kind::Keyword,
        statement: rule.span(),
        location,
    }
}

impl Callable {
    fn is(&self, predicate: Predicate) -> bool {
        matches!(self, Self::Predicate { name, arity } if predicate.name == *name && predicate.arity == *arity)
    }
}
