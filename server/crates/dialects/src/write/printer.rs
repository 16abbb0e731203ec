//! Prints filters in a dialect's syntax and a user's manner.

use std::sync::Arc;

use filtering::{Atom, Comparison, Formula, Order, Predicate, Relation, Symbol, Term, Test};
use rustc_hash::FxHashSet;

use super::NewLiteral;
use super::patterns::{factor, without_fields, without_limits};
use crate::form::Sign;
use crate::{Notation, RuleText};

/// The habits of a program or a rule.
#[derive(Clone, Debug, Default)]
pub struct Style {
    /// `p(X, Y)`, not `p(X,Y)`.
    pub spaced_arguments: bool,
    /// `X=a`, not `X = a`.
    pub tight_comparisons: bool,
    /// `N + 1`, not `N+1`.
    pub spaced_operators: bool,
    /// The `n` for which the program says `< n` or `> n`. Filters hold those as `<=` and `>=`.
    pub strict_upper_bounds: Arc<FxHashSet<i64>>,
    pub strict_lower_bounds: Arc<FxHashSet<i64>>,
}

pub struct Printer<'a> {
    notation: &'a dyn Notation,
    style: &'a Style,
    /// A variable without a name is printed as `_`.
    variables: Vec<Option<String>>,
    spellings: Vec<(Term, &'a str)>,
    scope: Symbol,
    /// The text of the rule's piece.
    source: &'a str,
    /// The inputs whose positive atoms are written after `not not`.
    doubly_negated: &'a [Predicate],
}

impl<'a> Printer<'a> {
    pub fn new(notation: &'a dyn Notation, style: &'a Style, variables: Vec<Option<String>>) -> Self {
        Self {
            notation,
            style,
            variables,
            spellings: Vec::new(),
            scope: Symbol::default(),
            source: "",
            doubly_negated: &[],
        }
    }

    /// Prints in the rule's own variables. `text` is that of the rule's piece.
    pub fn for_rule(notation: &'a dyn Notation, style: &'a Style, rule: &RuleText, text: &'a str) -> Self {
        let variables = rule.variables.iter().map(|name| name.map(|name| name.to_string())).collect();
        let spellings = rule.spellings.iter().map(|(term, span)| (term.clone(), &text[span.clone()]));
        // A spelling is repeated only if it is plainly one line without a comment.
        let is_plain = |text: &str| !text.contains(['\n', '\r', '%']) && !text.contains("/*");
        Self {
            notation,
            style,
            variables,
            spellings: spellings.filter(|(_, text)| is_plain(text)).collect(),
            scope: rule.scope,
            source: text,
            doubly_negated: &[],
        }
    }

    pub(super) fn doubly_negating(self, doubly_negated: &'a [Predicate]) -> Self {
        Self { doubly_negated, ..self }
    }

    /// It is several literals if it tests places inside a term.
    pub(super) fn new_literal(&self, literal: &NewLiteral) -> Vec<String> {
        match literal {
            NewLiteral::Atom(sign, atom) => vec![self.signed(*sign, atom.predicate, &atom.arguments)],
            NewLiteral::Test(test) => self.literals(std::slice::from_ref(test)),
            NewLiteral::Copy(range, _) => vec![self.source[range.span()].to_owned()],
            NewLiteral::Interval([value, low, high]) => {
                vec![self.relate(&self.term(value), "=", &format!("{}..{}", self.term(low), self.term(high)))]
            }
            NewLiteral::Aggregate(function, elements, test) => {
                let elements = elements.iter().map(|it| self.element(self.terms(&it.tuple), &it.condition));
                let aggregate = self.notation.aggregate(*function, &elements.collect::<Vec<_>>());
                // The aggregate is printed as a variable with that name would be.
                let mut printer =
                    Printer { variables: self.variables.clone(), spellings: self.spellings.clone(), ..*self };
                printer.variables.push(Some(aggregate));
                let value = Term::Var(self.variables.len() as u32);
                let style = Style {
                    tight_comparisons: false,
                    strict_lower_bounds: Arc::default(),
                    strict_upper_bounds: Arc::default(),
                    ..self.style.clone()
                };
                printer.style = &style;
                vec![
                    printer.test(
                        &test.map(|term| if *term == Term::Any { value.clone() } else { term.clone() }),
                    ),
                ]
            }
        }
    }

