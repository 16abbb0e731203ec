//! Checks the declarations of one program together, under the macros at hand.
//!
//! The result holds no position in a file, so it stays right for as long as the declaring chunks stay the same.

mod components;
mod relations;
mod types;

use std::sync::Arc;

use filtering::Symbol;
use rustc_hash::FxHashMap;

use super::{Fault, REDEFINITION, UNDECLARED_NAME};
use crate::Span;
use crate::souffle::declare::environment::{Environment, Site};
use crate::souffle::declare::hierarchy::PRIMITIVES;
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::parse::outline::{Item, Outline};
use crate::souffle::parse::syntax::{Name, Statement};
use crate::souffle::parse::texts::Texts;

/// A program's declarations report no more than this many.
const FAULTS: usize = 1000;

/// The names that other languages have for Soufflé's primitive types.
const FOREIGN_TYPES: [(&str, &str); 4] = [
    ("symbol", "atom char str string sym symbol text varchar"),
    ("number", "i32 i64 int int32 int64 integer long num number signed"),
    ("unsigned", "nat u32 u64 uint unsigned usize"),
    ("float", "decimal double f32 f64 float real"),
];

/// The index of a chunk among the [`declaring`] ones, and a span in it.
pub type Place = (usize, Span);

#[derive(Default)]
pub struct Declared {
    pub faults: Vec<Fault<Place>>,
    /// The relations that should get facts from somewhere, by their full names.
    pub relations: Vec<(Symbol, Place)>,
    /// The key and the value of each `.pragma`.
    pub pragmas: Vec<(Symbol, Symbol)>,
}

/// A statement that Soufflé is certain to read, in one instance.
struct Entry<'a> {
    statement: &'a Statement,
    chunk: usize,
    site: &'a Site,
}

struct Checker {
    declared: Declared,
    /// The first declaration of each full name, by the noun for what it declares.
    names: FxHashMap<(&'static str, Symbol), Place>,
}

/// The chunks that declare something, each with the index of its body.
pub fn declaring<'a>(outline: &'a Outline, texts: &'a Texts) -> impl Iterator<Item = (usize, Item)> + 'a {
    (0..outline.bodies.len())
        .flat_map(|body| outline.items(texts, body, |listed| listed.declares).map(move |item| (body, item)))
}

pub fn check(outline: &Outline, texts: &Texts, environment: &Arc<Environment>) -> Declared {
    let items: Vec<(usize, Item)> = declaring(outline, texts).collect();
    let site = |scope| Site { environment: environment.clone(), scope, branch: 0, block: None };
    let sites: Vec<Site> = (0..environment.scopes.all.len()).map(site).filter(Site::is_active).collect();
    let mut entries = Vec::new();
    for site in &sites {
        let body = environment.scopes.all[site.scope].body;
        let [first, end] = [body, body + 1].map(|body| items.partition_point(|(own, _)| *own < body));
        let own = (first..end).filter(|_| !components::is_hidden(outline, body));
        for (chunk, item) in
            own.map(|chunk| (chunk, &items[chunk].1)).filter(|(_, item)| outline.is_active(item))
        {
            entries.extend(item.chunk.statements.iter().map(|(statement, _)| Entry {
                statement,
                chunk,
                site,
            }));
        }
    }
    let mut checker = Checker { declared: Declared::default(), names: FxHashMap::default() };
    types::check(&mut checker, &entries);
    relations::check(&mut checker, &entries);
    components::check(&mut checker, outline, &items);
    checker.declared
}

impl Entry<'_> {
    fn place(&self, name: &Name) -> Place {
        (self.chunk, name.span.clone())
    }

    /// The full name of what the statement declares under this name.
    fn full(&self, namespace: Namespace, name: &Name) -> Symbol {
        self.site.resolve(namespace, name.text)
    }
}

impl Checker {
    /// The instances of a component mostly have the same faults, so a place keeps only its first.
    fn report(&mut self, fault: Fault<Place>) {
        let faults = &mut self.declared.faults;
        if faults.len() < FAULTS
            && !faults.iter().any(|it| it.place == fault.place && it.check == fault.check)
        {
            faults.push(fault);
        }
    }

    /// Notes a declaration, and reports it if one of the `rivals` has the name already.
    fn declare(&mut self, noun: &'static str, name: Symbol, place: Place, rivals: &[&'static str]) {
        let mut earlier = [&noun].into_iter().chain(rivals);
        if let Some((other, first)) =
            earlier.find_map(|other| Some((*other, self.names.get(&(*other, name))?)))
        {
            let message = match other == noun {
                true if *first == place => {
                    format!("the {noun} `{name}` is declared twice, as this text is read twice")
                }
                true => format!("the {noun} `{name}` is declared twice"),
                false => format!("this {noun} and another {other} are both named `{name}`"),
            };
            let fault = Fault::new(&REDEFINITION, place.clone(), message);
            self.report(fault.with_related(first.clone(), "the other declaration"));
        }
        self.names.entry((noun, name)).or_insert(place);
    }

    /// The full name of a type that a declaration uses. It reports one that does not exist.
    fn used_type(&mut self, entry: &Entry, name: &Name) -> Option<Symbol> {
        let scopes = &entry.site.environment.scopes;
        let bound = scopes.all[entry.site.scope].bound(name.text);
        let candidates =
            scopes.candidates(entry.site.scope, Namespace::Type, name.text).map(|(full, _)| full);
        let found = candidates
            .chain([bound])
            .find(|full| is_primitive(full) || self.names.contains_key(&("type", *full)));
        if found.is_none() {
            let lower = bound.to_lowercase();
            let meant =
                FOREIGN_TYPES.iter().find(|(_, others)| others.split(' ').any(|other| other == lower));
            let advice = match meant {
                Some((meant, _)) => format!("Soufflé calls it `{meant}`"),
                None => {
                    "declare it with `.type`, or use `symbol`, `number`, `unsigned` or `float`".to_owned()
                }
            };
            let origin = if bound == name.text {
                String::new()
            } else {
                format!(", which `{}` stands for", name.text)
            };
            let message = format!("there is no type `{bound}`{origin}; {advice}");
            let fault = Fault::new(&UNDECLARED_NAME, entry.place(name), message).about(bound);
            let fault = fault.with_related(
                entry.place(name),
                "rulesift gives no hints for filters on a value whose type is unknown",
            );
            self.report(Fault {
                replacement: meant.map(|(meant, _)| *meant).filter(|_| origin.is_empty()),
                ..fault
            });
        }
        found
    }
}

fn is_primitive(name: &str) -> bool {
    PRIMITIVES.iter().any(|(_, primitive)| *primitive == name)
}
