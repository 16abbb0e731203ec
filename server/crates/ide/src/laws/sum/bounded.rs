//! `t(S), S > 9` is `#sum { … } > 9`, and `t(9)` is `#sum { … } = 9`.
//!
//! An aggregate has just one value, so comparing it is the same as naming it and comparing the name.
//! The grounder finds more totals possible in a comparison, so no cost may depend on the rule.

use dialects::{Edit, NewLiteral, RuleEdit};
use filtering::{Comparison, Term, Test};

use super::{Definition, Total};
use crate::laws::toolkit::{Import, Part, Site, bound_by, substitution};

/// For a total that its own rule only compares.
pub(super) fn in_place<'a>(site: &Site<'a>, total: &Total) -> Option<Vec<RuleEdit<'a>>> {
    let (comparison, test) = only_use(site, total.part, total.value, &[]).filter(|_| !site.feeds_costs())?;
    let (aggregate, body) =
        (NewLiteral::Aggregate(total.function, total.elements.clone(), test), &site.statement.body);
    Some(vec![RuleEdit::Replace(body, total.part.index, aggregate), RuleEdit::Remove(body, comparison)])
}

pub(super) fn in_reader(definition: &Definition, reader: &Site) -> Option<Vec<Edit>> {
    let reads = |part: &&Part| part.atom().is_some_and(|atom| atom.predicate == definition.head.predicate);
    let (call, editor, body) = (reader.parts.iter().find(reads)?, reader.editor(), &reader.statement.body);
    let import = Import::new(definition.site.rule.text, &editor);
    let value = definition.call(call.atom()?, &import)?;
    let mut literals = import.literals(&definition.rest);
    let (comparison, test) = match value {
        Term::Var(value) => {
            only_use(reader, call, *value, &literals).map(|(index, test)| (Some(index), test))?
        }
        _ if value.has_variables() => return None,
        _ => (None, Test::Compare(Comparison::Equal, [Term::Any, value.clone()])),
    };
    literals.retain(|literal| reader.parts.iter().all(|part| part.plain.as_ref() != Some(literal)));
    literals.push(NewLiteral::Aggregate(definition.total.function, definition.elements(&import), test));

    let mut edits = vec![RuleEdit::Replace(body, call.index, literals.remove(0))];
    edits.extend(literals.into_iter().map(|literal| RuleEdit::Add(body, literal)));
    edits.extend(comparison.map(|index| RuleEdit::Remove(body, index)));
    (!reader.feeds_costs()).then(|| editor.edits(&edits))
}

/// The index of the one comparison that uses the value which the `source` gives, and its test of an aggregate.
fn only_use(site: &Site, source: &Part, value: u32, added: &[NewLiteral]) -> Option<(usize, Test)> {
    let comparison = site.parts.iter().find(|part| part.index != source.index && part.mentions(value))?;
    let (how, sides) = comparison.comparison()?;
    let limit = sides.iter().find(|side| !side.variables().contains(&value))?;
    let bound = bound_by([], site.others(&[source, comparison]).flat_map(|part| &part.plain).chain(added));
    let is_only = sides.contains(&Term::Var(value))
        && limit.variables().iter().all(|variable| bound.contains(variable))
        && !site.variables_outside(&[source, comparison]).contains(&value);
    let test = Test::Compare(how, sides.clone()).map(substitution(|it| (it == value).then_some(Term::Any)));
    is_only.then_some((comparison.index, test))
}
