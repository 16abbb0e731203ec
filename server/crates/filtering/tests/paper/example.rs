//! Analyses a program in the paper's notation, whose output is `out`.

use rulesift_filtering::*;

use crate::notation::{Variables, lines, split_rule};

pub struct Example {
    pub analysis: Analysis,
    theory: Theory,
    rules: Vec<(String, Variables, Rule)>,
}

impl Example {
    pub fn new(algorithm: Algorithm, text: &str) -> Self {
        Self::with_axioms(algorithm, "", text)
    }

    pub fn with_axioms(algorithm: Algorithm, axioms: &str, text: &str) -> Self {
        let rule = |line: &str| {
            let mut variables = Variables::default();
            let rule = variables.rule(line);
            (line.to_owned(), variables, rule)
        };
        let rules: Vec<_> = lines(text).map(rule).collect();
        let program = Program {
            clauses: rules.iter().map(|(_, _, rule)| Clause::new(vec![rule.clone()], Editable)).collect(),
            roles: [(Predicate::new("out", 1), Role { observed: true, ..Role::default() })]
                .into_iter()
                .collect(),
            theory: Theory::new(Order::Discrete, lines(axioms).map(axiom)),
        };
        let options = Options { algorithm, ..Options::default() };
        let analysis = Analyzer::default().analyze(&program, &options, &|| false).unwrap();
        Self { analysis, theory: program.theory, rules }
    }

    /// Asserts that `flt` of the atom's predicate is equivalent to the formula.
    #[track_caller]
    pub fn has_filter(&self, atom: &str, formula: &str) -> &Self {
        let mut variables = Variables::default();
        let actual = self.analysis.filter(variables.atom(atom).predicate).unwrap().formula;
        let expected = variables.formula(formula);
        let is_equivalent = self.theory.entails(actual, &expected) && self.theory.entails(&expected, actual);
        assert!(is_equivalent, "the filter of {atom} is `{}`", variables.show(actual));
        self
    }

    /// Asserts that the admissible rewriting is this program.
    #[track_caller]
    pub fn becomes(&self, expected: &str) -> &Self {
        let mut rules: Vec<String> = self.rules.iter().map(|(line, ..)| line.clone()).collect();
        for Rewriting { clause, add, remove } in self.analysis.rewritings(false) {
            let (line, variables, _) = &self.rules[clause];
            let (head, body) = split_rule(line);
            let kept =
                (0..body.len()).filter(|index| !remove.contains(index)).map(|index| body[index].to_owned());
            let added = match add.cases() {
                _ if add.is_top() => None,
                [_] => Some(variables.show(&add)),
                _ => Some(format!("({})", variables.show(&add))),
            };
            rules[clause] = format!("{head} :- {}.", Vec::from_iter(kept.chain(added)).join(", "));
        }
        assert_eq!(rules, Vec::from_iter(lines(expected)));
        self
    }

    /// The arguments that projection pushing drops, each as its predicate and its position from 1.
    pub fn unread(&self) -> Vec<String> {
        let mentions = |clause: usize, variable: u32| {
            let mut count = 0;
            let mut visit = |term: &Term| count += usize::from(*term == Term::Var(variable));
            self.rules[clause].2.walk_terms(&mut |term| term.walk(&mut visit));
            Some(count)
        };
        let unread = self.analysis.unread_positions(&mentions, &|_| false);
        let mut unread =
            Vec::from_iter(unread.iter().map(|(of, index)| format!("{}[{}]", of.name, index + 1)));
        unread.sort();
        unread
    }
}

fn axiom(line: &str) -> Axiom {
    let ((head, body), mut variables) = (split_rule(line), Variables::default());
    Axiom::new(variables.test(head), body.into_iter().map(|test| variables.test(test)).collect()).unwrap()
}
