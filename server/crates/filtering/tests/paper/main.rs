//! The examples of Hanisch and Krötzsch, *Rule Rewriting Revisited*, with their filters and rewritings.

mod example;
mod notation;

use example::Example;
use rulesift_filtering::Algorithm::{Auto, Casf, General};
use rulesift_filtering::Predicate;

/// The running example: depth-bounded reachability.
const REACH: &str = "
    r(X,Y,N) :- e(X,Y), N = 0.
    r(X,Z,M) :- r(X,Y,N), e(Y,Z), M = N+1.
    out(Y) :- r(X,Y,N), X = a, N <= 5.";

const REACH_REWRITTEN: &str = "
    r(X,Y,N) :- e(X,Y), N = 0, X = a.
    r(X,Z,M) :- r(X,Y,N), e(Y,Z), M = N+1, M <= 5.
    out(Y) :- r(X,Y,N).";

/// Kifer and Lozinskii's example, whose filter lists all permutations.
const PERMUTATIONS: &str = "
    r(A,B,C,Y) :- p(A,B,C,Y).
    r(B,A,C,Y) :- r(A,B,C,Y).
    r(C,B,A,Y) :- r(A,B,C,Y).
    r(A,C,B,Y) :- r(A,B,C,Y).
    out(Y) :- r(A,B,C,Y), A = a, B = b, C = c.";

/// A binary counter that is read at its last value. Algorithm 1 takes a step for each value.
fn counter(bits: usize) -> String {
    let variables = |count: usize| (0..count).map(|bit| format!("X{bit},")).collect::<String>();
    let step = |bit: usize| {
        let (high, low) = (variables(bit), bits - bit - 1);
        format!("p({high}1,{}Y) :- p({high}0,{}Y).\n", "0,".repeat(low), "1,".repeat(low))
    };
    let (all, steps) = (variables(bits), (0..bits).map(step).collect::<String>());
    format!("p({all}Y) :- e({all}Y).\n{steps}out(Y) :- p({}Y).", "1,".repeat(bits))
}

mod algorithm_1 {
    use super::*;

    #[test]
    fn bounded_reachability() {
        Example::new(General, REACH).has_filter("r(X,Y,N)", "X = a, N <= 5").has_filter("out(Y)", "⊤");
    }

    #[test]
    fn a_predicate_that_no_output_reads_keeps_its_initial_filter() {
        Example::new(General, "p(X) :- e(X).\nout(X) :- e(X).").has_filter("p(X)", "⊥");
    }

    #[test]
    fn the_permutations_are_all_listed() {
        let orders = ["abc", "acb", "bac", "bca", "cab", "cba"];
        let cases =
            orders.map(|order| format!("A = {}, B = {}, C = {}", &order[..1], &order[1..2], &order[2..]));
        Example::new(General, PERMUTATIONS).has_filter("r(A,B,C,Y)", &cases.join(" ; "));
    }

    #[test]
    fn the_counter_needs_each_of_its_values() {
        Example::new(General, &counter(2))
            .has_filter("p(A,B,Y)", "A = 0, B = 0 ; A = 0, B = 1 ; A = 1, B = 0 ; A = 1, B = 1");
    }
}

mod algorithm_2 {
    use super::*;

    #[test]
    fn bounded_reachability() {
        for algorithm in [General, Casf, Auto] {
            Example::new(algorithm, REACH).becomes(REACH_REWRITTEN);
        }
    }

    #[test]
    fn the_rewriting_is_idempotent() {
        Example::new(General, REACH_REWRITTEN).becomes(REACH_REWRITTEN);
    }

    #[test]
    fn the_rules_own_atom_stays_where_a_pushed_one_would_do() {
        let program = "
            p(X,Y) :- e(X,Y), X = Y, Y = a.
            out(Y) :- p(X,Y), X = a.";
        Example::new(General, program).has_filter("p(X,Y)", "X = a").becomes(program);
    }

    #[test]
    fn a_reader_keeps_the_filter_that_f_minus_does_not_entail() {
        let program = "
            p(X) :- e(X).
            out(X) :- p(X), X <= 3.
            out(X) :- p(X), X <= 7.";
        let rewritten = "
            p(X) :- e(X), X <= 7.
            out(X) :- p(X), X <= 3.
            out(X) :- p(X).";
        Example::new(General, program).becomes(rewritten);
    }
}

mod casf {
    use super::*;

