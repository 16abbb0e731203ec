//! Judges whether a filter pays in one rule. Any weaker filter is sound, so a wrong judgement costs only speed.

use crate::extensions::counters::{self, Counter};
use crate::extensions::{is_join, multiplies};
use crate::graph::{Component, Graph, LinkedRule};
use crate::normal_form::NormalRule;
use crate::sizes::{Join, Sizes};
use crate::{
    Atom, Comparison, Conjunction, Formula, Law, Limit, Literal, Predicate, Refusal, Relation, Rule, Term,
    Test, Theory,
};

/// A test that keeps this share of the instances counts as one that always holds.
const NEARLY_ALL: f64 = 0.9;

/// A join that keeps this share of the instances pays in any rule.
const MINORITY: f64 = 0.25;

/// A filter pays if it saves this share of the instances of the program's largest rule.
const LEAST_SAVING: f64 = 0.02;

/// Facts in sight are taken for a toy example unless some rule has this many instances,
pub(crate) const LEAST_INSTANCES: f64 = 100.0;
/// or the tested variable has this many values.
const LEAST_VALUES: f64 = 10.0;

/// A rule is written once for each of this many cases, and of twice as many that only list values.
const FEW_CASES: usize = 4;

/// A disjunction that has a join is written if it has this many tests in all.
const FEW_JOINS: usize = 3;

/// A limit with this many values costs less than it saves.
const FEW_LIMITS: f64 = 2.0;

/// Cases may overlap in a rule with this many atoms, if the engine copies the rule by itself.
const FEW_ATOMS: usize = 3;

pub(crate) struct Worth<'a> {
    theory: &'a Theory,
    graph: &'a Graph,
    rule: &'a Rule,
    linked: &'a LinkedRule,
    normal: &'a NormalRule,
    sizes: Option<Sizes<'a>>,
    /// The recursion that the rule's head is part of. There a test saves more than the rule's own instances.
    recursion: Option<&'a Component>,
    /// The estimate for the rule's body, if there are facts in sight.
    join: Option<Join<'a>>,
    /// The estimated instances of the program's largest rule.
    largest: f64,
}

impl<'a> Worth<'a> {
    pub fn new(
        theory: &'a Theory,
        graph: &'a Graph,
        linked: &'a LinkedRule,
        sizes: Option<Sizes<'a>>,
        largest: f64,
    ) -> Self {
        let rule = graph.original(linked);
        let component = linked.head.map(|head| &graph.components[graph.predicates[head].component]);
        let recursion = component.filter(|component| component.recursive);
        let join = sizes.map(|sizes| Join::of(&rule.body, sizes));
        Self { theory, graph, rule, linked, sizes, normal: &linked.normal, recursion, join, largest }
    }

    /// Refuses a test that filters nothing, whatever stands beside it.
    pub fn of_test(&self, test: &Test) -> Result<(), Refusal> {
        match test {
            _ if is_ground(test) && !self.is_own(test) => Err(Refusal::NoVariable(test.clone())),
            _ if self.always_holds(test) && !self.is_own(test) => Err(Refusal::AlwaysHolds(test.clone())),
            _ if !is_join(self.graph, test) || self.is_own(test) => Ok(()),
            _ if self.joins_larger(test) => Err(Refusal::JoinsLarger(test.clone())),
            _ if !self.pays_for_join(test) => Err(Refusal::JoinsInVain(test.clone())),
            _ if Limit::all_in(test).any(|limit| !self.can_afford(&limit, test)) => {
                Err(Refusal::ManyLimits(test.clone()))
            }
            _ => Ok(()),
        }
    }

    /// A join costs a lookup for each instance. It pays where a fact leads to many more, or if it is seen to
    /// remove most.
    fn pays_for_join(&self, test: &Test) -> bool {
        let share = self.join.as_ref().and_then(|join| join.share(test));
        self.recursion.is_some() || multiplies(self.rule) || share.is_some_and(|share| share <= MINORITY)
    }

