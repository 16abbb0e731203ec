//! Decides which edits a rule's text can take.

use std::cell::OnceCell;

use filtering::Symbol;
use rustc_hash::FxHashMap;

use super::gate::{InstanceGate, SouffleGate};
use super::joins::Joins;
use super::removal::Removal;
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::Kind;
use crate::souffle::declare::typing::Typing;
use crate::souffle::lower::Lowering;
use crate::souffle::lower::copies::RecordCopy;
use crate::souffle::lower::effects::{Harmless, is_inline};
use crate::souffle::lower::grounding::{self, Sources, Variables, any_part};
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::shape::{Atoms, Shape};
use crate::souffle::parse::syntax::{Atom, Clause, Term};
use crate::{Body, Span};

/// Whether the body's atoms can be matched with each other in as many ways as five of one relation can.
fn has_many_like_atoms(clause: &Clause) -> bool {
    const MAX_PERMUTATIONS: usize = 120;
    let (mut counts, mut permutations) = (FxHashMap::<Symbol, usize>::default(), 1usize);
    for atom in &clause.atoms()[clause.heads.len()..] {
        let count = counts.entry(atom.name.text).or_default();
        *count += 1;
        permutations = permutations.saturating_mul(*count);
    }
    permutations >= MAX_PERMUTATIONS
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
pub(super) struct Permissions {
    gate: InstanceGate,
    removable: Vec<bool>,
}

impl Permissions {
    pub fn new(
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
            [only] if site.is_active() && !clause.has_plan && !shape.cases.is_empty() => &only[..],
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
    fn is_certain(&self) -> bool {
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

    pub(super) fn is_deletable(&self, clause: &Clause) -> bool {
        let is_active = self.context.readings.iter().all(|reading| reading.site.is_active());
        is_active
            && self.is_certain()
            && self.context.restrictions.allows_deletion()
            && self.is_written_out(&clause.span)
            && !self.holds_remark(&clause.span)
    }

    /// `permissions` is `None` if some instance allows no edit.
    pub(super) fn gate(
        &self,
        clause: &Clause,
        shape: &Shape,
        permissions: Option<Vec<Permissions>>,
    ) -> (Option<Body>, SouffleGate) {
        let ends = clause
            .body
            .first()
            .and_then(|case| case.first())
            .zip(clause.body.last().and_then(|case| case.last()));
        let whole = ends
            .map(|(first, last)| first.span.start..last.span.end)
            .filter(|whole| self.is_certain() && self.is_written_out(whole));
        let permissions = permissions
            .filter(|_| whole.is_some() && !shape.cases.is_empty() && !self.could_shift_lines(clause))
            .unwrap_or_default();
        let separate = match &clause.body[..] {
            [only]
                if !permissions.is_empty()
                    && only.iter().all(|literal| self.is_written_out(&literal.span)) =>
            {
                &only[..]
            }
            _ => &[],
        };
        let spans = if separate.is_empty() {
            whole.iter().collect::<Vec<_>>()
        } else {
            separate.iter().map(|literal| &literal.span).collect()
        };
        let literals: Vec<_> = spans.into_iter().map(|span| self.locate(span)).collect();
        let mut hides_variable = false;
        clause.walk_terms(&mut |term| {
            hides_variable |= term.variable().is_some() && self.is_from_macro(&term.span)
        });
        let is_deletable = self.is_deletable(clause);
        let has_remark = self.holds_remark(&clause.span);
        let is_removable = |index: usize| {
            !has_remark
                && shape.copy == RecordCopy::Never
                && permissions.iter().all(|allowed| allowed.removable.get(index) == Some(&true))
        };
        let mut prefixes = permissions
            .iter()
            .map(|allowed| &allowed.gate.site)
            .map(|site| site.environment.scopes.prefix(site.scope));
        let gate = SouffleGate {
            scope: prefixes.next().filter(|first| prefixes.all(|other| other == *first)).unwrap_or_default(),
            cases: shape.cases.len() * clause.heads.len(),
            has_many_like_atoms: has_many_like_atoms(clause),
            removable: (0..separate.len()).map(is_removable).collect(),
            is_deletable,
            is_projectable: is_deletable
                && !permissions.is_empty()
                && !hides_variable
                && !shape.names.iter().any(|name| shape.may_be_macro(*name))
                && shape.copy < RecordCopy::WithFewerArguments,
            has_plan: clause.has_plan,
            numbers_only: self.context.restrictions.numbers_values(),
            instances: permissions.into_iter().map(|allowed| allowed.gate).collect(),
        };
        let occurrences =
            if gate.removable.contains(&true) { self.occurrences(clause, shape) } else { Vec::new() };
        (
            whole.map(|_| Body {
                literals,
                open_ends: Vec::new(),
                needs_parentheses: clause.body.len() > 1,
                occurrences,
            }),
            gate,
        )
    }

    /// Leaves out the variables of the heads, and those that a macro has a hand in.
    fn occurrences(&self, clause: &Clause, shape: &Shape) -> Vec<(u32, Span)> {
        let (mut found, mut kept) = (Vec::new(), Variables::default());
        clause.walk_terms(&mut |term| {
            let Some(name) = term.variable() else { return };
            let is_in_head = clause.heads.iter().any(|head| head.span.contains(&term.span.start));
            if is_in_head
                || shape.may_be_macro(name)
                || term.span != term.bare
                || self.is_from_macro(&term.span)
            {
                kept.insert(name);
            }
            found.push((shape.numbers[&name], self.locate(&term.span)));
        });
        found.retain(|(number, _)| !kept.contains(&shape.names[*number as usize]));
        found.sort_by_key(|(number, _)| *number);
        found
    }
}
