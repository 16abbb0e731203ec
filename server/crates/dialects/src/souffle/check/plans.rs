//! Checks a `.plan` against its rule.
//!
//! Soufflé does so after it has optimised the program, which may drop the rule or change its atoms. So only the
//! plans of plain rules are checked.

use filtering::Symbol;

use super::{Checked, Claim, Subject, counted, full_name};
use crate::Span;
use crate::souffle::lower::effects::has_inline_atom;
use crate::souffle::lower::grounding::Variables;
use crate::souffle::parse::syntax::{Atom, Literal, LiteralKind, Order, Term, TermKind};

pub struct Planned {
    pub head: Symbol,
    /// The relation of each positive atom.
    pub reads: Vec<Symbol>,
    pub is_subsumption: bool,
    pub orders: Vec<Order>,
}

pub fn note(Subject { clause, cases, site, text }: Subject, checked: &mut Checked) {
    let (Some(first), [case]) = (clause.plan.first(), cases) else { return };
    let (head, compared) = match &clause.heads[..] {
        both @ [head, _] if clause.is_subsumption => (head, both),
        [head] => (head, &[][..]),
        _ => return,
    };
    let positive = case.iter().filter_map(|literal| match &literal.kind {
        LiteralKind::Atom { atom, holds: true } => Some(atom),
        _ => None,
    });
    let atoms: Vec<&Atom> = compared.iter().chain(positive).collect();
    let spelling =
        |atom: &Atom| text[atom.span.clone()].replace(|it: char| it.is_whitespace() || "()".contains(it), "");
    let mut spellings: Vec<_> = atoms.iter().copied().map(spelling).collect();
    spellings.extend(compared.is_empty().then(|| spelling(head)));
    spellings.sort();
    if case.iter().all(|literal| is_plain(literal))
        && spellings.is_sorted_by(|left, right| left != right)
        && (clause.is_subsumption || is_connected(head, &atoms))
        && !has_inline_atom(clause, site)
    {
        let planned = Planned {
            head: full_name(site, &head.name),
            reads: atoms.iter().map(|atom| full_name(site, &atom.name)).collect(),
            is_subsumption: clause.is_subsumption,
            orders: clause.plan.to_vec(),
        };
        checked.claims.push((Claim::Plan(planned), first.span.clone()));
    }
}

/// Whether Soufflé leaves the literal as it is, and learns nothing from it about the others.
fn is_plain(literal: &Literal) -> bool {
    let mut has_aggregate = false;
    literal.walk_terms(&mut |term| has_aggregate |= matches!(term.kind, TermKind::Aggregate(_)));
    let is_open = match &literal.kind {
        LiteralKind::Comparison { operator: "=", .. } | LiteralKind::Boolean => false,
        LiteralKind::Comparison { sides: [left, right], .. } => left.variables() != right.variables(),
        _ => true,
    };
    is_open && !has_aggregate
}

/// Soufflé moves the atoms that no chain of variables ties to the head into a rule of their own.
fn is_connected(head: &Atom, atoms: &[&Atom]) -> bool {
    let variables = |atom: &Atom| atom.arguments.iter().flat_map(Term::variables).collect::<Variables>();
    let (mut reached, mut left) = (variables(head), atoms.iter().copied().map(variables).collect::<Vec<_>>());
    while let Some(next) = left.iter().position(|own| !own.is_disjoint(&reached)) {
        reached.extend(left.swap_remove(next));
    }
    left.is_empty()
}

impl Planned {
    /// What is wrong with each order, if at most `recursive` of the atoms are in the head's recursion.
    pub fn faults(&self, recursive: usize) -> impl Iterator<Item = (Span, String)> {
        let count = self.reads.len();
        self.orders.iter().filter_map(move |Order { version, atoms, span }| {
            let missing = (1..=count).find(|position| !atoms.contains(position));
            let message = match missing {
                _ if recursive == 0 => "only a recursive rule can have a plan".to_owned(),
                _ if atoms.len() != count => {
                    format!("this order lists {}, and the rule has {count}", counted(atoms.len(), "atom"))
                }
                Some(position) => format!("this order leaves out atom {position}"),
                None if *version >= recursive && !self.is_subsumption => format!(
                    "the rule has {}, so its last version is {}",
                    counted(recursive, "recursive atom"),
                    recursive - 1
                ),
                None => return None,
            };
            Some((span.clone(), message))
        })
    }
}