    #[test]
    fn the_transitive_closure_template() {
        let program = "
            tc(X,Y) :- p(X,Y).
            tc(X,Z) :- tc(X,Y), p(Y,Z).
            out(Y) :- tc(X,Y), X = a.";
        let rewritten = "
            tc(X,Y) :- p(X,Y), X = a.
            tc(X,Z) :- tc(X,Y), p(Y,Z).
            out(Y) :- tc(X,Y).";
        Example::new(Casf, program).has_filter("tc(X,Y)", "X = a").becomes(rewritten);
    }

    #[test]
    fn a_filter_is_what_all_cases_entail() {
        let program = "
            p(X,N) :- e(X,N).
            out(N) :- p(X,N), X = a, N <= 3.
            out(N) :- p(X,N), X = b, N <= 5.";
        Example::new(General, program).has_filter("p(X,N)", "X = a, N <= 3 ; X = b, N <= 5");
        Example::new(Casf, program).has_filter("p(X,N)", "N <= 5");
    }

    #[test]
    fn the_permutations_share_nothing() {
        Example::new(Casf, PERMUTATIONS).has_filter("r(A,B,C,Y)", "⊤").becomes(PERMUTATIONS);
    }

    #[test]
    fn the_counter_keeps_its_bounds() {
        Example::new(Casf, &counter(2)).has_filter("p(A,B,Y)", "0 <= A, A <= 1, 0 <= B, B <= 1");
    }

    #[test]
    fn it_takes_over_where_algorithm_1_exceeds_its_budget() {
        let is_approximate = |bits: usize| {
            let example = Example::new(Auto, &counter(bits));
            example.analysis.filter(Predicate::new("p", bits + 1)).unwrap().approximate
        };
        assert!(!is_approximate(3));
        assert!(is_approximate(12));
    }
}

mod negation {
    use super::*;

    #[test]
    fn a_filter_passes_through_a_stratified_negation_and_stays_in_the_reader() {
        let program = "
            p(X) :- e(X).
            out(X) :- d(X,Y), not p(Y), Y <= 5.";
        let rewritten = "
            p(X) :- e(X), X <= 5.
            out(X) :- d(X,Y), not p(Y), Y <= 5.";
        Example::new(General, program).becomes(rewritten);
    }

    /// No output reads `p`, but its rule removes each stable model that has a `q` fact from 2 up.
    #[test]
    fn an_atom_that_is_negated_on_a_cycle_starts_with_its_rules_filter() {
        let program = "
            q(X) :- e(X).
            p(X) :- q(X), 2 <= X, not p(X).
            out(X) :- q(X), X = 0.";
        Example::new(General, program).has_filter("p(X)", "2 <= X").has_filter("q(X)", "X = 0 ; 2 <= X");
    }

    #[test]
    fn a_guess_is_not_narrowed_by_its_reader() {
        let program = "
            d(X) :- e(X).
            yes(X) :- d(X), not no(X).
            no(X) :- d(X), not yes(X).
            out(X) :- yes(X), X = a.";
        Example::new(General, program).has_filter("yes(X)", "⊤").has_filter("no(X)", "⊤").becomes(program);
    }
}

mod horn_axioms {
    use super::*;

    #[test]
    fn a_linear_axiom_gives_casf_what_two_readers_share() {
        let axioms = "
            animal(X) :- cat(X).
            animal(X) :- dog(X).";
        let program = "
            p(X) :- e(X).
            out(X) :- p(X), cat(X).
            out(X) :- p(X), dog(X).";
        Example::new(Casf, program).has_filter("p(X)", "⊤");
        Example::with_axioms(Casf, axioms, program).has_filter("p(X)", "animal(X)");
    }

    /// The paper's theory of a linear order, with `small` for `≤ c` and `next` for `+1`.
    #[test]
    fn an_axiom_carries_a_bound_through_a_recursion() {
        let axioms = "small(N) :- small(M), next(N,M).";
        let program = "
            r(Y,N) :- s(Y,N).
            r(Z,M) :- r(Y,N), e(Y,Z), next(N,M).
            out(Y) :- r(Y,N), small(N).";
        let rewritten = "
            r(Y,N) :- s(Y,N), small(N).
            r(Z,M) :- r(Y,N), e(Y,Z), next(N,M), small(M).
            out(Y) :- r(Y,N).";
        Example::new(Casf, program).becomes(program);
        Example::with_axioms(Casf, axioms, program).has_filter("r(Y,N)", "small(N)").becomes(rewritten);
    }
}

mod projection {
    use super::*;

    #[test]
    fn bounded_reachability_loses_its_start_only_once_filters_are_pushed() {
        assert!(Example::new(General, REACH).unread().is_empty());
        assert_eq!(Example::new(General, REACH_REWRITTEN).unread(), ["r[1]"]);
    }
}
