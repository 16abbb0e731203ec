//! Holds the configuration against one program: its axioms, and the predicates that it names.

use dialects::{Code, Problem, Program, Span, WrittenAxiom};
use filtering::{Axiom, Comparison, Position, Predicate, Relation, Term, Test, Theory};

use crate::config::Entry;
use crate::ledger::Ledger;
use crate::project::Project;

/// What the configuration means for one program.
#[derive(Default)]
pub(crate) struct Configured {
    pub axioms: Vec<UsedAxiom>,
    /// One for each entry that does not fit the program.
    pub problems: Vec<Problem>,
}

/// An axiom in the program's own terms.
pub(crate) struct UsedAxiom {
    /// Its place in the configuration, and its text there.
    pub span: Span,
    pub text: String,
    pub head: Test,
    pub body: Vec<Test>,
}

pub(crate) fn configured(project: &Project, program: &Program, ledger: &Ledger) -> (Theory, Configured) {
    let section = &project.section;
    let lists = [&section.outputs, &section.open, &section.filters, &section.not_filters];
    // A file of facts is a program of its own in an editor, and the configuration is not about it.
    if ledger.pieces.clause_count() == 0
        || (section.axioms.is_empty() && lists.iter().all(|list| list.is_empty()))
    {
        return (Theory::new(program.integers, []), Configured::default());
    }
    let mut check = Check { program, ledger, problems: Vec::new(), is_about_one_fact: false };
    lists.into_iter().flatten().for_each(|entry| check.name(entry));

    let mut axioms = Vec::new();
    for entry in &section.axioms {
        axioms.extend(entry.axioms.iter().filter_map(|written| check.axiom(entry, written)));
    }
    let usable = axioms.iter().filter_map(|used| Axiom::new(used.head.clone(), used.body.clone()).ok());
    (Theory::new(program.integers, usable), Configured { axioms, problems: check.problems })
}

struct Check<'a> {
    program: &'a Program,
    ledger: &'a Ledger,
    problems: Vec<Problem>,
    /// The axiom at hand only compares the arguments of one atom, so no atom is pushed because of it.
    is_about_one_fact: bool,
}

/// The constants that a position takes. In a dialect without types, that is all of them.
#[derive(PartialEq)]
struct Sort {
    integers: bool,
    negative_integers: bool,
    strings: bool,
}

/// Why an axiom is not used.
enum Fault {
    Unknown(Predicate),
    Other(String),
}

