//! Holds the facts in sight against the axioms of the configuration.

use dialects::{Code, Printer, Problem};
use filtering::{Axiom, Comparison, Predicate, Relation, Term, Test, Theory};

use crate::Model;
use crate::diagnostic::{Diagnostic, diagnostic};
use crate::facts::WHILE_TYPING;
use crate::findings::Breach;
use crate::problems::in_file;
use crate::theory::UsedAxiom;

impl Model {
    /// The breaches among as many facts as a keystroke can afford.
    pub(crate) fn breaches(&self) -> &[Breach] {
        self.breaches.get_or_init(|| self.breaches_within(WHILE_TYPING))
    }

    pub(crate) fn breaches_within(&self, bytes: usize) -> Vec<Breach> {
        let breach = |used: &UsedAxiom| {
            let axiom = Axiom::new(used.head.clone(), used.body.clone()).ok()?;
            let read = used.body.iter().chain([&used.head]).filter_map(predicate_of);
            let facts = self.facts(&read.collect::<Vec<_>>(), bytes);
            let last = *axiom.counterexample(&self.bare_theory(), &facts.atoms)?.last()?;
            let (fact, location) = (self.show_fact(&facts.atoms[last]), facts.locations[last].clone());
            Some(Breach { axiom: used.span.clone(), text: used.text.clone(), fact, location })
        };
        self.configured
            .axioms
            .iter()
            .filter(|used| !matches!(used.head, Test::Holds(_, true, _)))
            .filter_map(breach)
            .collect()
    }

    /// What the engine's values are like, without any axiom.
    pub(crate) fn bare_theory(&self) -> Theory {
        let mut theory = Theory::new(self.program.integers, []);
        theory.names_may_be_integers = self.program.notation.names_may_be_integers();
        theory
    }

    /// For each axiom: its text, and the body of a rule that fires if the data breaks it.
    pub(crate) fn refuting_bodies(&self) -> Vec<(String, String)> {
        let notation = &*self.program.notation;
        let body = |used: &UsedAxiom| {
            let opposite = match &used.head {
                Test::Compare(Comparison::Less(order), [low, high]) => {
                    Test::at_most(*order, high.clone(), low.clone())
                }
                Test::Compare(Comparison::LessOrEqual(order), [low, high]) => {
                    Test::less(*order, high.clone(), low.clone())
                }
                head => head.complement()?,
            };
            // A constraint's head is a test without variables that never holds.
            let is_idle =
                matches!(&opposite, Test::Compare(_, sides) if !sides.iter().any(Term::has_variables));
            let tests: Vec<Test> = used.body.iter().cloned().chain((!is_idle).then_some(opposite)).collect();
            let count = tests.iter().map(|test| test.terms().len()).sum();
            let variables = (0..count).map(|number| Some(notation.variable(&format!("v{number}")))).collect();
            let literals = Printer::new(notation, &dialects::Style::default(), variables).literals(&tests);
            Some((used.text.clone(), literals.join(", ")))
        };
        self.configured.axioms.iter().filter_map(body).collect()
    }
}

impl Breach {
    /// The warning on the axiom.
    pub fn in_configuration(&self, model: &Model) -> Option<Diagnostic> {
        let place = model.show_location(&self.location, None);
        let message =
            format!("the fact `{}` on {place} breaks this axiom, so nothing is rewritten", self.fact);
        let config = model.project.config.as_ref()?;
        Some(diagnostic(
            &config.path,
            &config.text,
            &Problem::new(Code::Configuration, self.axiom.clone(), message),
            0,
        ))
    }

    /// The warning on the fact, if it lies in this file.
    pub fn in_file(&self, model: &Model, file: usize) -> Option<Diagnostic> {
        let message = format!(
            "`{}` breaks the axiom `{}` in rulesift.toml, so nothing is rewritten; a filter that relied on it may be wrong",
            self.fact, self.text
        );
        let problem = Problem::new(Code::Configuration, self.location.span.clone(), message);
        (self.location.file == file).then(|| in_file(model, file, &problem, 0))
    }
}

fn predicate_of(test: &Test) -> Option<Predicate> {
    if let Test::Holds(Relation::Input(predicate), ..) = test { Some(*predicate) } else { None }
}
