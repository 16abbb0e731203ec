//! Comparisons that cannot all hold.

use dialects::{Code, Problem, RuleText};
use filtering::{Formula, Literal, MAX_WIDTH, Rule, Term, Test, Theory};

use crate::text::shorten;

/// Finding the comparisons to blame takes one entailment for each.
const MAX_COMPARISONS: usize = 32;

pub(super) fn check(theory: &Theory, text: &RuleText, source: &str) -> Option<Problem> {
    // A text that stands for several rules is useless only if all of them are.
    let (first, others) = text.clause.rules().split_first()?;
    let blamed = culprits(theory, first)?;
    others.iter().try_for_each(|rule| culprits(theory, rule).map(drop))?;

    // A range that comes from an interval or a macro has no text to point at.
    let spans =
        blamed.iter().map(|index| text.body.as_ref()?.literals.get(*index)).collect::<Option<Vec<_>>>()?;
    let quoted = |span: &&dialects::Span| {
        let words: Vec<&str> = source[(*span).clone()].split_whitespace().collect();
        format!("`{}`", shorten(&words.join(" "), 60))
    };
    let (last, earlier) = spans.split_last()?;
    let fault = match earlier {
        [] => "cannot hold".to_owned(),
        _ => format!("contradicts {}", earlier.iter().map(quoted).collect::<Vec<_>>().join(" and ")),
    };
    let message = format!("{} {fault}, so this {} never applies", quoted(last), text.noun);
    Some(Problem::new(Code::Contradiction, (*last).clone(), message))
}

/// The indices of body literals that contradict each other, none of which can be left out.
fn culprits(theory: &Theory, rule: &Rule) -> Option<Vec<usize>> {
    let comparisons = rule.body.iter().map(tests).enumerate().filter(|(_, tests)| !tests.is_empty());
    let mut blamed: Vec<(usize, Vec<&Test>)> = comparisons.take(MAX_COMPARISONS).collect();
    let mut width = 0;
    let terms = blamed.iter().flat_map(|(_, tests)| tests).flat_map(|test| test.terms());
    terms.for_each(|term| term.walk(&mut |_| width += 1));
    let contradict = |literals: &[(usize, Vec<&Test>)]| {
        let all = literals.iter().flat_map(|(_, tests)| tests).map(|test| (*test).clone()).collect();
        theory.entails(&Formula::new(vec![all]), &Formula::bottom())
    };
    if blamed.is_empty() || width > MAX_WIDTH || !contradict(&blamed) {
        return None;
    }
    for index in (0..blamed.len()).rev() {
        let left_out = blamed.remove(index);
        if !contradict(&blamed) {
            blamed.insert(index, left_out);
        }
    }
    Some(blamed.into_iter().map(|(index, _)| index).collect())
}

/// What a comparison or a chain of them says. One without variables, such as `1 = 0`, is a switch.
fn tests<'a>(literal: &'a Literal) -> Vec<&'a Test> {
    let links = match literal {
        Literal::Either(cases) if cases.len() == 1 => &cases[0][..],
        _ => std::slice::from_ref(literal),
    };
    let test = |link: &'a Literal| match link {
        Literal::Test(test) if test.terms().iter().any(Term::has_variables) => Some(test),
        _ => None,
    };
    links.iter().filter_map(test).collect()
}
