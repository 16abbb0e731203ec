//! Decides which edits a rule's text can take.

use std::cell::OnceCell;

use filtering::{Obstacle, Predicate, Symbol, require};
use rustc_hash::FxHashMap;

use super::gate::{InstanceGate, SouffleGate};
use super::joins::Joins;
use super::removal::Removal;
use crate::Span;
use crate::form::{Layout, ReadInFull};
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::Kind;
use crate::souffle::declare::typing::Typing;
use crate::souffle::lower::Lowering;
use crate::souffle::lower::clause::Instance;
use crate::souffle::lower::copies::RecordCopy;
use crate::souffle::lower::effects::{Harmless, is_inline, lattice_atom};
use crate::souffle::lower::grounding::{self, Sources, Variables, any_part};
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::shape::{Atoms, Shape};
use crate::souffle::parse::syntax::{Atom, Clause, Term};

/// The relation with which the body's atoms can be matched with each other in as many ways as five of one can.
fn like_atoms(instance: &Instance) -> Option<Predicate> {
    const MAX_PERMUTATIONS: usize = 120;
    let mut atoms = Vec::new();
    instance
        .statement
        .body
        .walk(&mut |literal| atoms.extend(literal.atoms().map(|atom| atom.meaning.predicate)));
    let (mut counts, mut permutations) = (FxHashMap::<Predicate, usize>::default(), 1);
    atoms.into_iter().find(|predicate| {
        let count = counts.entry(*predicate).or_default();
        *count += 1;
        permutations *= *count;
        permutations >= MAX_PERMUTATIONS
    })
}

/// Soufflé substitutes a constant for the variable that names it, and then takes it to be signed.
/// These sources give values that keep their type.
struct Typed<'a>(&'a Site);

impl Sources for Typed<'_> {
    fn binds(&self, atom: &Atom) -> bool {
        !is_inline(atom, self.0)
    }

    fn computes(&self, value: &Term) -> bool {
        Harmless.computes(value) && !value.is_pattern() && any_part(value, |part| part.variable().is_some())
    }
}

/// The edits that one instance allows.
struct Permissions {
    gate: InstanceGate,
    removable: Vec<bool>,
}

