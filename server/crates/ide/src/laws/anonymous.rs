//! A variable that occurs once, in a positive atom, becomes anonymous: `t(A,S,E), u(E)` is `t(A,_,E), u(E)`.
//!
//! It holds because such a variable is existential, and an anonymous one means just that. It pays in a join,
//! where an engine such as clingo drops the anonymous arguments of an atom before it matches the others.
//!
//! The rule must be one whose arguments can be dropped, which rules out all that counts its matches.

use dialects::{NewLiteral, RuleEdit};
use filtering::{Atom, Droppable, Literal, Term};

use super::Proposal;
use super::toolkit::{Part, Site, Stake, meanings, substitution};

/// The rule's cost must fall to this share, since each projection is a rule too.
const MAX_SHARE: f64 = 0.8;

/// Of a predicate's readers, only this many are searched for a projection.
const MAX_READERS: usize = 64;

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let mut all = site.statement.head.variables();
    all.extend(site.statement.body.variables());
    let is_single =
        |variable: &u32| site.name(*variable) != "_" && all.iter().filter(|it| *it == variable).count() == 1;
    if !all.iter().any(is_single) || site.rule.text.clause.gate().droppable() == Droppable::None {
        return None;
    }
    let editor = site.editor();
    let joins = site.statement.bodies().filter(|body| body.literals.len() > 1);
    let singles: Vec<u32> = joins.flat_map(|body| editor.single_variables(body)).collect();
    let (paying, factor) = paying(site, &singles).unzip();
    let variables = paying.unwrap_or(singles);
    let names: Vec<String> = variables.iter().map(|variable| format!("`{}`", site.name(*variable))).collect();
    let names = names.join(", ");
    let waste = format!(
        "this rule is grounded again for each value of {names}, which it does not use; with `_` it is about {:.0} \
         times smaller",
        factor.unwrap_or(1.0).max(2.0)
    );
    let edits: Vec<RuleEdit> = variables.into_iter().map(RuleEdit::Anonymize).collect();
    let proposal =
        (!edits.is_empty()).then(|| site.propose(&editor, &edits, waste, format!("Make {names} anonymous")));
    Some(Proposal { pays: factor.is_some(), ..proposal? })
}

/// The variables of those atoms in the body whose projection pays, and by what factor the rule's cost falls.
fn paying(site: &Site, singles: &[u32]) -> Option<(Vec<u32>, f64)> {
    if !site.is_grounded() || !site.parts.iter().any(|part| site.is_guessed(part)) {
        return None;
    }
    let (before, mut chosen) = (cost(site, &[]), Vec::new());
    let mut after = before;
    for part in site.parts.iter().filter(|part| part.atom().is_some()) {
        let own = singles.iter().copied().filter(|variable| part.mentions(*variable));
        let tried: Vec<u32> = chosen.iter().copied().chain(own).collect();
        let cost = cost(site, &tried);
        if cost < after {
            (chosen, after) = (tried, cost);
        }
    }
    let pays = after < MAX_SHARE * before && site.is_worth(before - after, Stake::InPlace);
    (pays && site.can_ground_otherwise()).then_some((chosen, before / after))
}

/// Of the rule with `_` for these variables, and of the projections that this adds.
fn cost(site: &Site, anonymous: &[u32]) -> f64 {
    let erase = substitution(|variable| anonymous.contains(&variable).then_some(Term::Any));
    let is_projected = |part: &&Part| part.atom().is_some() && anonymous.iter().any(|it| part.mentions(*it));
    let projected: Vec<&Part> = site.parts.iter().filter(is_projected).collect();
    let atoms: Vec<_> = projected.iter().flat_map(|part| &part.plain).collect();
    let erased: Vec<_> = atoms.iter().map(|atom| atom.map(&erase)).collect();
    let mut body = site.body(site.others(&projected), &erased);
    body.extend(site.statement.head.elements().iter().map(|element| {
        Literal::Scope(element.condition.literals.iter().flat_map(|literal| literal.meaning()).collect())
    }));
    let new = atoms.into_iter().zip(&erased).filter(|(_, erased)| !is_projected_elsewhere(site, erased));
    site.cost(&body) + new.map(|(atom, _)| site.cost(&meanings([atom]))).sum::<f64>()
}

/// The engine makes each projection once, however many rules use it.
fn is_projected_elsewhere(site: &Site, literal: &NewLiteral) -> bool {
    let NewLiteral::Atom(_, atom) = literal else { return false };
    let gaps = |atom: &Atom| atom.arguments.iter().map(|term| *term == Term::Any).collect::<Vec<bool>>();
    let readers = site.model.analysis.demands_on(atom.predicate).filter(|it| it.clause != site.rule.clause);
    let statements =
        readers.take(MAX_READERS).flat_map(|reader| site.model.rule(reader.clause).text.statements());
    let mut others =
        statements.flat_map(|statement| statement.body.positive_atoms()).map(|other| &other.meaning);
    gaps(atom).contains(&true)
        && others.any(|other| other.predicate == atom.predicate && gaps(other) == gaps(atom))
}
