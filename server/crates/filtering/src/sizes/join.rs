//! Estimates the instances of one body, and the share of them that a test keeps.

use smallvec::SmallVec;

use super::column::product;
use super::{Column, Sizes, TYPICAL_VALUES};
use crate::{Comparison, Law, Limit, Literal, Order, Relation, Term, Test};

/// The share of instances that a test is taken to keep if nothing tells.
const USUAL_SHARE: f64 = 0.5;

/// Of a body with more literals than this, and of a wider disjunction, nothing is estimated.
const MAX_LITERALS: usize = 64;

#[derive(Clone)]
pub(crate) struct Join<'a> {
    sizes: Sizes<'a>,
    /// By number. `None` for a variable that nothing has bound so far.
    variables: SmallVec<[Option<Column>; 8]>,
    /// The pairs of variables of which a test says that the first is the smaller.
    ordered: SmallVec<[[u32; 2]; 2]>,
    instances: f64,
    /// The instances of the aggregates' elements and of the conditions.
    nested: f64,
    /// The facts of its largest atom's predicate.
    most_rows: f64,
}

impl<'a> Join<'a> {
    pub fn of(body: &[Literal], sizes: Sizes<'a>) -> Self {
        let (variables, ordered) = Default::default();
        let mut join = Self { sizes, variables, ordered, instances: 1.0, nested: 0.0, most_rows: 0.0 };
        join.conjunction(body);
        join
    }

    /// It is infinite if something that the body reads has an unknown size.
    pub fn instances(&self) -> f64 {
        let has_unknown = self.variables.iter().flatten().any(|column| !column.is_known());
        if has_unknown { product(self.instances, f64::INFINITY) } else { self.instances }
    }

    /// The instances, with those of all that is nested in them.
    pub fn cost(&self) -> f64 {
        self.instances() + self.nested
    }

    /// Whether its size is known, and about that of one of its atoms at most.
    pub fn is_linear(&self) -> bool {
        self.cost().is_finite() && self.cost() <= 2.0 * self.most_rows
    }

    fn conjunction(&mut self, literals: &[Literal]) {
        if literals.len() > MAX_LITERALS {
            return self.instances = f64::INFINITY;
        }
        let mut tests = SmallVec::<[&Test; 4]>::new();
        for literal in literals {
            match literal {
                Literal::Atom(atom) => self.atom(atom),
                Literal::Test(test) => tests.push(test),
                _ => {}
            }
        }
        for test in &tests {
            if let Test::Compare(Comparison::Less(_), [Term::Var(low), Term::Var(high)]) = test {
                self.ordered.push([*low, *high]);
            }
        }
        for literal in literals {
            if let Literal::Either(cases) = literal {
                self.disjunction(cases);
            }
        }
        while let Some(next) = (0..tests.len()).min_by_key(|at| self.delay(tests[*at])) {
            self.test(tests.remove(next));
        }
        if self.sizes.guesses {
            self.guess_ranges();
        }
        for literal in literals {
            if let Literal::Scope(inner) = literal {
                let instances = if self.sizes.guesses { self.groups(inner) } else { self.instances };
                let mut scope = Self { instances, nested: 0.0, ..self.clone() };
                scope.conjunction(inner);
                self.nested += scope.cost();
            }
        }
    }

    /// How often an aggregate is grounded: once for each value of the variables that it shares with the body.
    fn groups(&self, inner: &[Literal]) -> f64 {
        let mut shared = Vec::new();
        inner.iter().for_each(|literal| literal.walk_terms(&mut |term| shared.extend(term.variables())));
        shared.sort_unstable();
        shared.dedup();
        let counts = shared.into_iter().filter_map(|variable| Some(self.variable(variable)?.count));
        counts.fold(1.0, product).min(self.instances)
    }