impl Check<'_> {
    /// `None` if the program has no such predicate.
    fn is_derived(&self, predicate: Predicate) -> Option<bool> {
        self.ledger.census.get(predicate).map(|counts| counts.heads > 0)
    }

    fn name(&mut self, entry: &Entry) {
        if entry.may_be_for_others
            || !self.ledger.census.named(&*self.program.notation, &entry.text).is_empty()
        {
            return;
        }
        let message = format!("the program has no predicate `{}`", entry.text);
        self.problems.push(Problem::new(Code::Configuration, entry.span.clone(), message));
    }

    fn axiom(&mut self, entry: &Entry, written: &WrittenAxiom) -> Option<UsedAxiom> {
        let literals = || written.head.iter().chain(&written.body);
        self.is_about_one_fact = literals().filter(|(test, _)| matches!(test, Test::Holds(..))).count() == 1;
        let adapt =
            |(test, span): &(Test, Span)| self.literal(written, test).map_err(|fault| (fault, span.clone()));
        let (fault, span) = match literals().map(adapt).collect::<Result<Vec<Test>, _>>() {
            Ok(mut body) => {
                let never = Test::not_equal(Term::Integer(0), Term::Integer(0));
                let head = if written.head.is_some() { body.remove(0) } else { never };
                return Some(UsedAxiom { span: entry.span.clone(), text: entry.text.clone(), head, body });
            }
            Err(fault) => fault,
        };
        let reason = match fault {
            Fault::Unknown(_) if entry.may_be_for_others => return None,
            Fault::Unknown(predicate) => format!("the program has no predicate `{predicate}`"),
            Fault::Other(reason) => reason,
        };
        self.problems.push(Problem::new(
            Code::Configuration,
            span,
            format!("{reason}, so this axiom is not used"),
        ));
        None
    }

    /// What a literal means in the program's dialect.
    fn literal(&self, axiom: &WrittenAxiom, test: &Test) -> Result<Test, Fault> {
        match test {
            Test::Holds(relation @ Relation::Input(predicate), sign, arguments) => {
                self.filter(*predicate)?;
                let value = |(position, term)| self.argument(axiom, (*predicate, position), term);
                Ok(Test::Holds(
                    *relation,
                    *sign,
                    arguments.iter().enumerate().map(value).collect::<Result<_, _>>()?,
                ))
            }
            Test::Compare(comparison, sides) => self.comparison(axiom, *comparison, sides),
            _ => Ok(test.clone()),
        }
    }

    /// An axiom's conclusions are pushed into rules, so each of its predicates must be fit for that.
    fn filter(&self, predicate: Predicate) -> Result<(), Fault> {
        let label = self.program.notation.predicate(predicate);
        match self.is_derived(predicate) {
            None => Err(Fault::Unknown(predicate)),
            Some(true) if self.is_about_one_fact && self.has_facts(predicate) => Ok(()),
            Some(true) => Err(Fault::Other(format!("`{label}` is derived by rules and no input"))),
            _ if self.ledger.status(self.program, predicate).is_some_and(|status| !status.is_filter()) => {
                Err(Fault::Other(format!("`{label}` does not serve as a filter")))
            }
            Some(false) => Ok(()),
        }
    }

    fn has_facts(&self, predicate: Predicate) -> bool {
        self.ledger.status(self.program, predicate).is_some_and(|status| status.role().open)
    }

    fn comparison(&self, axiom: &WrittenAxiom, how: Comparison, sides: &[Term; 2]) -> Result<Test, Fault> {
        let positions: Vec<Position> = sides.iter().flat_map(|side| binding_positions(axiom, side)).collect();
        positions.iter().try_for_each(|(predicate, _)| self.filter(*predicate))?;
        let Some(&position) = positions.first() else {
            return Err(Fault::Other("this comparison has no variable".to_owned()));
        };
        let sort = self.sort(position);
        let (how, is_known) = match how {
            Comparison::Less(_) => (Comparison::Less(self.program.integers), sort.integers),
            Comparison::LessOrEqual(_) => (Comparison::LessOrEqual(self.program.integers), sort.integers),
            _ => (how, sort.integers || sort.strings),
        };
        if !is_known || positions.iter().any(|other| self.sort(*other) != sort) {
            return Err(Fault::Other(
                "only integers, and for `=` and `!=` strings, can be compared".to_owned(),
            ));
        }
        Ok(Test::Compare(how, [self.value(position, &sides[0])?, self.value(position, &sides[1])?]))
    }

    /// An argument of an atom.
    fn argument(&self, axiom: &WrittenAxiom, position: Position, written: &Term) -> Result<Term, Fault> {
        let mut others = binding_positions(axiom, written).filter(|(of, _)| self.is_derived(*of).is_some());
        match others.find(|other| self.sort(*other) != self.sort(position)) {
            Some(other) => {
                Err(Fault::Other(format!("{} and {} differ in type", self.show(position), self.show(other))))
            }
            None => self.value(position, written),
        }
    }

    fn value(&self, position: Position, written: &Term) -> Result<Term, Fault> {
        let notation = &self.program.notation;
        match written {
            Term::Var(_) | Term::Any => Ok(written.clone()),
            _ => notation.value_in(position.0, position.1, written).ok_or_else(|| {
                Fault::Other(format!(
                    "`{}` is no fixed value for {}",
                    notation.constant(written),
                    self.show(position)
                ))
            }),
        }
    }

    fn sort(&self, (predicate, at): Position) -> Sort {
        let takes = |sample: Term| self.program.notation.value_in(predicate, at, &sample).is_some();
        Sort {
            integers: takes(Term::Integer(0)),
            negative_integers: takes(Term::Integer(-1)),
            strings: takes(Term::constant("\"\"")),
        }
    }

    fn show(&self, (predicate, at): Position) -> String {
        format!("argument {} of `{}`", at + 1, self.program.notation.predicate(predicate))
    }
}

/// Where the positive atoms of an axiom's body have this term, if it is a variable.
fn binding_positions(axiom: &WrittenAxiom, term: &Term) -> impl Iterator<Item = Position> {
    let atoms = axiom.body.iter().filter_map(move |(test, _)| match (test, term) {
        (Test::Holds(Relation::Input(predicate), true, arguments), Term::Var(_)) => {
            Some((predicate, arguments))
        }
        _ => None,
    });
    atoms.flat_map(move |(predicate, arguments)| {
        (0..arguments.len()).filter(move |at| arguments[*at] == *term).map(move |at| (*predicate, at))
    })
}
