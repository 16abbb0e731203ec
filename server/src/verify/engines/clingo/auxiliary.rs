//! Estimates the further rules that aggregates become, which `clingo --text` does not print.

use std::collections::HashSet;
use std::hash::BuildHasher;

use super::lines::split;

/// The grounder translates each aggregate and each condition once, however many rules have it.
#[derive(Default)]
pub struct Auxiliary {
    /// The hashes of those that were counted.
    seen: HashSet<u64>,
}

impl Auxiliary {
    /// One rule for each new element that is no single literal, and one for each bound, or three for two.
    pub fn rules(&mut self, text: &str) -> u64 {
        let literals = split(text, b',').filter(|literal| literal.contains('{'));
        if text.contains('{') {
            literals.filter_map(|it| self.of_aggregate(it)).sum::<usize>() as u64
        } else {
            0
        }
    }

    /// A choice's element with a condition, `0,p:p:q`, also takes a choice rule of its own.
    pub fn rules_of_head(&mut self, head: &str) -> u64 {
        let inside = parts(head).map_or("", |[_, inside, _]| inside);
        let is_conditional = |element: &&str| match split(element, b':').collect::<Vec<_>>()[..] {
            [tuple, atom, _] => tuple.ends_with(atom),
            _ => false,
        };
        let conditional = split(inside, b';').filter(is_conditional);
        let bounds = self.rules(head);
        1 + bounds + bounds.min(1) + 2 * conditional.count() as u64
    }

    fn of_aggregate(&mut self, literal: &str) -> Option<usize> {
        let [left, inside, right] = parts(literal).filter(|_| self.is_new(literal))?;
        let sides = usize::from(left.contains(['<', '>', '='])) + usize::from(!right.is_empty());
        let is_exact = [left, right].iter().any(|side| side.contains('=') && !side.contains(['<', '>']));
        let elements = if self.is_new(inside) { self.of_elements(inside) } else { 0 };
        Some(elements + if sides == 2 || is_exact { 3 } else { sides })
    }

    fn of_elements(&mut self, inside: &str) -> usize {
        let mut elements: Vec<(&str, &str)> = split(inside, b';')
            .map(|element| {
                let mut parts = split(element, b':');
                (parts.next().unwrap_or_default(), parts.last().unwrap_or_default())
            })
            .collect();
        // The text repeats an element for each match of a body, and the ground program has it once.
        elements.sort_unstable();
        elements.dedup();
        let shared = elements.chunk_by(|one, other| one.0 == other.0);
        let compound = shared.filter(|same| same.len() > 1 || split(same[0].1, b',').nth(1).is_some());
        let conditions =
            compound.map(|same| same.iter().map(|(_, condition)| *condition).collect::<Vec<_>>());
        conditions.filter(|conditions| self.is_new(conditions)).map(|conditions| conditions.len()).sum()
    }

    fn is_new(&mut self, text: impl std::hash::Hash) -> bool {
        let hash = self.seen.hasher().hash_one(text);
        self.seen.insert(hash)
    }
}

/// What stands before, between and after the braces.
fn parts(literal: &str) -> Option<[&str; 3]> {
    let (open, close) = literal.find('{').zip(literal.rfind('}')).filter(|(open, close)| open < close)?;
    Some([&literal[..open], &literal[open + 1..close], &literal[close + 1..]])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_aggregate_takes_rules_for_its_bounds_and_its_conjunctions() {
        let rules = |text| Auxiliary::default().rules(text);
        assert_eq!(rules("a,#count{1:p(1);2:p(2)}>1"), 1);
        assert_eq!(rules("#count{1:p(1),q;2:p(2);2:p(3)}=1"), 6);
        assert_eq!(rules("#count{1:p(1);2:p(2);1:p(1)}>1"), 1);
    }

    #[test]
    fn what_was_translated_before_takes_no_further_rule() {
        let mut auxiliary = Auxiliary::default();
        let texts = ["#count{1:p,q;2:r}>1", "a,#count{1:p,q;2:r}>1", "#count{7:p,q;8:s}>1"];
        assert_eq!(texts.map(|text| auxiliary.rules(text)), [2, 0, 1]);
    }
}