    /// The estimated facts of a predicate, if the facts in sight tell.
    fn rows(&self, predicate: Predicate) -> Option<f64> {
        Some((self.sizes?.extent)(predicate)?.rows).filter(|rows| rows.is_finite())
    }

    /// Whether the test is an atom with more values than the rule's head has facts.
    fn joins_larger(&self, test: &Test) -> bool {
        let Test::Holds(Relation::Input(joined), _, arguments) = test else { return false };
        let values =
            self.sizes.and_then(|sizes| (sizes.extent)(*joined)).map(|extent| extent.distinct(arguments));
        let own = self.rule.head.as_ref().and_then(|head| self.rows(head.predicate));
        values.zip(own).is_some_and(|(values, own)| values.is_finite() && values > own)
    }

    /// A rule is matched once for each value of a limit. Any number is better than no end, and a predicate with
    /// one argument that bounds a counter is taken to have few.
    fn can_afford(&self, limit: &Limit, test: &Test) -> bool {
        let is_tested = |counter: &Counter| {
            let variables = self.normal.head_arguments()[counter.position].variables();
            test.variables()
                .iter()
                .any(|tested| variables.contains(tested) || self.defines(&variables, *tested))
        };
        let counter = counters::of(self.graph, self.linked).into_iter().find(is_tested);
        let values = self
            .sizes
            .and_then(|sizes| Some(Join::values_of(limit, sizes)?.count))
            .filter(|it| it.is_finite());
        match (counter, values) {
            (Some(Counter { is_compared: false, .. }), _) => true,
            (_, Some(values)) => values <= FEW_LIMITS,
            (counter, None) => counter.is_some() && limit.atom.predicate.arity == 1,
        }
    }

    /// Whether an equation gives one of the variables its value from the other.
    fn defines(&self, variables: &[u32], other: u32) -> bool {
        let equations =
            self.normal.own.tests().filter(|test| matches!(test, Test::Compare(Comparison::Equal, _)));
        equations
            .map(Test::variables)
            .any(|both| both.contains(&other) && variables.iter().any(|it| both.contains(it)))
    }

    fn always_holds(&self, test: &Test) -> bool {
        self.join.as_ref().is_some_and(|join| {
            let has_many_values =
                |term: &Term| (LEAST_VALUES..f64::INFINITY).contains(&join.values(term).count);
            (self.largest >= LEAST_INSTANCES || test.any(has_many_values))
                && join.share(test).is_some_and(|share| share >= NEARLY_ALL)
        })
    }

    /// Refuses a disjunction whose cases would cost more than they save.
    pub fn of_cases(&self, filter: &Formula, needs_copies: bool) -> Result<(), Refusal> {
        let cases = filter.cases();
        let lists_values = filter.tests().all(|test| fixed_term(test).is_some());
        let has_aggregate = self.has_aggregate();
        let atoms = self.rule.body.iter().filter(|literal| matches!(literal, Literal::Atom(_))).count();
        let may_overlap = is_table(filter) || (!needs_copies && atoms <= FEW_ATOMS && !has_aggregate);
        let refusal = match () {
            _ if cases.iter().any(|case| self.removes_little(case)) => Refusal::RemovesLittle,
            _ if has_both_orders(filter) => Refusal::RemovesLittle,
            _ if needs_copies && has_aggregate => Refusal::RepeatsAggregate,
            _ if needs_copies && cases.len() > if lists_values { 2 * FEW_CASES } else { FEW_CASES } => {
                Refusal::TooManyCases
            }
            _ if filter.tests().any(|test| is_join(self.graph, test))
                && filter.tests().count() > FEW_JOINS =>
            {
                Refusal::TooManyCases
            }
            _ if !cases.iter().all(|case| self.narrows_an_atom(case)) => Refusal::RepeatsJoin,
            _ if !may_overlap && overlap(self.theory, self.normal, filter) => Refusal::OverlappingCases,
            _ => return Ok(()),
        };
        Err(refusal(filter.clone()))
    }

