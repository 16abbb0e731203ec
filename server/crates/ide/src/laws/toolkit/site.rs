//! One rule that a law may edit.

use dialects::form::{Head, Layout, Statement};
use dialects::{Editor, FileRole, Helper, NewLiteral, RuleEdit};
use filtering::{Literal, Predicate, Term};
use rustc_hash::FxHashSet;

use super::{Part, Survey, meanings, parts};
use crate::laws::Proposal;
use crate::model::{Model, RuleAt};

/// A law leaves a longer body alone, so that its searches stay quick.
const MAX_LITERALS: usize = 24;

/// A saving below this is never worth a diff.
const MIN_SAVING: f64 = 200.0;

pub(in crate::laws) struct Site<'a> {
    pub survey: &'a Survey<'a>,
    pub model: &'a Model,
    pub rule: RuleAt<'a>,
    pub statement: &'a Statement,
    /// Of the body.
    pub parts: Vec<Part<'a>>,
}

/// What an edit costs its reader, which decides how much it must save.
#[derive(Clone, Copy)]
pub(in crate::laws) enum Stake {
    /// It stays within the rule.
    InPlace,
    /// It adds a predicate.
    Helper,
}

/// The rule's form, if its text has one meaning and the form tells all of it.
pub(in crate::laws) fn exact_statement<'a>(rule: &RuleAt<'a>) -> Option<&'a Statement> {
    let [statement] = rule.text.statements() else { return None };
    let is_written_out = statement.fixed_variables.is_empty() && rule.text.scope.is_empty();
    (is_written_out && !statement.has_unknown_terms && statement.body.literals.len() <= MAX_LITERALS)
        .then_some(statement)
}

impl<'a> Site<'a> {
    /// `None` for a directive, and for a program that is grounded in steps or by a script.
    pub fn new(survey: &'a Survey<'a>, rule: RuleAt<'a>) -> Option<Self> {
        let (model, statement) = (survey.model, exact_statement(&rule)?);
        let can_change = matches!(statement.body.layout, Layout::Separate | Layout::Opens(_))
            && !rule.text.noun.starts_with('#')
            && model.is_editable(rule.file)
            && !model.ledger.marks.concern_all();
        can_change.then(|| Self { survey, model, rule, statement, parts: parts(rule.text, &statement.body) })
    }