    /// A test waits for those that give its variables their values: equations first, then the ends of intervals.
    fn delay(&self, test: &Test) -> u8 {
        let is_open = |side: &&Term| side.variables().into_iter().any(|it| self.is_ranging(&Term::Var(it)));
        match (test.terms().iter().filter(is_open).count(), test) {
            (0, _) => 0,
            (1, Test::Compare(Comparison::Equal, _)) => 1,
            (1, Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), sides)) => {
                2 + u8::from(sides.iter().all(Term::has_variables))
            }
            _ => 3 + self.unbound_sides(test) as u8,
        }
    }

    /// An interval with an unknown end leaves two variables unknown: its own, and the one that is equated with it.
    fn guess_ranges(&mut self) {
        let unknown = self.variables.iter_mut().flatten().filter(|column| !column.is_known());
        let count = unknown.map(|column| *column = column.or_typical()).count();
        self.instances = product(self.instances, TYPICAL_VALUES.powi(count.div_ceil(2) as i32));
    }

    fn disjunction(&mut self, cases: &[Vec<Literal>]) {
        if cases.len() > MAX_LITERALS {
            return self.instances = f64::INFINITY;
        }
        let case = |literals: &Vec<Literal>| {
            let mut case = Self { nested: 0.0, ..self.clone() };
            case.conjunction(literals);
            case
        };
        let union = cases.iter().map(case).reduce(|mut union, case| {
            union.variables.truncate(case.variables.len());
            for (known, other) in union.variables.iter_mut().zip(case.variables) {
                *known = known
                    .zip(other)
                    .map(|(known, other)| if known == other { known } else { known.join(other) });
            }
            Self { instances: union.instances + case.instances, nested: union.nested + case.nested, ..union }
        });
        if let Some(union) = union {
            *self = Self { nested: self.nested + union.nested, ..union };
        }
    }

    fn atom(&mut self, atom: &crate::Atom) {
        let extent = (self.sizes.extent)(atom.predicate);
        let column = |at: usize| extent.as_ref().map_or(Column::UNKNOWN, |extent| extent.columns[at]);
        let named = || atom.arguments.iter().enumerate().filter(|(_, argument)| **argument != Term::Any);
        let rows = extent.as_ref().map_or(f64::INFINITY, |extent| extent.rows);
        self.most_rows = self.most_rows.max(rows);
        let mut matches = extent.as_ref().map_or(rows, |extent| extent.distinct(&atom.arguments));
        for (at, argument) in named() {
            let choices = self.bind(argument, column(at));
            matches = if matches.is_finite() { matches / choices.max(1.0) } else { matches };
        }
        self.instances = product(self.instances, matches);
    }

    /// Matches a term against a column, and gives the number of values of which the match picks one.
    fn bind(&mut self, term: &Term, column: Column) -> f64 {
        match term.unshifted() {
            (Term::Any, _) => 1.0,
            (Term::Var(variable), offset) => {
                let column =
                    if offset == 0 { column } else { column.plus(Column::single(&Term::Integer(-offset))) };
                let known = self.variable(*variable);
                self.set(*variable, known.map_or(column, |known| known.meet(column)));
                known.map_or(1.0, |known| known.count.max(column.count))
            }
            (Term::Function(_, fields), _) if term.has_variables() => {
                let field = Column::of_size(column.count.powf(1.0 / fields.len() as f64));
                fields.iter().map(|each| self.bind(each, field)).product()
            }
            _ => column.count,
        }
    }

    fn test(&mut self, test: &Test) {
        let Test::Compare(comparison, [left, right]) = test else {
            return self.instances *= self.share(test).unwrap_or(USUAL_SHARE);
        };
        let is_test =
            self.unbound_sides(test) == 0 && [left, right].iter().all(|side| !self.is_ranging(side));
        if is_test {
            self.instances = product(self.instances, self.share(test).unwrap_or(USUAL_SHARE));
        }
        let (low, high) = (self.values(left), self.values(right));
        let gap = f64::from(matches!(comparison, Comparison::Less(Order::Discrete)));
        match comparison {
            Comparison::NotEqual => {}
            Comparison::Equal => drop((self.bind(left, high), self.bind(right, low))),
            Comparison::Less(_) | Comparison::LessOrEqual(_) => {
                self.limit(left, Column::integers(f64::NEG_INFINITY, high.high - gap));
                self.limit(right, Column::integers(low.low + gap, f64::INFINITY));
            }
        }
    }

    /// A variable that only comparisons bind takes each value between its bounds, once it has both.
    fn limit(&mut self, term: &Term, bound: Column) {
        let was_ranging = self.is_ranging(term);
        self.bind(term, bound);
        if was_ranging && !self.is_ranging(term) {
            self.instances = product(self.instances, self.values(term).count);
        }
    }

    fn is_ranging(&self, term: &Term) -> bool {
        matches!(term, Term::Var(_)) && !self.values(term).is_known()
    }

    fn unbound_sides(&self, test: &Test) -> usize {
        let mut is_unbound =
            |term: &Term| matches!(term, Term::Var(variable) if self.variable(*variable).is_none());
        test.terms().iter().filter(|side| side.any(&mut is_unbound)).count()
    }

    fn variable(&self, variable: u32) -> Option<Column> {
        self.variables.get(variable as usize).copied().flatten()
    }

    fn set(&mut self, variable: u32, column: Column) {
        self.variables.resize(self.variables.len().max(variable as usize + 1), None);
        self.variables[variable as usize] = Some(column);
    }

    /// The values that a term takes.
    pub fn values(&self, term: &Term) -> Column {
        let combinations =
            |terms: &[Term]| terms.iter().map(|term| self.values(term).count).fold(1.0, product);
        match term {
            Term::Var(variable) => self.variable(*variable).unwrap_or(Column::UNKNOWN),
            Term::Any | Term::Field(..) => Column::UNKNOWN,
            Term::Parameter(name) => match self.sizes.parameters.get(name) {
                Some(value) => Column::single(&Term::Integer(*value)),
                None if self.sizes.guesses => Column::integers(TYPICAL_VALUES, TYPICAL_VALUES),
                None => {
                    Limit::of(term).and_then(|limit| self.extreme(&limit)).unwrap_or(Column::of_size(1.0))
                }
            },
            Term::Apply(operator, operands) => match (operator.law, &operands[..]) {
                (Law::Sum(_), [left, right]) => self.sum(self.values(left), self.values(right)),
                (Law::Difference(_), [left, right]) => {
                    let all = self.sum(self.values(left), self.values(right).negated());
                    let is_positive = matches!((right, left), (Term::Var(low), Term::Var(high)) if self.ordered.contains(&[*low, *high]));
                    if is_positive { all.meet(Column::integers(1.0, f64::INFINITY)) } else { all }
                }
                (_, [operand]) if operator.name == "abs" => self.values(operand).magnitude(),
                (_, [left, right]) if operator.name == "*" => self.values(left).times(self.values(right)),
                (_, [left, right]) if operator.name == "/" => self.values(left).over(self.values(right)),
                _ => Column::of_size(combinations(operands)),
            },
            Term::Function(_, fields) if term.has_variables() => Column::of_size(combinations(fields)),
            _ => Column::single(term),
        }
    }

    /// Numbers of which nothing is known are guessed to lie close together, so that many sums are equal.
    fn sum(&self, left: Column, right: Column) -> Column {
        let sum = left.plus(right);
        let is_guessed = self.sizes.guesses && !(sum.high - sum.low).is_finite();
        if is_guessed { sum.meet(Column::of_size(left.count + right.count)) } else { sum }
    }

    /// The values from which a limit is taken.
    pub fn values_of(limit: &Limit, sizes: Sizes) -> Option<Column> {
        let mut join = Join::of(&[], sizes);
        let Test::Holds(_, _, arguments) = limit.binding(Term::Var(0)) else { return None };
        join.atom(&crate::Atom { arguments, ..limit.atom.clone() });
        join.variable(0).map(|column| column.meet(Column::of_size(join.instances.max(1.0))))
    }

    fn extreme(&self, limit: &Limit) -> Option<Column> {
        let values = Self::values_of(limit, self.sizes)?;
        let value = if limit.is_greatest { values.high } else { values.low };
        value.is_finite().then(|| Column::integers(value, value))
    }

    /// The share of the instances that pass the test, if the sizes tell.
    pub fn share(&self, test: &Test) -> Option<f64> {
        let known = |term: &Term| Some(self.values(term)).filter(|column| column.is_known());
        let equal = |left, right| {
            let (left, right) = (known(left)?, known(right)?);
            Some(left.share_in(right) / right.count.max(1.0))
        };
        match test {
            Test::Compare(Comparison::Equal, [left, right]) => equal(left, right),
            Test::Compare(Comparison::NotEqual, [left, right]) => Some(1.0 - equal(left, right)?),
            Test::Compare(Comparison::LessOrEqual(_), [low, high]) => {
                self.values(low).share_up_to(self.values(high))
            }
            Test::Compare(Comparison::Less(_), [low, high]) => {
                Some(1.0 - self.values(high).share_up_to(self.values(low))?)
            }
            Test::Holds(Relation::Input(input), sign, arguments) => {
                let extent = (self.sizes.extent)(*input).filter(|extent| extent.rows.is_finite())?;
                let (mut within, mut combinations) = (1.0, 1.0);
                for (argument, column) in
                    arguments.iter().zip(extent.columns.iter()).filter(|(term, _)| **term != Term::Any)
                {
                    within *= known(argument)?.share_in(*column);
                    combinations *= column.count.max(1.0);
                }
                let share = within * (extent.rows / combinations).min(1.0);
                Some(if *sign { share } else { 1.0 - share })
            }
            Test::Holds(..) | Test::Shape(..) => None,
        }
    }

    /// The share of the instances that pass all these tests.
    pub fn share_of_all(&self, tests: &[Test]) -> f64 {
        tests.iter().map(|test| self.share(test).unwrap_or(USUAL_SHARE)).product()
    }
}
