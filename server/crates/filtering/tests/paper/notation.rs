//! The paper's notation for rules, as far as its examples need it.
//!
//! A line is a rule. `, ` separates literals and ` ; ` the cases of a formula. A term is a variable in upper case,
//! a constant, an integer or `N+1`, and has no spaces.

use rulesift_filtering::*;

/// The names of one rule's variables, by number.
#[derive(Default)]
pub struct Variables(Vec<String>);

impl Variables {
    pub fn rule(&mut self, line: &str) -> Rule {
        let (head, body) = split_rule(line);
        let head = (!head.is_empty()).then(|| self.atom(head));
        Rule { head, body: body.into_iter().map(|literal| self.literal(literal)).collect() }
    }

    pub fn formula(&mut self, text: &str) -> Formula {
        let mut case = |case: &str| case.split(", ").map(|test| self.test(test)).collect();
        match text {
            "⊤" => Formula::top(),
            "⊥" => Formula::bottom(),
            _ => Formula::new(text.split(" ; ").map(&mut case).collect()),
        }
    }

    pub fn atom(&mut self, text: &str) -> Atom {
        let (name, arguments) = text.trim_end_matches(')').split_once('(').unwrap();
        Atom::new(name, arguments.split(',').map(|argument| self.term(argument)))
    }

    /// A comparison, or an atom of an input predicate.
    pub fn test(&mut self, text: &str) -> Test {
        let (atom, is_positive) = match self.literal(text) {
            Literal::Test(test) => return test,
            Literal::Atom(atom) => (atom, true),
            Literal::Not(atom) => (atom, false),
            other => panic!("{other:?} is no test"),
        };
        Test::Holds(Relation::Input(atom.predicate), is_positive, atom.arguments)
    }

    fn literal(&mut self, text: &str) -> Literal {
        match text.split(' ').collect::<Vec<_>>()[..] {
            [atom] => Literal::Atom(self.atom(atom)),
            ["not", atom] => Literal::Not(self.atom(atom)),
            [left, "=", right] => Test::equal(self.term(left), self.term(right)).into(),
            [left, "<=", right] => Test::at_most(Order::Discrete, self.term(left), self.term(right)).into(),
            _ => panic!("{text} is no literal"),
        }
    }

    fn term(&mut self, text: &str) -> Term {
        if let Some((base, offset)) = text.split_once('+') {
            return self.term(base).shifted(offset.parse().unwrap());
        }
        if !text.starts_with(char::is_uppercase) {
            return text.parse().map_or_else(|_| Term::constant(text), Term::Integer);
        }
        let number = self.0.iter().position(|name| name == text).unwrap_or_else(|| {
            self.0.push(text.to_owned());
            self.0.len() - 1
        });
        Term::Var(number as u32)
    }

    pub fn show(&self, formula: &Formula) -> String {
        let case =
            |case: &Conjunction| Vec::from_iter(case.iter().map(|test| self.show_test(test))).join(", ");
        Vec::from_iter(formula.cases().iter().map(case)).join(" ; ")
    }

    fn show_test(&self, test: &Test) -> String {
        let terms: Vec<String> = test.terms().iter().map(|term| self.show_term(term)).collect();
        match test {
            Test::Compare(Comparison::Equal, _) => terms.join(" = "),
            Test::Compare(Comparison::LessOrEqual(_), _) => terms.join(" <= "),
            Test::Holds(Relation::Input(input), is_positive, _) => {
                format!("{}{}({})", if *is_positive { "" } else { "not " }, input.name, terms.join(","))
            }
            _ => format!("{test:?}"),
        }
    }

    fn show_term(&self, term: &Term) -> String {
        match term.unshifted() {
            (Term::Var(number), 0) => self.0[*number as usize].clone(),
            (Term::Constant(name), 0) => name.to_string(),
            (Term::Integer(value), 0) => value.to_string(),
            (_, 0) => format!("{term:?}"),
            (base, offset) => format!("{}{offset:+}", self.show_term(base)),
        }
    }
}

/// The head and the body's literals.
pub fn split_rule(line: &str) -> (&str, Vec<&str>) {
    let (head, body) = line.trim_end_matches('.').split_once(":- ").unwrap();
    (head.trim(), body.split(", ").collect())
}

pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}
