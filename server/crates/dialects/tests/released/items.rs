//! Each public item of version 0.1.0, with its released shape. A change that keeps this file from
//! compiling breaks an embedder too.

#![allow(dead_code, reason = "these functions are only type-checked")]
#![allow(clippy::type_complexity, clippy::extra_unused_lifetimes, reason = "they spell out signatures")]

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use filtering::{
    Atom, Axiom, AxiomError, Clause, Conjunction, Formula, Operator, Order, Predicate, Relation, Rewriting,
    Rule, Symbol, Term, Test,
};
use rulesift_dialects::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shapes::Plain;

fn items<'a>() {
    fields!(WrittenAxiom { head: Option<(Test, Span)>, body: Vec<(Test, Span)> });
    let _: fn(
        &WrittenAxiom,
        fn(&(Test, Span)) -> Result<Test, String>,
    ) -> Result<Result<Axiom, AxiomError>, String> = WrittenAxiom::adapted;
    implements!(WrittenAxiom: Plain, Clone, Debug);

    let _: fn(&str) -> Vec<Result<WrittenAxiom, Problem>> = parse_axioms;
    let _: &[&Dialect] = DIALECTS;

    fields!(Dialect {
        name: &'static str, language_ids: &'static [&'static str], extensions: &'static [&'static str],
        related_extensions: &'static [&'static str], encodings: Encodings, has_implicit_inputs: bool,
        how_to_choose_outputs: &'static str, foreign_language: fn(&str) -> Option<&'static str>,
        lexicon: &'static Lexicon, new_loader: fn() -> Box<dyn Loader>,
    });
    let _: fn(&str) -> Option<&'static Dialect> = Dialect::by_id;
    let _: fn(&Path) -> Option<&'static Dialect> = Dialect::by_path;
    let _: fn(&Dialect, &Path) -> bool = Dialect::is_related;
    implements!(Dialect: Plain);

    variants!(Encodings { Unmarked, Utf8, Unknown });
    implements!(Encodings: Plain, Copy);

    fields!(Request {
        entries: Vec<Arc<Path>>, follow_includers: bool, working_directory: PathBuf,
        include_paths: Vec<PathBuf>, macros: Vec<String>,
    });
    implements!(Request: Plain, Clone, Debug, Default, PartialEq);

    fields!(Bracket { token: Token<'a>, callee: Option<Token<'a>>, commas: usize, has_colon: bool });
    implements!(Bracket<'static>: Plain, Copy);

    fields!(Context {
        first: Option<Token<'a>>, previous: Option<Token<'a>>, open: Vec<Bracket<'a>>, is_in_body: bool,
        follows_value: bool,
    });
    let _: fn(&Context<'a>) -> &'a str = Context::directive;
    let _: fn(&Context<'a>) -> &'a str = Context::previous_text;
    implements!(Context<'static>: Plain, Clone, Default);

    fields!(DefaultFile { name: String, option: Option<&'static str> });
    implements!(DefaultFile: Plain);

    fields!(Lexicon {
        token: fn(&str, usize) -> (TokenKind, usize), place: fn(&Context<'_>) -> Place,
        words: &'static [Word], ignores_case: bool, has_plain_variables: bool, namespaces: Namespaces,
        section: Option<&'static str>, check_name: fn(Name, &str) -> Result<(), &'static str>,
        default_file: fn(&[Token<'_>], &str) -> Option<DefaultFile>,
        is_read_by_engine: fn(&str, &str) -> bool, runs_with_neighbours: bool, constant_option: &'static str,
    });
    let _: fn(&'static Lexicon, &'a str, usize) -> Scanner<'a> = Lexicon::scan;
    let _: fn(&Lexicon, &Token<'_>) -> Option<&'static Word> = Lexicon::word;
    implements!(Lexicon: Plain);

    variants!(Namespaces { ByArity, ByKind, One });
    implements!(Namespaces: Plain, Copy, Eq);

    variants!(Place {
        Statement,
        Literal,
        Term,
        Operator,
        Listing,
        Type,
        Component,
        Qualifier,
        Format,
        Option,
        Other,
    });
    let _: fn(Place, Place) -> bool = Place::admits;
    let _: fn(Place) -> bool = Place::takes_atoms;
    implements!(Place: Plain, Copy, Debug, Default, Eq);

    let _ = |value: Scanner<'a>| -> Context<'a> { value.context };
    let _: fn(&mut Scanner<'a>, usize) = Scanner::advance_to;
    let _: fn(&mut Scanner<'a>, usize) -> Place = Scanner::place_of_name;
    implements!(Scanner<'static>: Plain, Clone, Iterator<Item = Token<'static>>);

    fields!(Token { kind: TokenKind, text: &'a str, start: usize, place: Place, is_called: bool });
    let _: fn(&Token<'a>) -> Span = Token::span;
    let _: fn(&Token<'a>) -> bool = Token::is_word;
    let _: fn(&Token<'a>) -> bool = Token::is_code;
    implements!(Token<'static>: Plain, Copy, Debug);

    variants!(TokenKind {
        Comment,
        Foreign,
        String,
        Number,
        Variable,
        Name,
        Keyword,
        Open,
        Close,
        Separator,
        End,
        Sign,
    });
    implements!(TokenKind: Plain, Copy, Debug, Eq);

    fields!(Word { place: Place, form: &'static str, documentation: &'static str });
    let _: fn(&Word) -> &'static str = Word::name;
    let _: fn(&Word) -> bool = Word::is_function;
    let _: fn(&Word, fn(usize, &str) -> String) -> String = Word::fill;
    let _: fn(&Word) -> String = Word::usage;
    implements!(Word: Plain);

    variants!(Code {
        Syntax,
        OtherLanguage,
        MissingInclude,
        Encoding,
        LineEnds,
        Limit,
        SearchCutShort,
        Configuration,
        UnsafeVariable,
        UndeclaredRelation,
        UnknownComponent,
        MissingMacro,
        WrongArity,
        Unstratified,
        UnknownPrefix,
        UnboundedRecursion,
        UndefinedOutput,
        MisspeltPredicate,
        Contradiction,
        SingleUseVariable,
        NeedsAcyclicData,
        PushFilters,
        UnneededRule,
        NoOutputs,
    });
    let _: &[Code] = Code::ALL;
    let _: fn(Code) -> &'static str = Code::id;
    let _: fn(Code) -> Severity = Code::severity;
    let _: fn(&str) -> Option<Code> = Code::by_id;
    let _: fn(Code) -> bool = Code::withholds_rewrite;
    implements!(Code: Plain, Copy, Debug, Ord, Hash);

    fields!(Fix { title: String, edits: Vec<Edit> });
    implements!(Fix: Plain, Clone, Debug, Eq);

    fields!(Problem {
        code: Code, span: Span, message: String, related: Vec<(usize, Span, String)>, fixes: Vec<Fix>,
    });
    let _: fn(Code, Span, &'a str) -> Problem = Problem::new;
    let _: fn(Problem, &'a str, Edit) -> Problem = Problem::with_fix;
    implements!(Problem: Plain, Clone, Debug, Eq);

    variants!(Severity { Error, Warning, Information, Hint });
    implements!(Severity: Plain, Copy, Debug, Ord);

    fields!(Body {
        literals: Vec<Span>, open_ends: Vec<usize>, needs_parentheses: bool, occurrences: Vec<(u32, Span)>,
    });
    implements!(Body: Plain, Clone);

    variants!(FileRole { Member, Companion, Instance });
    implements!(FileRole: Plain, Copy, Debug, Eq);

    fields!(Mark { target: Target, kind: MarkKind, span: Span });
    let _: fn(Predicate, MarkKind, Span) -> Mark = Mark::new;
    implements!(Mark: Plain, Clone, Debug, Eq);

    variants!(MarkKind { Output, Pinned(&'static str), Open(&'static str), Facts, Immovable });
    implements!(MarkKind: Plain, Copy, Debug, Eq);

    fields!(Piece {
        len: usize, rules: Vec<RuleText>, facts: Vec<(Atom, Span)>, marks: Vec<Mark>,
        symbols: Vec<Occurrence>, problems: Vec<Problem>, comments: Vec<Span>, is_data: bool,
    });
    implements!(Piece: Send, Sync, Unpin, Clone, Default);

    fields!(Placed { start: usize, piece: Arc<Piece> });
    let _: fn(&Placed) -> Span = Placed::span;
    implements!(Placed: Send, Sync, Unpin, Clone);

    fields!(Program {
        files: Vec<SourceFile>, shows_everything: bool, integers: Order, notation: Arc<dyn Notation>,
    });
    let _: fn(&Program, &SourceFile, &Placed) -> Arc<Piece> = Program::detail;
    implements!(Program: Send, Sync, Unpin);

    fields!(RuleText {
        clause: Arc<Clause>, span: Span, head: Span, noun: &'static str, body: Option<Body>,
        variables: Arc<[Option<Symbol>]>, spellings: Vec<(Term, Span)>, scope: Symbol,
    });
    implements!(RuleText: Send, Sync, Unpin, Clone);

    fields!(SourceFile {
        path: Arc<Path>, text: Arc<str>, role: FileRole, pieces: Vec<Placed>, marks: Vec<Mark>,
        problems: Vec<Problem>, includes: FxHashMap<Symbol, usize>,
    });
    let _: fn(Arc<Path>, Arc<str>, FileRole, Vec<Placed>) -> SourceFile = SourceFile::new;
    let _: for<'f> fn(&'f SourceFile, &Span) -> &'f [Placed] = SourceFile::pieces_at;
    implements!(SourceFile: Send, Sync, Unpin);

    let _ = |alias: Span| -> Range<usize> { alias };

    variants!(Target { Predicate(Predicate), Named(Symbol), All });
    implements!(Target: Plain, Copy, Debug, Eq);

    let _: fn(&Span, usize) -> Span = shift;

    variants!(Name {
        Predicate(Predicate), Variable(Symbol, u32), Constant(Symbol), Type(Symbol), Component(Symbol),
        Instance(Symbol), Macro(Symbol), Prefix(Symbol), Function(Symbol), File(Symbol),
    });
    implements!(Name: Plain, Copy, Debug, Eq, Hash);

    fields!(Occurrence { name: Name, usage: Usage, span: Span, extent: Span });
    implements!(Occurrence: Plain, Clone, Debug, Eq);

    variants!(Usage { Declares, Defines, Fact, Reads, Lists });
    implements!(Usage: Plain, Copy, Debug, Eq);

    fields!(Edit { span: Span, text: String });
    let _: fn(usize, &'a str) -> Edit = Edit::insert;
    let _: fn(Span, &'a str) -> Edit = Edit::replace;
    let _: fn(Span) -> Edit = Edit::delete;
    let _: fn(Edit, usize) -> Edit = Edit::shifted;
    implements!(Edit: Plain, Clone, Debug, Eq);

    let _: fn(&'a dyn Notation, &'a Style, Vec<Option<String>>) -> Printer<'a> = Printer::new;
    let _: fn(&'a dyn Notation, &'a Style, &RuleText, &'a str) -> Printer<'a> = Printer::for_rule;
    let _: fn(&Printer<'a>) -> &'static str = Printer::comma;
    let _: fn(&Printer<'a>, &Formula) -> Vec<String> = Printer::cases;
    let _: fn(&Printer<'a>, &[Test]) -> Vec<String> = Printer::literals;
    let _: fn(&Printer<'a>, &str, &str, &str) -> String = Printer::relate;
    let _: fn(&Printer<'a>, &[Term]) -> Vec<String> = Printer::terms;
    let _: fn(&Printer<'a>, &Term) -> String = Printer::term;
    implements!(Printer<'static>: Send, Sync, Unpin);

    fields!(Style {
        spaced_arguments: bool, tight_comparisons: bool, spaced_operators: bool,
        strict_upper_bounds: Arc<FxHashSet<i64>>, strict_lower_bounds: Arc<FxHashSet<i64>>,
    });
    implements!(Style: Plain, Clone, Debug, Default);

    let _: fn(&str, &[Edit]) -> String = apply;
    let _: fn(&str, &Placed, &Span) -> Edit = delete_statement;
    let _: fn(&mut [Edit]) = put_in_order;
    let _: fn(&dyn Notation, &Style, &str, &Placed, &RuleText, &Rewriting) -> Vec<Edit> = rewrite_rule;
}

fn files<F: Files>() {
    let _: Option<&dyn Files> = None;
    let _: fn(&F, &Path) -> Option<Arc<Path>> = F::resolve;
    let _: fn(&F, &Path) -> Result<Arc<str>, String> = F::read;
    let _: fn(&F) -> Vec<Arc<Path>> = F::neighbours;
}

fn loader<L: Loader>() {
    implements!(dyn Loader: Send);
    let _: fn(&mut L, &Request, &dyn Files) -> Program = L::load;
}

fn notation<N: Notation>() {
    implements!(dyn Notation: Send, Sync);
    let _: fn(&N, &str) -> String = N::variable;
    let _: fn(&N) -> &'static str = N::negation;
    let _: fn(&N, &Printer<'_>, &[Conjunction]) -> Option<String> = N::disjunction;
    let _: fn(&N, &[Rule], bool, &Rewriting) -> Rewriting = N::respell;
    let _: fn(&N, &str) -> Piece = N::read_data;
    let _: fn(&N, Predicate) -> String = N::predicate;
    let _: fn(&N, Predicate) -> Option<Vec<String>> = N::argument_names;
    let _: fn(&N, Predicate) -> bool = N::is_used_elsewhere;
    let _: fn(&N) -> bool = N::has_empty_atoms;
    let _: fn(&N, Predicate, usize, &Term) -> Option<Term> = N::value_in;
    let _: fn(&N, &Term) -> String = N::constant;
    let _: fn(&N, &str, &[String], &str) -> String = N::constructor;
    let _: for<'n> fn(&'n N, Operator) -> Option<&'n str> = N::sign;
    let _: fn(&N, Operator, &[String], &str) -> String = N::call;
    let _: fn(&N, Relation, bool, &[String], &str) -> String = N::holds;
    let _: fn(&N, Predicate, &[String], &str) -> String = N::atom;
}
