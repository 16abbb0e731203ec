//! A program's rules as the commands that run an engine need them: to tell which rule a cost or a conflict is due to.

use std::path::Path;
use std::sync::Arc;

use dialects::form::{self, Function, Head, Sign};
use dialects::{Edit, FileRole, NewLiteral, RuleEdit, Span, shift};
use filtering::{Atom, Predicate, Term};

use crate::model::RuleAt;
use crate::{Change, FileChange, Model};

/// The facts of one predicate are counted up to this much text.
const MAX_FACT_BYTES: usize = 1 << 16;

/// Internal to rulesift. Some text in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Excerpt {
    pub path: Arc<Path>,
    /// Of the whole file.
    pub text: Arc<str>,
    pub span: Span,
}

/// Internal to rulesift.
#[derive(Clone)]
#[non_exhaustive]
pub struct Outline {
    /// The rules of the program's own files, and then one entry for the facts of each predicate.
    pub rules: Vec<RuleOutline>,
    /// Gives each constraint and each guess the literal `not TAG(index)`.
    tags: Vec<(usize, Edit)>,
    /// The predicates that can be written out, and those that the program outputs.
    pub predicates: Vec<String>,
    pub outputs: Vec<String>,
}

/// Internal to rulesift.
#[derive(Clone)]
#[non_exhaustive]
pub struct RuleOutline {
    pub place: Excerpt,
    pub heads: Vec<AtomOutline>,
    pub reads: Vec<AtomOutline>,
    /// It adds to an answer set's cost.
    pub is_cost: bool,
    /// For the facts of a predicate that has rules too: how many are written, with two for an interval.
    pub facts: Option<u64>,
    /// It is at a recursion that nothing bounds.
    pub is_endless: bool,
    /// If it can rule out an answer set: the parts of its text without which it cannot.
    pub restriction: Vec<Span>,
}

/// Internal to rulesift.
#[derive(Clone)]
#[non_exhaustive]
pub struct AtomOutline {
    pub predicate: Predicate,
    pub label: String,
    pub span: Span,
    /// The arguments that are one integer or name, as an engine prints them.
    pub constants: Vec<Option<String>>,
    pub has_anonymous: bool,
    pub is_settled: bool,
    /// The rule derives nothing unless the atom has a match.
    pub is_required: bool,
}

impl Excerpt {
    pub fn new(path: Arc<Path>, text: Arc<str>, span: Span) -> Self {
        Self { path, text, span }
    }

    /// The fact that starts at this offset, as far as it stands on that line.
    pub fn of_fact(path: Arc<Path>, text: Arc<str>, start: usize) -> Self {
        let line = text[start..].split(['\r', '\n']).next().unwrap_or_default();
        let length = line.find(").").map_or(line.len(), |end| end + 2);
        Self::new(path, text, start..start + length)
    }

