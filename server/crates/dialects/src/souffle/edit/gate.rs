//! What can be written into a Soufflé rule, so that it is well typed and means the same in each instance.

use filtering::{
    Checks, Comparison, Droppable, Formula, Limit, Obstacle, Operator, Order, Predicate, Relation, Symbol,
    Term, Test, require,
};

use super::joins::Joins;
use crate::checks::refuse_part;
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::declare::types::{Kind, RECORD, Type};
use crate::souffle::declare::typing::{Exact, result_type};
use crate::souffle::lower::values::{is_plain_float, operation};
use crate::write::local_name;

/// Soufflé copies a rule for each case of its body. It gets no more copies than this.
const COPIES: usize = 64;

pub struct SouffleGate {
    /// Or why the text takes no test.
    pub instances: Result<Box<[InstanceGate]>, Box<Obstacle>>,
    /// The prefix that all instances share, and that names in the text leave out.
    pub scope: Symbol,
    pub cases: usize,
    /// Soufflé compares the copies of a rule under every permutation of its atoms of one relation.
    pub like_atoms: Option<Predicate>,
    /// For each body literal: whether it only tests. Or why none can go.
    pub removable: Result<Box<[bool]>, Box<Obstacle>>,
    pub deletion: Result<(), Box<Obstacle>>,
    pub is_projectable: bool,
    /// A `.plan` counts the rule's atoms, and a test that joins two variables could merge some.
    pub has_plan: bool,
    /// Moving a symbol, a record or an input would change what `ord` gives.
    pub numbers_only: bool,
}

pub struct InstanceGate {
    pub site: Site,
    /// `None` for a variable that a new test must not mention.
    pub variables: Vec<Option<(Exact, Kind)>>,
    pub joins: Joins,
    /// Soufflé takes a test without variables to be about signed numbers or symbols. So are the heads.
    pub takes_ground_tests: bool,
}

impl SouffleGate {
    pub fn can_lose_literals(&self) -> bool {
        self.removable.as_ref().is_ok_and(|removable| removable.contains(&true))
    }

    /// A check for each instance, if the text can be edited at all.
    fn checks(&self) -> Result<impl Iterator<Item = Check<'_>>, Obstacle> {
        Ok(unboxed(&self.instances)?.iter().map(|instance| Check { gate: self, instance }))
    }
}

fn unboxed<T>(result: &Result<T, Box<Obstacle>>) -> Result<&T, Obstacle> {
    result.as_ref().map_err(|obstacle| (**obstacle).clone())
}

impl Checks for SouffleGate {
    fn test(&self, test: &Test) -> Result<(), Obstacle> {
        let mut checks = self.checks()?;
        let is_atom =
            matches!(test, Test::Holds(Relation::Input(_), ..)) || Limit::all_in(test).next().is_some();
        let mut first = None;
        let joins = test
            .any(|term| matches!(term, Term::Var(variable) if *first.get_or_insert(*variable) != *variable));
        require(!(self.has_plan && (is_atom || joins || first.is_none())), Obstacle::Plan)?;
        require(!(self.numbers_only && is_atom), Obstacle::ValueNumbers)?;
        checks.try_for_each(|check| check.test(test))
    }

    fn cases(&self, filter: &Formula) -> Result<(), Obstacle> {
        let copies = filter.cases().len() * self.cases;
        require(copies <= COPIES, Obstacle::TooManyCopies(copies))?;
        self.like_atoms.map(Obstacle::LikeAtoms).map_or(Ok(()), Err)?;
        let disjunctions = filter.independent().1;
        // A text that takes no test is refused one test at a time.
        let obstacle = self.checks().into_iter().flatten().find_map(|check| {
            // A walk over a recursive type needs every depth. Spelling out two costs more than it saves.
            let unrolled = filter.tests().find_map(|test| check.unrolled(test)).map(Obstacle::UnrollsType);
            unrolled.or_else(|| {
                disjunctions.iter().find_map(|cases| check.covered(cases)).map(Obstacle::CoversType)
            })
        });
        obstacle.map_or(Ok(()), Err)
    }

    fn needs_copies(&self, _: &Formula) -> bool {
        false
    }

