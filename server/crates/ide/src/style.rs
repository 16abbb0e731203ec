//! Reads the user's habits of spacing and of writing bounds.

use std::sync::Arc;

use dialects::{Editor, Style};
use filtering::{Comparison, Literal, Term, Test};
use rustc_hash::FxHashSet;

use crate::Model;
use crate::model::RuleAt;

/// The program's habits are read from this many rules.
const SAMPLE: usize = 300;

impl Model {
    pub(crate) fn style(&self) -> &Style {
        self.style.get_or_init(|| {
            let mut votes = Votes::default();
            self.rules().take(SAMPLE).for_each(|rule| votes.count(&rule.source[rule.text.span.clone()]));
            let style = votes.decide(&Style::default());
            // Those who space their arguments mostly space their operators.
            votes.decide(&Style { spaced_operators: style.spaced_arguments, ..self.bounds() })
        })
    }

    /// The rule's own habits, and the program's where it shows none.
    pub(crate) fn style_of(&self, rule: &RuleAt) -> Style {
        let mut votes = Votes::default();
        votes.count(&rule.source[rule.text.span.clone()]);
        votes.decide(self.style())
    }

    /// What turns structural edits of the rule into text, in its author's habits.
    pub(crate) fn editor<'a>(&'a self, rule: &RuleAt<'a>) -> Editor<'a> {
        Editor::new(
            &*self.program.notation,
            self.style_of(rule),
            self.text(rule.file),
            rule.placed,
            rule.text,
        )
    }

    fn bounds(&self) -> Style {
        let mut seen: [[FxHashSet<i64>; 2]; 2] = Default::default();
        for literal in
            self.rules().take(SAMPLE).flat_map(|rule| rule.text.clause.rules()).flat_map(|rule| &rule.body)
        {
            literal.walk(&mut |literal| {
                let Literal::Test(Test::Compare(
                    how @ (Comparison::Less(_) | Comparison::LessOrEqual(_)),
                    sides,
                )) = literal
                else {
                    return;
                };
                for (side, seen) in sides.iter().zip(&mut seen) {
                    if let Term::Integer(bound) = side {
                        seen[usize::from(matches!(how, Comparison::Less(_)))].insert(*bound);
                    }
                }
            });
        }
        let only_strict = |[loose, mut strict]: [FxHashSet<i64>; 2], step: i64| {
            strict.retain(|bound| !loose.contains(&bound.saturating_add(step)));
            Arc::new(strict)
        };
        let [lower, upper] = seen;
        Style {
            strict_lower_bounds: only_strict(lower, 1),
            strict_upper_bounds: only_strict(upper, -1),
            ..Style::default()
        }
    }
}

/// For each habit: how much more often a blank follows than not.
#[derive(Default)]
struct Votes {
    arguments: i32,
    comparisons: i32,
    operators: i32,
}

impl Votes {
    fn count(&mut self, rule: &str) {
        let (mut depth, mut in_string) = (0, false);
        for window in rule.as_bytes().windows(3) {
            let &[before, byte, after] = window else { continue };
            let vote = if after.is_ascii_whitespace() { 1 } else { -1 };
            match byte {
                b'"' if before != b'\\' => in_string = !in_string,
                _ if in_string => {}
                b'(' => depth += 1,
                b')' => depth -= 1,
                b',' if depth > 0 => self.arguments += vote,
                b'=' | b'<' | b'>' if after != b'=' && depth == 0 => self.comparisons += vote,
                b'+' => self.operators += vote,
                _ => {}
            }
        }
    }

    fn decide(&self, otherwise: &Style) -> Style {
        let is_spaced = |votes: i32, otherwise: bool| if votes == 0 { otherwise } else { votes > 0 };
        Style {
            spaced_arguments: is_spaced(self.arguments, otherwise.spaced_arguments),
            tight_comparisons: !is_spaced(self.comparisons, !otherwise.tight_comparisons),
            spaced_operators: is_spaced(self.operators, otherwise.spaced_operators),
            ..otherwise.clone()
        }
    }
}