    /// On one line.
    pub fn words(&self) -> String {
        self.text[self.span.clone()].split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Outline {
    /// The predicate of the tags. The engine must be told that its atoms are external.
    pub const TAG: &str = "rulesift_rule";

    pub fn new(model: &Model) -> Self {
        let endless: Vec<usize> = model.analysis.runaways().map(|runaway| runaway.clause).collect();
        let own = model.rules().filter(|rule| model.file(rule.file).role == FileRole::Member);
        let (mut rules, mut tags) = (Vec::new(), Vec::new());
        for rule in own {
            tags.extend(tag(model, &rule, rules.len()).into_iter().map(|edit| (rules.len(), edit)));
            rules.push(RuleOutline { is_endless: endless.contains(&rule.clause), ..outline(model, &rule) });
        }
        rules.extend(model.predicates().iter().filter_map(|predicate| facts(model, *predicate)));
        let is_stored =
            |predicate: &&Predicate| !model.status(**predicate).is_some_and(|status| status.immovable);
        let predicates = model.predicates().iter().filter(is_stored).map(|it| model.label(*it)).collect();
        Self { rules, tags, predicates, outputs: crate::Runnable::new(model).outputs }
    }

    pub fn tagged(&self) -> Change {
        self.change(self.tags.iter().cloned())
    }

    /// Lifts the restrictions of all rules but those with these indices.
    pub fn restricted_by(&self, kept: &[usize]) -> Change {
        let lifted = self.rules.iter().enumerate().filter(|(index, _)| !kept.contains(index));
        let deletions = |(index, rule): (usize, &RuleOutline)| {
            rule.restriction.iter().map(|span| (index, Edit::delete(span.clone()))).collect::<Vec<_>>()
        };
        self.change(lifted.flat_map(deletions))
    }

    fn change(&self, edits: impl Iterator<Item = (usize, Edit)>) -> Change {
        let mut change = Change::default();
        for (rule, edit) in edits {
            let Excerpt { path, text, .. } = &self.rules[rule].place;
            match change.files.iter_mut().find(|file| file.path == *path) {
                Some(file) => file.edits.push(edit),
                None => change.files.push(FileChange {
                    path: path.clone(),
                    before: text.clone(),
                    edits: vec![edit],
                }),
            }
        }
        change
    }
}

fn excerpt(model: &Model, file: usize, span: Span) -> Excerpt {
    Excerpt::new(model.path(file).clone(), model.text(file).clone(), span)
}

/// A rule that derives its head gets no tag, since its head would no longer be a fact.
fn tag(model: &Model, rule: &RuleAt, index: usize) -> Vec<Edit> {
    let statements = rule.text.statements().iter().filter(|_| model.program.notation.is_grounded());
    let is_tagged = |head: &Head| matches!(head, Head::Guessed(_)) || rule.text.noun.ends_with("constraint");
    let tag = NewLiteral::Atom(Sign::Negated, Atom::new(Outline::TAG, [Term::Integer(index as i64)]));
    let edits = statements.filter(|it| is_tagged(&it.head)).map(|it| RuleEdit::Add(&it.body, tag.clone()));
    model.editor(rule).edits(&edits.collect::<Vec<_>>())
}

fn outline(model: &Model, rule: &RuleAt) -> RuleOutline {
    let (mut heads, mut reads) = (Vec::new(), Vec::new());
    for statement in rule.text.statements() {
        let derived = if let Head::Derived(atoms) = &statement.head { &atoms[..] } else { &[] };
        let guessed = statement.head.elements().iter().filter(|_| matches!(statement.head, Head::Guessed(_)));
        let own: Vec<&form::Literal> =
            derived.iter().chain(guessed.flat_map(|element| &element.literal)).collect();
        statement.walk(&mut |literal| {
            let form::Kind::Atom(sign, atom) = &literal.kind else { return };
            let is_required =
                *sign == Sign::Positive && statement.body.literals.iter().any(|it| std::ptr::eq(it, literal));
            let span = shift(&literal.range.span(), rule.placed.start);
            let list =
                if own.iter().any(|head| head.range == literal.range) { &mut heads } else { &mut reads };
            list.push(AtomOutline { is_required, ..atom_outline(model, &atom.meaning, span) });
        });
    }
    RuleOutline {
        place: excerpt(model, rule.file, rule.span()),
        heads,
        reads,
        is_cost: rule.text.is_cost(),
        facts: None,
        is_endless: false,
        restriction: restriction(model, rule),
    }
}

/// All of a constraint, or the bounds on both sides of a choice.
fn restriction(model: &Model, rule: &RuleAt) -> Vec<Span> {
    let is_bounded = |head: &Head| matches!(head, Head::Guessed(it) if !it.bounds.is_empty() && it.function != Function::Theory);
    if rule.text.noun == "constraint" {
        return vec![rule.span()];
    }
    let (span, head) = (rule.head(), &model.text(rule.file)[rule.head()]);
    let Some((open, close)) = head.find('{').zip(head.rfind('}')) else { return Vec::new() };
    // The name of an aggregate's function stands directly before its brace.
    let name =
        head[..open].trim_end().trim_end_matches(|last: char| last.is_ascii_lowercase() || last == '+');
    let start = name.strip_suffix('#').map_or(open, str::len);
    let sides = [span.start..span.start + start, span.start + close + 1..span.end];
    sides
        .into_iter()
        .filter(|side| !side.is_empty() && rule.text.statements().iter().any(|it| is_bounded(&it.head)))
        .collect()
}

fn atom_outline(model: &Model, atom: &Atom, span: Span) -> AtomOutline {
    let constant = |term: &Term| {
        matches!(term, Term::Integer(_) | Term::Constant(_)).then(|| model.program.notation.constant(term))
    };
    AtomOutline {
        predicate: atom.predicate,
        label: model.label(atom.predicate),
        span,
        constants: atom.arguments.iter().map(constant).collect(),
        has_anonymous: atom.arguments.contains(&Term::Any),
        is_settled: model.analysis.is_settled(atom.predicate),
        is_required: false,
    }
}

/// At the predicate's first fact, if that is in one of the program's own files.
fn facts(model: &Model, predicate: Predicate) -> Option<RuleOutline> {
    let first =
        model.status(predicate)?.facts?.location.filter(|it| model.file(it.file).role == FileRole::Member)?;
    let atom = Atom::new(&predicate.name, vec![Term::Any; predicate.arity as usize]);
    let heads = vec![atom_outline(model, &atom, first.span.clone())];
    let (reads, restriction) = Default::default();
    Some(RuleOutline {
        place: Excerpt::of_fact(
            model.path(first.file).clone(),
            model.text(first.file).clone(),
            first.span.start,
        ),
        heads,
        reads,
        is_cost: false,
        facts: model
            .analysis
            .filter(predicate)
            .map(|_| model.facts(&[predicate], MAX_FACT_BYTES))
            .filter(|it| !it.is_cut_short)
            .map(|it| it.atoms.len() as u64),
        is_endless: false,
        restriction,
    })
}