    pub(super) fn new_literals(&self, literals: &[NewLiteral]) -> String {
        literals.iter().flat_map(|literal| self.new_literal(literal)).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn element(&self, tuple: Vec<String>, condition: &[NewLiteral]) -> String {
        let tuple = tuple.join(self.comma());
        if condition.is_empty() { tuple } else { format!("{tuple} : {}", self.new_literals(condition)) }
    }

    /// The same printer, which also knows these further variables.
    pub(super) fn with_variables(mut self, further: &[String]) -> Self {
        self.variables.extend(further.iter().cloned().map(Some));
        self
    }

    pub(super) fn atom(&self, atom: &Atom) -> String {
        self.signed(Sign::Positive, atom.predicate, &atom.arguments)
    }

    fn signed(&self, sign: Sign, predicate: Predicate, arguments: &[Term]) -> String {
        let local = Predicate { name: local_name(&self.scope, &predicate.name).into(), ..predicate };
        let holds = sign == Sign::Positive;
        let literal =
            self.notation.holds(Relation::Input(local), holds, &self.terms(arguments), self.comma());
        if sign == Sign::DoublyNegated { format!("{}{literal}", self.notation.negation()) } else { literal }
    }

    pub fn comma(&self) -> &'static str {
        if self.style.spaced_arguments { ", " } else { "," }
    }

    /// A whole formula for people to read: one line for each case that the dialect cannot join.
    pub fn cases(&self, formula: &Formula) -> Vec<String> {
        self.alternatives(formula).iter().map(|literals| literals.join(", ")).collect()
    }

    /// The literals that say the formula: one list for each case that the dialect cannot join with the others.
    pub(super) fn alternatives(&self, formula: &Formula) -> Vec<Vec<String>> {
        let (shared, disjunctions) = factor(formula);
        let (mut cases, mut joined) = (vec![shared], Vec::new());
        for disjunction in &disjunctions {
            match self.notation.disjunction(self, disjunction.cases()) {
                Some(literal) => joined.push(literal),
                None => {
                    let extended = |case: &Vec<Test>| {
                        disjunction.cases().iter().map(|own| [&case[..], own].concat()).collect::<Vec<_>>()
                    };
                    cases = cases.iter().flat_map(extended).collect();
                }
            }
        }
        let cases = if joined.is_empty() { formula.cases() } else { &cases };
        cases.iter().map(|case| [self.literals(case), joined.clone()].concat()).collect()
    }

    /// A conjunction as body literals. Places inside a term become a pattern: `C = (A,_), A <= 2`.
    pub fn literals(&self, tests: &[Test]) -> Vec<String> {
        let tests = &in_reading_order(tests);
        let mut variables = self.variables.clone();
        let mut fresh = |stem: &str| {
            let word = stem.rsplit(['.', ':', '/', '#']).next().unwrap_or_default();
            let initial =
                word.chars().find(char::is_ascii_alphabetic).map(|first| first.to_ascii_lowercase());
            let letters = initial.into_iter().chain('a'..='h').map(String::from);
            let stems = letters.chain((1..).map(|number| format!("v{number}")));
            let mut names = stems.map(|stem| Some(self.notation.variable(&stem)));
            let name = names.find(|name| !variables.contains(name)).flatten();
            variables.push(name);
            variables.len() as u32 - 1
        };
        let tests = without_fields(tests, &mut || fresh("")).unwrap_or_else(|| tests.to_vec());
        let tests = without_limits(&tests, &mut fresh);
        if variables.len() == self.variables.len() {
            return tests.iter().map(|test| self.test(test)).collect();
        }
        let printer = Printer { variables, spellings: self.spellings.clone(), ..*self };
        // An atom that gives a new variable its value must bind it.
        let binding = Printer {
            variables: printer.variables.clone(),
            spellings: self.spellings.clone(),
            doubly_negated: &[],
            ..*self
        };
        let is_new =
            |term: &Term| matches!(term, Term::Var(variable) if *variable as usize >= self.variables.len());
        let binds = |test: &Test| matches!(test, Test::Holds(_, true, terms) if terms.iter().any(is_new));
        tests.iter().map(|test| if binds(test) { &binding } else { &printer }.test(test)).collect()
    }

    fn test(&self, test: &Test) -> String {
        match test {
            Test::Compare(comparison, [left, right]) => self.comparison(*comparison, left, right),
            Test::Holds(Relation::Input(input), holds, terms) => {
                let positive =
                    if self.doubly_negated.contains(input) { Sign::DoublyNegated } else { Sign::Positive };
                self.signed(if *holds { positive } else { Sign::Negated }, *input, terms)
            }
            Test::Holds(builtin, holds, terms) => {
                self.notation.holds(*builtin, *holds, &self.terms(terms), self.comma())
            }
            Test::Shape(..) => self.literals(std::slice::from_ref(test)).join(", "),
        }
    }

