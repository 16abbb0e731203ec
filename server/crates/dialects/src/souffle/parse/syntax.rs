//! One statement as plain data. Spans count from the start of its chunk of preprocessed text.

use filtering::Symbol;

use crate::Span;

#[derive(Debug)]
pub enum Statement {
    Clause(Clause),
    Relations(Declaration),
    Type(TypeDeclaration),
    Functor(FunctorDeclaration),
    Lattice(Lattice),
    Directive(Directive),
    /// A component's header, up to its `{`.
    Component {
        name: ComponentType,
        bases: Vec<ComponentType>,
    },
    /// The `}` of a component.
    Close,
    Instance {
        name: Name,
        component: ComponentType,
    },
    Override(Name),
    /// Its key and its value, without quotes, as is the path of an include.
    Pragma(Name, Symbol),
    Include(Name),
    Once,
}

/// A name such as `path` or `graph.path`.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub struct Clause {
    pub heads: Vec<Atom>,
    /// The heads are the two sides of `<=`.
    pub is_subsumption: bool,
    /// The cases of the body; a fact has none.
    pub body: Vec<Vec<Literal>>,
    pub plan: Box<[Order]>,
    pub span: Span,
}

/// One entry of a `.plan`, such as `1:(2,1)`.
#[derive(Clone, Debug)]
pub struct Order {
    pub version: usize,
    pub atoms: Vec<usize>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Atom {
    pub name: Name,
    pub arguments: Vec<Term>,
    pub span: Span,
}

/// Negation has been moved inwards as Soufflé moves it: `!(x < 1 ; p(x))` is `x >= 1, !p(x)`.
#[derive(Debug)]
pub struct Literal {
    pub kind: LiteralKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum LiteralKind {
    Atom {
        atom: Atom,
        holds: bool,
    },
    Comparison {
        operator: &'static str,
        sides: [Term; 2],
    },
    /// `match` or `contains`.
    StringTest {
        operator: &'static str,
        sides: [Term; 2],
        holds: bool,
    },
    Boolean,
    Either(Vec<Vec<Literal>>),
}

#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub arguments: Vec<Term>,
    /// With the parentheses around it, and without them.
    pub span: Span,
    pub bare: Span,
}

#[derive(Debug)]
pub enum TermKind {
    Variable(Symbol),
    Wildcard,
    /// Its type comes from where it stands.
    Number(Symbol),
    Unsigned(Symbol),
    Float(Symbol),
    /// With its quotes and escapes.
    String(Symbol),
    Nil,
    /// `__FILE__`, `__LINE__` or `__INCL__`, which mean something else anywhere else.
    Position,
    Record,
    Branch(Name),
    Cast(Name),
    /// An operator or a built-in function. `$` is `autoinc`.
    Builtin(&'static str),
    Functor(Name),
    /// Its arguments are the initial value, if a user's functor folds it.
    Aggregate(Box<Aggregate>),
}

#[derive(Debug)]
pub struct Aggregate {
    /// Empty for a user's functor.
    pub function: &'static str,
    pub functor: Option<Name>,
    pub target: Option<Term>,
    pub body: Vec<Vec<Literal>>,
}

#[derive(Debug)]
pub struct Declaration {
    pub names: Vec<Name>,
    pub attributes: Vec<Attribute>,
    /// With `choice-domain` among them.
    pub qualifiers: Vec<&'static str>,
    /// The arguments that its `choice-domain` names.
    pub keys: Box<[Name]>,
    pub delta_of: Option<Name>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Name,
    pub type_name: Name,
    pub is_lattice: bool,
}

#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub definition: TypeDefinition,
}

#[derive(Debug)]
pub enum TypeDefinition {
    /// The deprecated forms, which name no supertype.
    Legacy {
        is_number: bool,
    },
    Subtype(Name),
    /// With one member, an alias.
    Union(Vec<Name>),
    Record(Vec<Attribute>),
    Sum(Vec<(Name, Vec<Attribute>)>),
}

#[derive(Debug)]
pub struct FunctorDeclaration {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub result: Name,
    pub is_stateful: bool,
}

#[derive(Debug)]
pub struct Lattice {
    pub name: Name,
    /// Each with its functor, if it is the call of one.
    pub operators: Vec<(Name, Option<Name>)>,
}

#[derive(Debug)]
pub struct Directive {
    /// `.input`, `.output`, `.printsize` or `.limitsize`.
    pub kind: &'static str,
    pub relations: Vec<Name>,
}

#[derive(Debug)]
pub struct ComponentType {
    pub name: Name,
    pub parameters: Vec<Name>,
}

/// A variable with such a name may be a macro that only the user's `-M` defines.
pub fn looks_like_macro(name: &str) -> bool {
    name.len() > 1
        && !name.contains(char::is_lowercase)
        && !name.contains(|character: char| character.is_ascii_digit())
}

impl Clause {
    /// Calls `visit` on every literal, those in groups and aggregates included.
    pub fn walk_literals<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        self.heads.iter().flat_map(|head| &head.arguments).for_each(|term| term.walk_literals(visit));
        self.body.iter().flatten().for_each(|literal| literal.walk(visit));
    }