    /// Each attempt takes its own, since an editor remembers the variables that it has made.
    pub fn editor(&self) -> Editor<'a> {
        self.model.editor(&self.rule)
    }

    pub fn is_grounded(&self) -> bool {
        self.model.program.notation.is_grounded()
    }

    pub fn is_constraint(&self) -> bool {
        matches!(&self.statement.head, Head::Observed(elements) if elements.is_empty())
    }

    /// Whether the engine grounds the rule, and its body may be put another way without moving a comment.
    pub fn can_regroup(&self) -> bool {
        self.is_grounded() && self.parts.len() > 1 && !self.has_comments()
    }

    /// Whether the grounder may find other instances of the head possible than it does now. Ask it last.
    pub fn can_ground_otherwise(&self) -> bool {
        self.is_constraint() || !self.survey.is_grounding_observed()
    }

    /// Whether a cost reads the rule's instances, directly or through other rules.
    ///
    /// A priority is among the costs only if the grounder finds one of its elements possible. So a law that changes
    /// what is found possible could add a cost of 0 to every answer set, or take one away.
    pub fn feeds_costs(&self) -> bool {
        let mut waiting: Vec<Predicate> = self.rule.heads().map(|head| head.predicate).collect();
        let mut seen: FxHashSet<Predicate> = waiting.iter().copied().collect();
        while let Some(predicate) = waiting.pop() {
            for demand in self.model.analysis.demands_on(predicate) {
                if self.model.rule(demand.clause).text.is_cost() {
                    return true;
                }
                waiting.extend(demand.head.filter(|head| seen.insert(*head)));
            }
        }
        self.rule.text.is_cost()
    }

    /// Whether the other rule is there whenever this one is.
    pub fn runs_with(&self, other: &RuleAt) -> bool {
        let has_companions = self.model.program.files.iter().any(|file| file.role == FileRole::Companion);
        other.file == self.rule.file || !has_companions
    }

    pub fn has_comments(&self) -> bool {
        self.rule.placed.piece.comments.iter().any(|comment| self.rule.text.span.contains(&comment.start))
    }

    /// Whether the part reads an atom that facts alone do not decide.
    pub fn is_guessed(&self, part: &Part) -> bool {
        reads(part, |predicate| !self.survey.is_settled(predicate))
    }

    /// Whether the part reads a predicate that depends on the rule's head.
    pub fn is_recursive(&self, part: &Part) -> bool {
        reads(part, |read| {
            self.rule.heads().any(|head| self.model.analysis.are_recursive(head.predicate, read))
        })
    }

    /// The variables of the head and of the parts that are not among these.
    pub fn variables_outside(&self, inside: &[&Part]) -> Vec<u32> {
        let others = self.others(inside).flat_map(|part| part.variables.iter().copied());
        self.statement.head.variables().into_iter().chain(others).collect()
    }

    pub fn others(&self, these: &[&Part]) -> impl Iterator<Item = &Part<'a>> {
        self.parts.iter().filter(move |part| these.iter().all(|own| own.index != part.index))
    }

    pub fn name(&self, variable: u32) -> &'static str {
        self.rule.text.variables.get(variable as usize).copied().flatten().map_or("_", |name| name.as_str())
    }

    /// The predicate's name, as the start of a helper's.
    pub fn word(&self, predicate: Predicate) -> &'static str {
        self.model.program.notation.word(predicate.name.as_str())
    }

    pub fn helper(&self, editor: &Editor, stem: &str, variables: &[u32], purpose: &str) -> Option<Helper> {
        editor.helper(&self.model.program, stem, variables, purpose).ok()
    }

    /// What an estimate reads of these parts, and of further plain literals.
    pub fn body<'p>(
        &self,
        parts: impl IntoIterator<Item = &'p Part<'p>>,
        further: &[NewLiteral],
    ) -> Vec<Literal> {
        let meaning =
            |part: &Part| part.plain.as_ref().map_or_else(|| part.literal.meaning(), |it| meanings([it]));
        self.survey
            .with_tests(&parts.into_iter().flat_map(meaning).chain(meanings(further)).collect::<Vec<_>>())
    }

    pub fn cost(&self, body: &[Literal]) -> f64 {
        self.survey.cost(&self.model.analysis.estimator(), body)
    }

    /// What this many ground rules cost.
    pub fn rules(&self, count: f64) -> f64 {
        count * super::survey::GROUND_RULE
    }

    /// How many different values these variables take together in the body's instances.
    pub fn distinct(&self, body: &[Literal], variables: impl IntoIterator<Item = u32>) -> f64 {
        let mut terms: Vec<Term> = variables.into_iter().map(Term::Var).collect();
        terms.sort();
        terms.dedup();
        self.model.analysis.estimator().distinct(body, &terms)
    }

    /// Whether the saving would show in the cost of the whole program.
    pub fn is_worth(&self, saving: f64, stake: Stake) -> bool {
        let share = match stake {
            Stake::InPlace => 0.005,
            // The helper would bring a line for each predicate that the program prints.
            Stake::Helper if self.model.program.shows_everything => 0.4,
            Stake::Helper => 0.08,
        };
        saving >= MIN_SAVING && saving >= share * self.survey.total()
    }

    /// A proposal that pays.
    pub fn propose(
        &self,
        editor: &Editor,
        edits: &[RuleEdit],
        waste: String,
        title: impl Into<String>,
    ) -> Proposal {
        let stands_alone = edits.iter().any(|edit| matches!(edit, RuleEdit::Declare(_) | RuleEdit::Delete));
        Proposal { waste, title: title.into(), edits: editor.edits(edits), pays: true, stands_alone }
    }
}

fn reads(part: &Part, wanted: impl Fn(Predicate) -> bool) -> bool {
    let mut found = false;
    part.literal.walk(&mut |literal| found |= literal.atoms().any(|atom| wanted(atom.meaning.predicate)));
    found
}