    /// Refuses a filter that, taken as a whole, saves too little to be worth its diff.
    pub fn of_filter(&self, filter: &Formula) -> Result<(), Refusal> {
        let news = |case: &Conjunction| case.iter().filter(|test| !self.is_own(test)).cloned().collect();
        let news = Formula::new(filter.cases().iter().map(news).collect());
        match () {
            _ if news.is_top() => Ok(()),
            _ if news.cases().iter().any(|case| self.removes_little(case)) => {
                Err(Refusal::RemovesLittle(news))
            }
            _ if self.saves_little(&news) => Err(Refusal::SavesLittle(news)),
            _ => Ok(()),
        }
    }

    /// Estimates of joins can be far off, so only a rule that is no larger than one of its atoms is judged.
    fn saves_little(&self, filter: &Formula) -> bool {
        let is_judged = self.recursion.is_none() && self.largest >= LEAST_INSTANCES;
        self.join.as_ref().filter(|join| is_judged && join.is_linear()).is_some_and(|join| {
            let kept: f64 = filter.cases().iter().map(|case| join.share_of_all(case)).sum();
            join.cost() * (1.0 - kept) < LEAST_SAVING * self.largest
        })
    }

    /// Whether each test of the case excludes only the odd value, judging by its shape.
    fn removes_little(&self, case: &[Test]) -> bool {
        case.iter().all(|test| match test {
            Test::Compare(Comparison::NotEqual, _) => true,
            // A tuple or record is seldom anything else.
            Test::Shape(_, functor) => functor.name.is_empty(),
            Test::Compare(Comparison::LessOrEqual(_), [Term::Integer(bound), tested])
                if matches!(tested.unshifted(), (variable @ Term::Var(_), offset)
                    if self.starts_at(variable).is_some_and(|start| bound.saturating_sub(offset) <= start)) =>
            {
                true
            }
            _ => self.repeats_own_bound(test),
        })
    }

    /// The largest lower bound that excludes next to nothing of a variable's values: 0 for one that an atom
    /// gives, since few numbers in data are negative, and 1 for the result of an aggregate.
    fn starts_at(&self, variable: &Term) -> Option<i64> {
        let is_negative =
            self.join.as_ref().is_some_and(|join| (f64::MIN..0.0).contains(&join.values(variable).low));
        let is_compared = self.normal.own.tests().any(|test| test.any(|term| term == variable));
        let is_outside = |atom: &Atom| {
            let derived = self.graph.index.get(&atom.predicate);
            !self
                .recursion
                .zip(derived)
                .is_some_and(|(recursion, derived)| recursion.members.contains(derived))
        };
        match self.atoms_with(variable).any(is_outside) {
            true => (!is_negative && !self.subtracts_in_recursion()).then_some(0),
            false => (self.recursion.is_none() && self.has_aggregate() && !is_compared).then_some(1),
        }
    }

    fn subtracts_in_recursion(&self) -> bool {
        let mut subtracts = |term: &Term| match term {
            Term::Apply(operator, _) => matches!(operator.law, Law::Difference(_)),
            _ => matches!(term, Term::Integer(..0)),
        };
        let rules = self.recursion.iter().flat_map(|recursion| &recursion.rules);
        let mut heads = rules.flat_map(|rule| self.graph.rules[*rule].normal.head_arguments());
        heads.any(|argument| argument.any(&mut subtracts))
    }

