//! Static filtering of Datalog and ASP rules, after Hanisch and Krötzsch, *Rule Rewriting Revisited*
//! (ICDT 2026). This crate knows no syntax, file or protocol.
//!
//! Describe a [`Program`], hand it to an [`Analyzer`], and read filters and rewritings from the
//! [`Analysis`]:
//!
//! ```
//! use rulesift_filtering::*;
//!
//! let (x, y) = (Term::Var(0), Term::Var(1));
//! let mut program = Program::default();
//! // tc(X,Y) :- e(X,Y).    out(Y) :- tc(a,Y).
//! let base = Rule::new(Atom::new("tc", [x.clone(), y.clone()]), [Atom::new("e", [x.clone(), y.clone()]).into()]);
//! let query = Rule::new(Atom::new("out", [y.clone()]), [Atom::new("tc", [Term::constant("a"), y]).into()]);
//! program.clauses = [base, query].map(|rule| Clause::new(vec![rule], Editable)).into();
//! program.roles.insert(Predicate::new("out", 1), Role { observed: true, ..Role::default() });
//!
//! let analysis = Analyzer::default().analyze(&program, &Options::default(), &|| false).unwrap();
//! assert_eq!(analysis.gain(0), &Formula::from(Test::equal(x, Term::constant("a"))));
//! ```
//!
//! | In the paper | Module |
//! |---|---|
//! | Normal form | `normal_form` |
//! | Filter formulas, `⊨` and `rep` | `formula`, `logic` |
//! | Algorithm 1, with the initialisation for negation | `algorithm1` |
//! | CASF | `casf` |
//! | F₋ | `guarantee` |
//! | Admissibility and Algorithm 2 | `algorithm2` |
//! | Projection pushing | `projection_pushing` |
//!
//! Beyond the paper, `worth` decides which filters are written, and `extensions` finds further kinds.

mod algorithm1;
mod algorithm2;
mod analysis;
mod analyzer;
mod binding;
mod casf;
mod extensions;
mod formula;
mod gate;
mod graph;
mod guarantee;
mod instance;
mod logic;
mod normal_form;
mod passes;
mod program;
mod projection_pushing;
mod refusal;
mod removal;
mod row;
mod sizes;
mod table;
mod term;
mod termination;
mod vocabulary;
mod worth;
mod written;

pub use analysis::{Analysis, Demand, Filter, Loss, Rewriting};
#[doc(hidden)]
pub use analyzer::ProgramEdit;
pub use analyzer::{Algorithm, Analyzer, Cancelled, Options};
#[doc(hidden)] // Internal: `dialects` writes these filters, and `ide` explains them.
pub use extensions::{Assumption, Conditional, Limit, Sign};
pub use formula::{Comparison, Conjunction, Formula, Relation, Test};
pub use gate::{Droppable, Editable, Frozen, Gate, Obstacle};
pub use logic::{Axiom, AxiomError, Theory};
pub use normal_form::{MAX_WIDTH, Mode};
pub use program::{Atom, Clause, Literal, Predicate, Program, Role, Rule};
pub use projection_pushing::{Mentions, Position};
pub use refusal::Refusal;
pub use row::edited;
#[doc(hidden)] // Internal: `ide` keeps its pieces in such a row.
pub use row::{Row, Splice, splice_all};
#[doc(hidden)] // Internal: `ide` reads the facts in sight into these, and estimates with them.
pub use sizes::{Estimator, Extent, Sample, Size};
pub use term::{Functor, Law, Operator, Order, Symbol, Term};
pub use termination::{Growth, Runaway};
#[doc(hidden)] // Internal: `ide` warns of endless recursions with these.
pub use termination::{Suspect, is_product};

#[doc(hidden)] // Internal: the dialects describe their engines with these.
pub use {
    binding::{Binder, Bindings},
    gate::{Checks, Reasoned, require},
};