    fn joins_in_order(&self) -> bool {
        true
    }

    fn removal(&self, literal: usize) -> Result<(), Obstacle> {
        unboxed(&self.instances)?;
        require(unboxed(&self.removable)?.get(literal) == Some(&true), Obstacle::DoesMoreThanTest)
    }

    fn deletion(&self) -> Result<(), Obstacle> {
        unboxed(&self.deletion).copied()
    }

    fn droppable(&self) -> Droppable {
        if self.is_projectable { Droppable::Bound } else { Droppable::None }
    }
}

struct Check<'a> {
    gate: &'a SouffleGate,
    instance: &'a InstanceGate,
}

impl Check<'_> {
    fn test(&self, test: &Test) -> Result<(), Obstacle> {
        let is_untestable =
            |term: &Term| matches!(term, Term::Var(variable) if self.variable(*variable).is_none());
        let untestable = |term| match term {
            Term::Var(variable) if (variable as usize) < self.instance.variables.len() => {
                Obstacle::BindsEarly(term)
            }
            _ => Obstacle::Unnamed(term),
        };
        refuse_part(test, is_untestable, untestable)?;
        let offender = test.terms().iter().find(|term| term.has_variables()).or(test.terms().first());
        let offender = || offender.cloned().unwrap_or(Term::Any);
        match test {
            Test::Holds(Relation::Input(input), ..) => {
                require(self.is_in_scope(*input), Obstacle::OutOfScope(*input))?
            }
            Test::Compare(Comparison::Equal, sides) => {
                require(self.instance.joins.allow(sides), Obstacle::ClosesCycle(offender()))?
            }
            _ => {}
        }
        for limit in Limit::all_in(test) {
            self.test(&limit.binding(Term::Any))?;
        }
        let is_about_numbers = || test.terms().iter().all(|term| self.kind(term).is_none_or(Kind::is_number));
        match self.is_well_typed(test) {
            true => Ok(()),
            false if self.gate.numbers_only && !is_about_numbers() => Err(Obstacle::ValueNumbers),
            false => Err(Obstacle::IllTyped(offender())),
        }
    }

    fn is_well_typed(&self, test: &Test) -> bool {
        match test {
            Test::Shape(whole, functor) => self.fields(whole, functor.name, functor.arity).is_some(),
            Test::Compare(comparison, sides) => self.comparison(*comparison, sides),
            Test::Holds(Relation::Input(predicate), sign, arguments) => {
                self.atom(*predicate, *sign, arguments)
            }
            Test::Holds(Relation::Builtin(operator), _, sides) => {
                let kind = operation(*operator).1;
                // A pattern that is not valid prints a warning for each match.
                let is_checked = operation(*operator).0 != "match" || !sides[0].has_variables();
                is_checked && sides.iter().any(Term::has_variables) && self.are_comparable(sides, kind)
            }
        }
    }

    fn comparison(&self, comparison: Comparison, sides: &[Term; 2]) -> bool {
        let Some(kind) = sides.iter().filter(|side| side.has_variables()).find_map(|side| self.kind(side))
        else {
            let kind = sides.iter().find_map(|side| self.kind(side)).unwrap_or(Kind::Signed);
            let is_plain = kind == Kind::Signed
                || (kind == Kind::Symbol && matches!(comparison, Comparison::Equal | Comparison::NotEqual));
            return is_plain
                && self.instance.takes_ground_tests
                && !sides.iter().any(Term::has_variables)
                && self.are_comparable(sides, kind);
        };
        let means_the_same = match comparison {
            Comparison::Equal | Comparison::NotEqual => {
                kind != Kind::Float || sides.iter().any(is_plain_float)
            }
            Comparison::Less(order) | Comparison::LessOrEqual(order) => {
                kind.is_number() && (order == Order::Dense) == (kind == Kind::Float)
            }
        };
        let is_idle = kind == Kind::Unsigned
            && sides[0] == Term::Integer(0)
            && matches!(comparison, Comparison::LessOrEqual(_));
        means_the_same && !is_idle && self.are_comparable(sides, kind)
    }

    /// The place that the test matches against a pattern, if that lies inside a pattern of the same type.
    fn unrolled(&self, test: &Test) -> Option<Term> {
        let Test::Shape(part, _) = test else { return None };
        let mut outer = None;
        part.walk(&mut |whole| {
            if whole != part && self.kind(whole) == self.kind(part) {
                outer = Some(whole.clone());
            }
        });
        outer
    }

    /// The place for which the cases list every branch of its type, so that one of them always holds.
    fn covered(&self, filter: &Formula) -> Option<Term> {
        let branches = filter.cases().iter().filter_map(|case| match &case[..] {
            [Test::Shape(whole, functor)] => Some((whole, functor.name)),
            [Test::Compare(Comparison::Equal, [whole, Term::Function(name, fields)])]
                if fields.is_empty() =>
            {
                Some((whole, *name))
            }
            _ => None,
        });
        let (types, branches) = (self.instance.site.types(), branches.collect::<Vec<_>>());
        let covered = branches.iter().find(|(whole, branch)| {
            let mut all = types.branches(types.sum_of(*branch)).peekable();
            all.peek().is_some() && all.all(|other| branches.contains(&(whole, other)))
        });
        covered.map(|(whole, _)| (*whole).clone())
    }

    /// Soufflé gives both sides one type, which must narrow neither.
    fn are_comparable(&self, sides: &[Term], kind: Kind) -> bool {
        let types = self.instance.site.types();
        let places: Vec<Exact> = sides.iter().filter_map(|side| self.place(side)).collect();
        let agree = match (&places[..], kind) {
            ([left, right], _) => types.is_same(left.name, right.name),
            ([], Kind::Compound(_)) => false,
            _ => true,
        };
        agree && sides.iter().all(|side| self.is_value(side, kind))
    }

    fn atom(&self, predicate: Predicate, holds: bool, arguments: &[Term]) -> bool {
        let site = &self.instance.site;
        let Some(relation) = site.environment.relations.get(&predicate) else { return false };
        let fits = |(argument, (_, declared)): (&Term, &(Symbol, Type))| {
            *argument == Term::Any || self.fits(argument, *declared, holds)
        };
        arguments.iter().zip(&relation.attributes).all(fits)
    }

    fn is_in_scope(&self, predicate: Predicate) -> bool {
        let site = &self.instance.site;
        let relation = site.environment.relations.get(&predicate);
        self.can_name(Namespace::Relation, predicate.name)
            && relation.is_some_and(|relation| relation.branches.iter().all(|branch| site.implies(*branch)))
    }

    /// Whether the term can stand in a place of that type, which `narrows` it unless the atom is negated.
    fn fits(&self, term: &Term, declared: Type, narrows: bool) -> bool {
        let types = self.instance.site.types();
        let kind = types.kind(declared);
        let is_accepted = match self.place(term) {
            Some(_) if !narrows && !matches!(kind, Kind::Compound(_)) => true,
            Some(exact) if exact.is_loose || !narrows => types.is_same(exact.name, declared),
            Some(exact) => {
                types.is_subtype(exact.name, declared) || types.narrows_safely(exact.name, declared)
            }
            None => kind != Kind::Float || is_plain_float(term),
        };
        is_accepted && self.is_value(term, kind)
    }

    /// Whether the term can be written, and Soufflé will read it as a value of this kind.
    fn is_value(&self, term: &Term, kind: Kind) -> bool {
        let site = &self.instance.site;
        let is_allowed = kind != Kind::Unknown && (kind.is_number() || !self.gate.numbers_only);
        is_allowed
            && match term {
                Term::Integer(value) => match (kind, site.environment.is_wide) {
                    (Kind::Signed, is_wide) => is_wide || i32::try_from(*value).is_ok(),
                    (Kind::Unsigned, is_wide) => *value >= 0 && (is_wide || u32::try_from(*value).is_ok()),
                    _ => false,
                },
                Term::Constant(name) if name == "nil" => matches!(kind, Kind::Compound(_)),
                Term::Parameter(_) if Limit::of(term).is_some() => self.kind(term) == Some(kind),
                Term::Parameter(name) => {
                    name.starts_with(|first: char| first == '-' || first.is_ascii_digit())
                        || site.knows_constant(*name)
                }
                Term::Function(constructor, fields) => self.is_record(*constructor, fields, kind),
                Term::Apply(operator, operands) => {
                    self.kind(term) == Some(kind) && self.is_operation(*operator, operands)
                }
                _ => self.kind(term) == Some(kind),
            }
    }

    fn is_record(&self, constructor: Symbol, fields: &[Term], kind: Kind) -> bool {
        let Kind::Compound(whole) = kind else { return false };
        let declared = self.instance.site.types().fields(whole, constructor, fields.len());
        self.can_construct(constructor)
            && declared.is_some_and(|declared| {
                fields.iter().zip(declared).all(|(field, declared)| self.fits(field, *declared, true))
            })
    }

    fn is_operation(&self, operator: Operator, operands: &[Term]) -> bool {
        let (name, kind) = operation(operator);
        let is_typed =
            matches!(kind, Kind::Signed | Kind::Symbol) || operands.iter().any(Term::has_variables);
        let is_operand = |(index, operand): (usize, &Term)| {
            let is_whole = !matches!(operand, Term::Parameter(name) if self.instance.site.environment.is_compound_constant(*name));
            is_whole
                && self.is_value(operand, if name == "substr" && index > 0 { Kind::Signed } else { kind })
        };
        is_typed && operands.iter().enumerate().all(is_operand)
    }

    /// `None` for a term that takes the kind of its place.
    fn kind(&self, term: &Term) -> Option<Kind> {
        let types = self.instance.site.types();
        match term {
            Term::Var(variable) => Some(self.variable(*variable).map_or(Kind::Unknown, |(_, kind)| kind)),
            Term::Field(..) => Some(self.place(term).map_or(Kind::Unknown, |exact| types.kind(exact.name))),
            Term::Apply(operator, _) => {
                let (name, operands) = operation(*operator);
                Some(result_type(name).map_or(operands, |result| types.kind(result)))
            }
            Term::Number(..) => Some(Kind::Float),
            Term::Constant(name) if name.starts_with('"') => Some(Kind::Symbol),
            Term::Parameter(_) => self.place(term).map(|exact| types.kind(exact.name)),
            Term::Integer(_) | Term::Function(..) => None,
            Term::Constant(_) | Term::Any => Some(Kind::Unknown),
        }
    }

    fn variable(&self, variable: u32) -> Option<(Exact, Kind)> {
        self.instance.variables.get(variable as usize).copied().flatten()
    }

    /// The type of a variable, of a field inside one, or of a limit.
    fn place(&self, term: &Term) -> Option<Exact> {
        match term {
            Term::Var(variable) => self.variable(*variable).map(|(exact, _)| exact),
            Term::Field(functor, index, whole) => {
                let fields = self.fields(whole, functor.name, functor.arity)?;
                Some(Exact { name: fields[*index as usize], is_loose: false })
            }
            _ => {
                let Limit { atom, position, .. } = Limit::of(term)?;
                let relation = self.instance.site.environment.relations.get(&atom.predicate)?;
                Some(Exact { name: relation.attributes[position].1, is_loose: false })
            }
        }
    }

    /// The types of the fields, if a pattern can take `whole` apart.
    fn fields(&self, whole: &Term, constructor: Symbol, arity: u32) -> Option<&[Type]> {
        let whole =
            self.place(whole).filter(|_| !self.gate.numbers_only && self.can_construct(constructor))?;
        self.instance.site.types().fields(whole.name, constructor, arity as usize)
    }

    fn can_construct(&self, constructor: Symbol) -> bool {
        constructor == RECORD || self.can_name(Namespace::Type, constructor)
    }

    /// A component's text never gets the name of one of its own instances.
    fn can_name(&self, namespace: Namespace, full: Symbol) -> bool {
        let site = &self.instance.site;
        let (written, own) =
            (local_name(&self.gate.scope, &full), site.environment.scopes.prefix(site.scope));
        let names_instance = !own.is_empty() && written.starts_with(own.as_str());
        !names_instance
            && site.resolve(namespace, written.into()) == full
            && !site.is_ambiguous(namespace, written.into())
    }
}