    fn comparison(&self, comparison: Comparison, left: &Term, right: &Term) -> String {
        let strictly =
            |bound: Option<i64>, bounds: &FxHashSet<i64>| bound.filter(|bound| bounds.contains(bound));
        if comparison == Comparison::LessOrEqual(Order::Discrete) {
            let less = Comparison::Less(Order::Discrete);
            let like = |side: &Term, bound: i64| match side {
                Term::Function(name, _) => Term::Function(*name, [Term::Integer(bound)].into()),
                _ => Term::Integer(bound),
            };
            if let Term::Integer(bound) = without_tuple(right)
                && let Some(bound) = strictly(bound.checked_add(1), &self.style.strict_upper_bounds)
            {
                return self.comparison(less, left, &like(right, bound));
            }
            if let Term::Integer(bound) = without_tuple(left)
                && let Some(bound) = strictly(bound.checked_sub(1), &self.style.strict_lower_bounds)
                && right.has_variables()
            {
                return self.comparison(less, &like(left, bound), right);
            }
        }
        let (sign, mirrored) = match comparison {
            Comparison::Equal => ("=", "="),
            Comparison::NotEqual => ("!=", "!="),
            Comparison::Less(_) => ("<", ">"),
            Comparison::LessOrEqual(_) => ("<=", ">="),
        };
        match right.has_variables() && !left.has_variables() {
            true => self.relate(&self.term(right), mirrored, &self.term(left)),
            false => self.relate(&self.term(left), sign, &self.term(right)),
        }
    }

    pub fn relate(&self, left: &str, sign: &str, right: &str) -> String {
        // Without a space, a sign could run into what follows it: `X<-1`, `?x<<a>`.
        let is_tight =
            self.style.tight_comparisons && right.starts_with(|first: char| !"-<:".contains(first));
        if is_tight { format!("{left}{sign}{right}") } else { format!("{left} {sign} {right}") }
    }

    pub fn terms(&self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&self, term: &Term) -> String {
        if let Some((_, spelling)) = self.spellings.iter().find(|(spelled, _)| spelled == term) {
            return (*spelling).to_owned();
        }
        match term {
            Term::Var(variable) => {
                self.variables.get(*variable as usize).cloned().flatten().unwrap_or("_".into())
            }
            Term::Any | Term::Field(..) => "_".to_owned(),
            Term::Function(name, fields) => {
                self.notation.constructor(local_name(&self.scope, name), &self.terms(fields), self.comma())
            }
            Term::Apply(operator, operands) => match (self.notation.sign(*operator), &operands[..]) {
                (Some(sign), [left, right]) => {
                    let is_spaced = self.style.spaced_operators || sign.contains(char::is_alphabetic);
                    let space = if is_spaced { " " } else { "" };
                    format!("{}{space}{sign}{space}{}", self.operand(left), self.operand(right))
                }
                (Some(sign), [operand]) if sign.contains(char::is_alphabetic) => {
                    format!("{sign} {}", self.operand(operand))
                }
                (Some(sign), [operand]) => format!("{sign}{}", self.operand(operand)),
                _ => self.notation.call(*operator, &self.terms(operands), self.comma()),
            },
            _ => self.notation.constant(term),
        }
    }

    fn operand(&self, term: &Term) -> String {
        let text = self.term(term);
        let is_operation =
            matches!(term, Term::Apply(operator, _) if self.notation.sign(*operator).is_some());
        let is_spelled =
            self.spellings.iter().any(|(spelled, _)| spelled == term) && term.children().is_empty();
        if is_operation || is_spelled || text.starts_with('-') { format!("({text})") } else { text }
    }
}

/// A name without the instances that it has in common with `scope`.
pub fn local_name<'a>(scope: &str, name: &'a str) -> &'a str {
    scope.rmatch_indices('.').find_map(|(dot, _)| name.strip_prefix(&scope[..=dot])).unwrap_or(name)
}

/// What a tuple of one holds, or else the term itself.
fn without_tuple(term: &Term) -> &Term {
    match term {
        Term::Function(name, fields) if name.is_empty() && fields.len() == 1 => &fields[0],
        _ => term,
    }
}

/// Puts the bounds of one term side by side, the lower one first.
fn in_reading_order(tests: &[Test]) -> Vec<Test> {
    let bounded = |test: &Test| match test {
        Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), [low, high]) => {
            let (term, is_upper) = if low.has_variables() { (low, true) } else { (high, false) };
            Some((without_tuple(term).clone(), is_upper))
        }
        _ => None,
    };
    let mut tests = tests.to_vec();
    for bounds in tests.chunk_by_mut(|left, right| bounded(left).is_some() && bounded(right).is_some()) {
        bounds.sort_by_cached_key(bounded);
    }
    tests
}
