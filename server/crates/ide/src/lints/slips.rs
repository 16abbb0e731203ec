//! Names that are one slip of the hand apart.

/// In shorter names, another letter is more likely another name.
const MIN_LETTERS: usize = 4;

/// Whether the names differ only in case, or by one letter added, dropped, changed or swapped.
///
/// Digits and primes do not count: `cost1` and `cost2` are meant to differ.
pub(crate) fn is_slip(written: &str, meant: &str) -> bool {
    is_slip_among(written, meant, MIN_LETTERS)
}

/// As [`is_slip`], where names of this many letters are long enough.
pub(crate) fn is_slip_among(written: &str, meant: &str, min_letters: usize) -> bool {
    if written.len().abs_diff(meant.len()) > 1 || written == meant {
        return false;
    }
    let prefix = written.bytes().zip(meant.bytes()).take_while(|(left, right)| left == right).count();
    let (left, right) = (&written.as_bytes()[prefix..], &meant.as_bytes()[prefix..]);
    let suffix = left.iter().rev().zip(right.iter().rev()).take_while(|(left, right)| left == right).count();
    let is_one_edit = match (&left[..left.len() - suffix], &right[..right.len() - suffix]) {
        ([], [added]) | ([added], []) => added.is_ascii_alphabetic() || (*added == b'_' && prefix > 0),
        ([one], [other]) => one.is_ascii_alphabetic() && other.is_ascii_alphabetic(),
        ([first, second], swapped) => swapped == [*second, *first] && first.is_ascii_alphabetic(),
        _ => false,
    };
    let letters = |name: &str| name.bytes().filter(u8::is_ascii_alphabetic).count();
    (is_one_edit && letters(meant) >= min_letters)
        || (written.eq_ignore_ascii_case(meant) && letters(meant) > 1)
}

#[cfg(test)]
mod tests {
    use super::is_slip;

    #[test]
    fn one_letter_or_the_case_is_a_slip() {
        for written in ["raech", "reac", "reachh", "rwach", "reAch", "REACH", "re_ach"] {
            assert!(is_slip(written, "reach"), "{written}");
        }
    }

    #[test]
    fn numbered_primed_negated_and_short_names_are_meant_to_differ() {
        let pairs =
            [("cost1", "cost2"), ("cost", "cost2"), ("cost'", "cost"), ("-cost", "cost"), ("min", "max")];
        for (written, meant) in pairs.into_iter().chain([("row", "raw"), ("_cost", "cost"), ("cost", "cost")])
        {
            assert!(!is_slip(written, meant), "{written}");
        }
    }
}
