//! After random edits, some of them cancelled, an analyzer finds what a fresh one finds.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use rulesift_filtering::*;

/// With so few predicates, cycles form and break often, and inputs become derived.
const NAMES: [&str; 9] = ["a", "b", "c", "d", "e", "f", "g", "h", "i"];

fn predicate(random: &mut Rng) -> Predicate {
    Predicate::new(NAMES[random.usize(..NAMES.len())], 2)
}

fn variable(random: &mut Rng) -> Term {
    Term::Var(random.u32(..3))
}

fn successor(term: Term) -> Term {
    let plus = Operator { name: "+".into(), law: Law::Sum(Order::Discrete) };
    Term::Apply(plus, [term, Term::Integer(1)].into())
}

fn test(random: &mut Rng) -> Test {
    let (tested, bound) = (variable(random), Term::Integer([1, 5, 40, 900][random.usize(..4)]));
    match random.u8(..4) {
        0 => Test::equal(tested, bound),
        1 => Test::at_most(Order::Discrete, bound, tested),
        _ => Test::at_most(Order::Discrete, tested, bound),
    }
}

/// A rule mostly reads the names that come after its head's, so that programs have several components.
fn clause(random: &mut Rng) -> Arc<Clause> {
    let level = random.usize(..NAMES.len() - 2);
    let read = |random: &mut Rng, first: Term, second: Term| {
        let lowest = if random.u8(..4) == 0 { 0 } else { level };
        Atom::new(NAMES[random.usize(lowest..NAMES.len())], [first, second])
    };
    let mut body = vec![Literal::Atom(read(random, Term::Var(0), Term::Var(1)))];
    for _ in 0..random.u8(..3) {
        let first = variable(random);
        body.push(match random.u8(..8) {
            0 => Literal::Not(read(random, first, Term::Var(1))),
            1..4 => read(random, first, Term::Var(2)).into(),
            _ => test(random).into(),
        });
    }
    let head = |random: &mut Rng, name: &str| {
        let second = if random.u8(..3) == 0 { successor(Term::Var(1)) } else { Term::Var(1) };
        Some(Atom::new(name, [Term::Var(0), second]))
    };
    let heads = match random.u8(..8) {
        0 => vec![None],
        1 => vec![head(random, NAMES[level]), head(random, NAMES[level + 1])],
        _ => vec![head(random, NAMES[level])],
    };
    let rules = heads.into_iter().map(|head| Rule { head, body: body.clone() }).collect();
    if random.u8(..8) == 0 { Clause::new(rules, Frozen) } else { Clause::new(rules, Editable) }
}

fn extent(random: &mut Rng, predicate: Predicate) -> Option<Extent> {
    let (rows, values) = ([0, 3, 30, 600][random.usize(..4)], [2, 20, 1000][random.usize(..3)]);
    let fact = |row: i64| Rule::new(Atom::new(&predicate.name, [row % values, row].map(Term::Integer)), []);
    Extent::of_facts(predicate, &(0..rows).map(fact).collect::<Vec<_>>(), &Default::default())
}

#[derive(Default)]
struct Input {
    program: Program,
    sample: Sample,
    options: Options,
}

impl Input {
    fn edit(&mut self, random: &mut Rng) {
        let Self { program, sample, options } = self;
        let (len, of) = (program.clauses.len(), predicate(random));
        match random.u8(..24) {
            0..6 if len < 12 => program.clauses.insert(random.usize(..=len), clause(random)),
            0..9 if len > 0 => drop(program.clauses.remove(random.usize(..len))),
            9..12 if len > 0 => program.clauses[random.usize(..len)] = clause(random),
            12 if len > 0 => program.clauses.swap(random.usize(..len), random.usize(..len)),
            13 => program.roles.entry(of).or_default().observed ^= true,
            14 => program.roles.entry(of).or_default().open ^= true,
            15 => program.roles.entry(of).or_default().immovable ^= true,
            16 | 17 => drop(program.roles.remove(&of)),
            18 => options.prune ^= true,
            19 if random.bool() => program.theory.names_may_be_integers ^= true,
            19 => options.algorithm = [Algorithm::Auto, Algorithm::Casf][random.usize(..2)],
            20 if random.u8(..4) == 0 => sample.extents.clear(),
            _ => {
                sample.extents.remove(&of);
                sample.extents.extend(extent(random, of).map(|extent| (of, extent)));
            }
        }
    }

    fn analyze(&self, analyzer: &mut Analyzer, cancelled: &dyn Fn() -> bool) -> Result<Analysis, Cancelled> {
        analyzer.set_sample(Arc::new(self.sample.clone()));
        analyzer.analyze(&self.program, &self.options, cancelled)
    }

    /// All that the analysis tells.
    fn report(&self, analysis: &Analysis) -> String {
        let mut report = String::new();
        for filter in analysis.filters() {
            let demands: Vec<Demand> = analysis.demands_on(filter.predicate).collect();
            writeln!(report, "{filter:?} {demands:?} {}", analysis.is_narrowed(filter.predicate)).unwrap();
        }
        for clause in 0..self.program.clauses.len() {
            let (gain, refusals) = (analysis.gain(clause), Vec::from_iter(analysis.refusals(clause)));
            writeln!(report, "{clause}: {gain:?} {refusals:?} {}", analysis.is_needed(clause)).unwrap();
        }
        writeln!(report, "{:?}\n{:?}", Vec::from_iter(analysis.runaways()), analysis.rewritings(false))
            .unwrap();
        report
    }
}

#[test]
fn results_do_not_depend_on_earlier_edits() {
    let mut seen = BTreeMap::from(
        ["recursive: true", "Rewriting {", "Runaway {", "AlwaysHolds", "SavesLittle"].map(|word| (word, 0)),
    );
    for seed in 0..std::env::var("RULESIFT_PROGRAMS").map_or(0, |count| count.parse().unwrap()).max(25) {
        let (mut random, mut input, mut analyzer) =
            (Rng::with_seed(seed), Input::default(), Analyzer::default());
        input.program.theory.integers = Order::Discrete;
        input.program.clauses = (0..8).map(|_| clause(&mut random)).collect();
        input.program.roles.insert(Predicate::new("a", 2), Role { observed: true, ..Role::default() });
        for of in NAMES.map(|name| Predicate::new(name, 2)).into_iter().filter(|_| seed % 4 > 0) {
            input.sample.extents.extend(extent(&mut random, of).map(|extent| (of, extent)));
        }
        let mut kept: Option<(Analysis, Vec<Rewriting>)> = None;
        for step in 0..80 {
            (0..random.u8(1..3)).for_each(|_| input.edit(&mut random));
            if random.u8(..4) == 0 {
                let checks = Cell::new(random.usize(..30));
                input.analyze(&mut analyzer, &|| checks.replace(checks.get().saturating_sub(1)) == 0).ok();
                continue;
            }
            let analysis = input.analyze(&mut analyzer, &|| false).unwrap();
            let report = input.report(&analysis);
            let fresh = input.report(&input.analyze(&mut Analyzer::default(), &|| false).unwrap());
            assert_eq!(report, fresh, "seed {seed}, step {step}");
            seen.iter_mut().for_each(|(word, count)| *count += usize::from(report.contains(word)));

            // An analysis that is still in use is not changed by the next one.
            if let Some((earlier, rewritings)) = kept.take() {
                assert_eq!(earlier.rewritings(false), rewritings);
            }
            kept =
                (step % 8 == 0).then(|| analysis.rewritings(false)).map(|rewritings| (analysis, rewritings));
        }
    }
    assert!(seen.values().all(|count| *count >= 5), "{seen:?}");
}
