//! Picks, from a generated program, a few rules that have an error if any rule has.
//!
//! Such a program repeats a few patterns in thousands of combinations. Whether Soufflé refuses a plain rule depends
//! only on its [`Trait`]s, since nothing in such a rule ties one variable's type or grounding to another's. So the
//! sample leaves out each rule whose traits have all occurred before.

mod plain;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use self::plain::{Literal, PlainRule, Term};
use crate::Sample;

/// With any of these, a line may mean more than it says, or be checked only in part.
const OBSTACLES: [&str; 8] = ["#", "/*", "\\", ".include", ".comp", ".lattice", ".plan", "inline"];

/// The number of a literal with its arity, and the position of an argument in it.
type Place = (u32, u32);

#[derive(PartialEq, Eq, Hash)]
enum Trait<'a> {
    /// The numbers of a head and of a literal in its body. They decide declarations, arities and strata.
    Reads(u32, u32),
    /// All places of one term in the rule. They decide its type and whether it is grounded.
    Stands { term: Term<'a>, places: SmallVec<[Place; 4]>, is_repeated: bool },
}

/// `None` if no rule can be left out.
pub fn sample(text: &str) -> Option<Sample> {
    if OBSTACLES.iter().any(|obstacle| text.contains(obstacle)) {
        return None;
    }
    let (mut kept, mut seen, mut first_rule) = (String::new(), Seen::default(), None);
    let (mut rule, mut follows_rule, mut has_gap) = (PlainRule::default(), false, false);
    for line in text.split_inclusive('\n') {
        if line.trim_ascii().is_empty() {
            kept += line;
            continue;
        }
        let is_rule = rule.read(line).is_some();
        // Any other line before a rule may begin it or allow a code in it.
        let is_alone = is_rule && follows_rule;
        follows_rule = is_rule;
        if is_alone {
            first_rule.get_or_insert(kept.len());
        }
        match is_alone && !seen.add(&rule) {
            true => has_gap = true,
            false => kept += line,
        }
    }
    first_rule.filter(|_| has_gap).map(|intact| Sample { text: kept, intact })
}

#[derive(Default)]
struct Seen<'a> {
    literals: FxHashMap<(Literal<'a>, usize), u32>,
    traits: FxHashSet<Trait<'a>>,
}

impl<'a> Seen<'a> {
    /// Returns whether the rule has a new trait.
    fn add(&mut self, rule: &PlainRule<'a>) -> bool {
        let known = self.traits.len();
        let (mut head, mut arguments) = (None, rule.arguments.iter());
        let mut terms: SmallVec<[(Term, Place); 32]> = SmallVec::new();
        for literal in &rule.literals {
            let next = self.literals.len() as u32;
            let number = *self.literals.entry(*literal).or_insert(next);
            self.traits.insert(Trait::Reads(*head.get_or_insert(number), number));
            terms.extend(
                (0..literal.1 as u32).zip(&mut arguments).map(|(position, term)| (*term, (number, position))),
            );
        }
        terms.sort_unstable();
        // Equal constants have nothing to do with each other.
        for uses in terms.chunk_by(|(left, _), (right, _)| left == right && matches!(left, Term::Word(_))) {
            let mut places: SmallVec<_> = uses.iter().map(|(_, place)| *place).collect();
            places.dedup();
            self.traits.insert(Trait::Stands { term: uses[0].0, places, is_repeated: uses.len() > 1 });
        }
        self.traits.len() > known
    }
}