impl Permissions {
    fn new(
        clause: &Clause,
        shape: &Shape,
        site: &Site,
        typing: &Typing,
        harmless: &Variables,
        restrictions: &Restrictions,
    ) -> Self {
        let stored = grounding::grounded_in_all(&shape.cases, &Atoms { stored_in: Some(site) });
        let typed = OnceCell::new();
        let is_writable = |name: &Symbol, kind: Kind| match kind {
            Kind::Unknown => false,
            // Soufflé fails on some pairs of equalities that take one record apart.
            Kind::Compound(_) => stored.contains(name) && !shape.equated.contains(name),
            _ if stored.contains(name) => true,
            // A test could ground it earlier, and so turn an aggregate's own variable into an input.
            _ if shape.aggregated.contains(name) => false,
            Kind::Signed | Kind::Symbol => harmless.contains(name),
            Kind::Unsigned | Kind::Float => {
                typed.get_or_init(|| grounding::grounded_in_all(&shape.cases, &Typed(site))).contains(name)
            }
        };
        let variable = |name: &Symbol| {
            is_writable(name, typing.kind(*name)).then(|| (typing.exact(*name), typing.kind(*name)))
        };
        let relations =
            clause.heads.iter().filter_map(|head| site.relation(&head.name, head.arguments.len()));
        let mut kinds =
            relations.flat_map(|relation| &relation.attributes).map(|(_, name)| site.types().kind(*name));
        let takes_ground_tests = kinds.all(|kind| matches!(kind, Kind::Signed | Kind::Symbol));
        let literals = match &clause.body[..] {
            [only] if site.is_active() && clause.plan.is_empty() && !shape.cases.is_empty() => &only[..],
            _ => &[],
        };
        let removal =
            Removal { site, typing, stored: &stored, borrowed: shape.borrowed(), literals, restrictions };
        Self {
            gate: InstanceGate {
                site: site.clone(),
                variables: shape.names.iter().map(variable).collect(),
                joins: Joins::new(clause, &shape.cases, &shape.names, &stored, site, restrictions),
                takes_ground_tests,
            },
            removable: literals.iter().map(|literal| removal.is_idle(literal)).collect(),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn is_certain(&self) -> bool {
        !self.context.is_frozen && !self.context.readings.iter().any(|reading| reading.is_doubtful)
    }

    fn is_from_macro(&self, span: &Span) -> bool {
        !self.unit().replacements_in(&self.in_text(span)).is_empty()
    }

    /// An annotation, or a comment inside a macro call, would be lost with the text around it.
    fn holds_remark(&self, span: &Span) -> bool {
        let (unit, span) = (self.unit(), self.in_text(span));
        let calls = unit.replacements_in(&span).iter().map(|call| &unit.source.text[call.source.clone()]);
        calls.into_iter().any(|call| call.contains("//") || call.contains("/*"))
            || ["@[", "@!"].iter().any(|mark| unit.text[span.clone()].contains(mark))
    }

    /// An edit to a rule on several lines can add or remove one.
    fn could_shift_lines(&self, clause: &Clause) -> bool {
        let source = || self.unit().covering(&self.in_text(&clause.span));
        self.context.restrictions.counts_lines && self.unit().source.text[source()].contains(['\n', '\r'])
    }

    pub(super) fn check_deletion(&self, clause: &Clause) -> Result<(), Obstacle> {
        let is_active = self.context.readings.iter().all(|reading| reading.site.is_active());
        require(is_active && self.is_certain() && self.is_written_out(&clause.span), Obstacle::Macro)?;
        self.context.restrictions.check_deletion()?;
        require(!self.holds_remark(&clause.span), Obstacle::Comment)?;
        require(!clause.is_subsumption, Obstacle::CountsMatches)
    }

    /// The edits that the instance allows, or why the text must stay as it is.
    fn permissions(
        &self,
        clause: &Clause,
        shape: &Shape,
        instance: &Instance,
    ) -> Result<Permissions, Obstacle> {
        let Instance { site, typing, harmless, heads, statement, .. } = instance;
        require(self.is_certain() && statement.body.layout != Layout::Fixed, Obstacle::Macro)?;
        require(!shape.cases.is_empty(), Obstacle::TooLarge)?;
        require(!self.could_shift_lines(clause), Obstacle::LineNumbers)?;
        require(shape.copy != RecordCopy::Already, Obstacle::RecordCopy)?;
        require(statement.read_in_full != ReadInFull::NegatedAndAggregated, Obstacle::CanFail)?;
        require(statement.read_in_full != ReadInFull::All, Obstacle::CountsMatches)?;
        require(!shape.has_fragile_aggregate(), Obstacle::FragileAggregate)?;
        let inlined = heads
            .iter()
            .find(|head| is_inline(head, site))
            .map(|head| site.predicate(&head.name, head.arguments.len()));
        match inlined.map(Obstacle::Inlined).or_else(|| lattice_atom(clause, site).map(Obstacle::Lattice)) {
            Some(obstacle) => Err(obstacle),
            None => Ok(Permissions::new(clause, shape, site, typing, harmless, self.context.restrictions)),
        }
    }

    /// For each body literal: whether all instances can do without it, given that it is implied.
    fn removable(
        &self,
        clause: &Clause,
        shape: &Shape,
        layout: Layout,
        permissions: &[Permissions],
    ) -> Result<Box<[bool]>, Obstacle> {
        require(layout != Layout::Merged, Obstacle::Macro)?;
        require(clause.plan.is_empty(), Obstacle::Plan)?;
        require(!self.holds_remark(&clause.span), Obstacle::Comment)?;
        require(shape.copy == RecordCopy::Never, Obstacle::RecordCopy)?;
        let literals = permissions.iter().map(|allowed| allowed.removable.len()).min().unwrap_or(0);
        Ok((0..literals).map(|index| permissions.iter().all(|allowed| allowed.removable[index])).collect())
    }

    pub(super) fn gate(&self, clause: &Clause, shape: &Shape, instances: &[Instance]) -> SouffleGate {
        let permissions: Result<Vec<_>, _> =
            instances.iter().map(|instance| self.permissions(clause, shape, instance)).collect();
        let allowed = permissions.as_deref().unwrap_or_default();
        let mut prefixes = allowed
            .iter()
            .map(|allowed| &allowed.gate.site)
            .map(|site| site.environment.scopes.prefix(site.scope));
        let mut hides_variable = shape.names.iter().any(|name| shape.may_be_macro(*name));
        clause.walk_terms(&mut |term| {
            hides_variable |= term.variable().is_some() && self.is_from_macro(&term.span)
        });
        let deletion = self.check_deletion(clause).map_err(Box::new);
        SouffleGate {
            scope: prefixes.next().filter(|first| prefixes.all(|other| other == *first)).unwrap_or_default(),
            cases: shape.cases.len() * clause.heads.len(),
            like_atoms: like_atoms(&instances[0]),
            removable: self
                .removable(clause, shape, instances[0].statement.body.layout, allowed)
                .map_err(Box::new),
            is_projectable: deletion.is_ok()
                && permissions.is_ok()
                && !hides_variable
                && shape.copy < RecordCopy::WithFewerArguments,
            deletion,
            has_plan: !clause.plan.is_empty(),
            numbers_only: self.context.restrictions.numbers_values(),
            instances: permissions
                .map(|all| all.into_iter().map(|allowed| allowed.gate).collect())
                .map_err(Box::new),
        }
    }

    /// The variables that a macro has or may have a hand in, and those in parentheses, where `_` cannot stand.
    pub(super) fn fixed_variables(&self, clause: &Clause, shape: &Shape) -> Box<[u32]> {
        let mut fixed = Vec::new();
        clause.walk_terms(&mut |term| {
            let is_fixed = |name: &Symbol| {
                shape.may_be_macro(*name) || term.span != term.bare || self.is_from_macro(&term.span)
            };
            fixed.extend(term.variable().filter(is_fixed).map(|name| shape.numbers[&name]));
        });
        fixed.sort_unstable();
        fixed.dedup();
        fixed.into()
    }

    /// What [`Body::occurrences`](crate::Body::occurrences) lists: the variables that are neither fixed nor in a head.
    pub(super) fn occurrences(&self, clause: &Clause, shape: &Shape, fixed: &[u32]) -> Vec<(u32, Span)> {
        let in_heads: Variables =
            clause.heads.iter().flat_map(|head| &head.arguments).flat_map(Term::variables).collect();
        let mut found = Vec::new();
        clause.walk_terms(&mut |term| {
            let number =
                term.variable().filter(|name| !in_heads.contains(name)).map(|name| shape.numbers[&name]);
            found.extend(
                number
                    .filter(|number| !fixed.contains(number))
                    .map(|number| (number, self.locate(&term.span))),
            );
        });
        found.sort_by_key(|(number, _)| *number);
        found
    }
}