    /// Calls `visit` on every term at any depth, in heads and aggregates too.
    pub fn walk_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.heads.iter().flat_map(|head| &head.arguments).for_each(|term| term.walk(visit));
        self.body.iter().flatten().for_each(|literal| literal.walk_terms(visit));
    }

    /// The heads, then the atoms of the body at any depth.
    pub fn atoms(&self) -> Vec<&Atom> {
        let mut atoms: Vec<&Atom> = self.heads.iter().collect();
        self.walk_literals(&mut |literal| {
            if let LiteralKind::Atom { atom, .. } = &literal.kind {
                atoms.push(atom);
            }
        });
        atoms
    }
}

impl Literal {
    /// The terms that stand directly in it.
    pub fn terms(&self) -> &[Term] {
        match &self.kind {
            LiteralKind::Atom { atom, .. } => &atom.arguments,
            LiteralKind::Comparison { sides, .. } | LiteralKind::StringTest { sides, .. } => sides,
            LiteralKind::Boolean | LiteralKind::Either(_) => &[],
        }
    }

    pub fn cases(&self) -> &[Vec<Literal>] {
        if let LiteralKind::Either(cases) = &self.kind { cases } else { &[] }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        visit(self);
        self.terms().iter().for_each(|term| term.walk_literals(visit));
        self.cases().iter().flatten().for_each(|literal| literal.walk(visit));
    }

    pub fn walk_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.terms().iter().for_each(|term| term.walk(visit));
        self.cases().iter().flatten().for_each(|literal| literal.walk_terms(visit));
    }
}

impl Term {
    pub fn variable(&self) -> Option<Symbol> {
        if let TermKind::Variable(name) = self.kind { Some(name) } else { None }
    }

    /// In the order in which they are written, those inside aggregates included.
    pub fn variables(&self) -> Vec<Symbol> {
        let mut names = Vec::new();
        self.walk(&mut |part| names.extend(part.variable()));
        names
    }

    /// A record or a branch, whose arguments get their values from the whole.
    pub fn is_pattern(&self) -> bool {
        matches!(self.kind, TermKind::Record | TermKind::Branch(_))
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        self.arguments.iter().for_each(|argument| argument.walk(visit));
        if let TermKind::Aggregate(aggregate) = &self.kind {
            aggregate.target.iter().for_each(|target| target.walk(visit));
            aggregate.body.iter().flatten().for_each(|literal| literal.walk_terms(visit));
        }
    }

    fn walk_literals<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        self.arguments.iter().for_each(|argument| argument.walk_literals(visit));
        if let TermKind::Aggregate(aggregate) = &self.kind {
            aggregate.target.iter().for_each(|target| target.walk_literals(visit));
            aggregate.body.iter().flatten().for_each(|literal| literal.walk(visit));
        }
    }
}