    /// Whether the rule bounds the test's one variable by the same value already, as `N < 9` does for `N+1 < 9`.
    fn repeats_own_bound(&self, test: &Test) -> bool {
        let bounded = |test: &Test| {
            let Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), sides) = test else {
                return None;
            };
            let side = sides.iter().position(|side| !side.has_variables())?;
            let is_step = |term: &Term| matches!(term, Term::Var(_) | Term::Integer(1));
            let is_near = |term: &Term| {
                is_step(term) || (matches!(term, Term::Apply(..)) && term.children().iter().all(is_step))
            };
            let [variable] = test.variables()[..] else { return None };
            is_near(&sides[1 - side]).then(|| (variable, side, sides[side].clone()))
        };
        let Some((variable, side, bound)) = bounded(test) else { return false };
        let is_alike = |(own, own_side, own_bound): (u32, usize, Term)| {
            let is_next = matches!((&bound, &own_bound), (Term::Integer(new), Term::Integer(old)) if new.abs_diff(*old) == 1);
            (own, own_side) == (variable, side) && (own_bound == bound || is_next)
        };
        self.normal.own.cases().iter().all(|case| case.iter().filter_map(bounded).any(is_alike))
    }

    /// Whether the case has a test that the engine can apply as it looks an atom up.
    fn narrows_an_atom(&self, case: &[Test]) -> bool {
        let is_plain = |term: &Term| match term {
            Term::Var(_) => self.atoms_with(term).next().is_some(),
            Term::Apply(..) => !term.has_variables(),
            _ => true,
        };
        case.iter().any(|test| !test.any(|term| !is_plain(term)))
    }

    /// The positive atoms of the body proper that mention the variable.
    fn atoms_with(&self, variable: &Term) -> impl Iterator<Item = &'a Atom> {
        self.rule.body.iter().filter_map(move |literal| match literal {
            Literal::Atom(atom)
                if atom.arguments.iter().any(|argument| argument.any(&mut |term| term == variable)) =>
            {
                Some(atom)
            }
            _ => None,
        })
    }

    fn has_aggregate(&self) -> bool {
        let mut found = false;
        for literal in &self.rule.body {
            literal.walk(&mut |inner| found |= matches!(inner, Literal::Scope(_)));
        }
        found
    }

    /// Whether the rule's own filters imply the test, so that it is never written.
    fn is_own(&self, test: &Test) -> bool {
        self.theory.entails_given(&self.normal.own, &self.normal.defined, &test.clone().into())
    }
}

/// Whether some instance of the rule may meet two of the cases.
pub(crate) fn overlap(theory: &Theory, rule: &NormalRule, filter: &Formula) -> bool {
    let cases = filter.cases();
    let mut pairs =
        (0..cases.len()).flat_map(|first| cases[..first].iter().map(move |other| (&cases[first], other)));
    pairs.any(|(first, other)| {
        let is_met =
            |own: &Conjunction| theory.is_satisfiable(own.iter().chain(first).chain(other), &rule.defined);
        rule.own.cases().iter().any(is_met)
    })
}

/// Whether two cases add only `X < Y` and `Y < X` to what all cases share. Together they are `X != Y`.
fn has_both_orders(filter: &Formula) -> bool {
    let is_own = |test: &&Test| !filter.cases().iter().all(|case| case.contains(test));
    let orders: Vec<&[Term; 2]> = (filter.cases().iter())
        .filter_map(|case| match case.iter().filter(is_own).collect::<Vec<_>>()[..] {
            [Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), sides)] => Some(sides),
            _ => None,
        })
        .collect();
    orders.iter().any(|[left, right]| orders.iter().any(|other| (&other[0], &other[1]) == (right, left)))
}

/// Whether all cases give values to the same terms. Two of them overlap only if parameters happen to be equal.
fn is_table(filter: &Formula) -> bool {
    let fixed = |case: &Conjunction| {
        case.iter().map(fixed_term).map(|term| term.cloned()).collect::<Option<Vec<_>>>()
    };
    let first = filter.cases().first().and_then(fixed);
    first.is_some() && filter.cases().iter().all(|case| fixed(case) == first)
}

/// The `X` of `X = a`.
fn fixed_term(test: &Test) -> Option<&Term> {
    let Test::Compare(Comparison::Equal, [left, right]) = test else { return None };
    [(left, right), (right, left)].into_iter().find(|(_, value)| !value.has_variables()).map(|(term, _)| term)
}

pub(crate) fn is_ground(test: &Test) -> bool {
    !test.any(|term| matches!(term, Term::Var(_)))
}
