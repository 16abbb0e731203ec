//! Reads a chunk of preprocessed text into statements, knowing nothing of the rest of the program.

use filtering::{Predicate, Symbol};

use super::lexical::{SYNTAX, first_token};
use super::syntax::{
    Aggregate, Atom, Attribute, Clause, ComponentType, Declaration, Directive, FunctorDeclaration, Lattice,
    Literal, LiteralKind, Name, Order, Statement, Term, TermKind, TypeDeclaration, TypeDefinition,
};
use crate::syntax::{Node, Parsed, Source, children, fields};
use crate::{Code, Problem, Span};

#[derive(Default)]
pub struct Chunk {
    /// Where its first token stands.
    pub start: usize,
    pub statements: Vec<(Statement, Span)>,
    /// The predicates of a run of ground facts, which has no `statements`.
    pub data: Vec<(Predicate, Span)>,
    pub comments: Vec<Span>,
    /// Why some of it could not be read.
    pub problem: Option<Box<Problem>>,
    /// It would be right if a name in it were a macro.
    pub has_unknown_call: bool,
}

impl Chunk {
    pub fn new(source: Source) -> Self {
        match source {
            Source::Data(_, data) => {
                Self { start: data.first().map_or(0, |(_, name)| name.start), data, ..Self::default() }
            }
            Source::Statements(parsed) => {
                let (text, start) = (parsed.text, first_token(parsed.text));
                match &text[start..] {
                    "}" => {
                        let statements = vec![(Statement::Close, start..text.len())];
                        Self { statements, ..Self::parse(&text[..start]) }
                    }
                    header if header.starts_with(".comp") && header.ends_with('{') => {
                        Self::header(text, start)
                    }
                    _ => Self::read(parsed),
                }
            }
        }
    }

    pub fn parse(text: &str) -> Self {
        Self::read(&Parsed::new(&SYNTAX, text))
    }

    /// Even a faulty header opens a component, so that its `}` is no second error.
    fn header(text: &str, start: usize) -> Self {
        let mut chunk = Self::parse(&format!("{text}}}"));
        let name =
            ComponentType { name: Name { text: "".into(), span: start..start }, parameters: Vec::new() };
        let header = chunk
            .statements
            .pop()
            .map_or(Statement::Component { name, bases: Vec::new() }, |(header, _)| header);
        chunk.problem.iter_mut().for_each(|problem| {
            problem.span = problem.span.start.min(text.len() - 1)..problem.span.end.min(text.len())
        });
        Self { statements: vec![(header, start..text.len())], ..chunk }
    }

    fn read(parsed: &Parsed) -> Self {
        let piece = parsed.piece();
        let mut reader = Reader { text: parsed.text, problem: None };
        let read = |node: Node| Some((reader.statement(node)?, node.byte_range()));
        let mut statements: Vec<_> = parsed.statements().into_iter().filter_map(read).collect();
        statements.shrink_to_fit();
        let has_unknown_call = reader.problem.is_some();
        // The grammar takes a fact without its dot for the call of a macro.
        let unread = || reader.problem.map(|problem| parsed.missing_dots().unwrap_or(problem));
        let problem = piece.problems.into_iter().next().or_else(unread).map(Box::new);
        Self {
            start: first_token(parsed.text),
            statements,
            comments: piece.comments,
            problem,
            has_unknown_call,
            ..Self::default()
        }
    }
}

/// Its methods give `None` for what only a macro call may hold, since the macros are gone by now.
struct Reader<'a> {
    text: &'a str,
    problem: Option<Problem>,
}

impl Reader<'_> {
    fn statement(&mut self, node: Node) -> Option<Statement> {
        let field = |name: &str| node.child_by_field_name(name);
        Some(match node.kind() {
            "fact" | "rule" | "subsumption" => Statement::Clause(self.clause(node)?),
            "relation_declaration" => Statement::Relations(self.declaration(node)?),
            "type_declaration" => Statement::Type(self.type_declaration(node)?),
            "functor_declaration" => Statement::Functor(FunctorDeclaration {
                name: self.name(field("name")?),
                parameters: fields(node, "parameter")
                    .into_iter()
                    .filter_map(|node| self.named(node, "type"))
                    .collect(),
                result: self.name(field("type")?),
                is_stateful: node.parts().last()?.kind() == "stateful",
            }),
            "lattice_declaration" => {
                let operator = |operator: Node| {
                    let call =
                        Some(operator.child_by_field_name("value")?).filter(|it| it.kind() == "functor_call");
                    Some((self.named(operator, "name")?, call.and_then(|call| self.named(call, "name"))))
                };
                let operators = children(node).into_iter().filter_map(operator).collect();
                Statement::Lattice(Lattice { name: self.name(field("type")?), operators })
            }
            "directive" => Statement::Directive(Directive {
                kind: keyword(field("kind")?),
                relations: self.names(node, "relation"),
            }),
            "component" => Statement::Component {
                name: self.component_type(field("type")?)?,
                bases: fields(node, "base")
                    .into_iter()
                    .filter_map(|base| self.component_type(base))
                    .collect(),
            },
            "instance" => Statement::Instance {
                name: self.name(field("name")?),
                component: self.component_type(field("type")?)?,
            },
            "override" => Statement::Override(self.name(field("relation")?)),
            "pragma" => Statement::Pragma(
                self.unquoted(field("key")?),
                field("value").map(|value| self.unquoted(value).text).unwrap_or_default(),
            ),
            "include" => Statement::Include(self.unquoted(field("path")?)),
            "once" => Statement::Once,
            _ => {
                return self
                    .fail(node.end_byte() - 1..node.end_byte(), "expected `.` or `:-` after this".into());
            }
        })
    }

    fn fail<T>(&mut self, span: Span, message: String) -> Option<T> {
        self.problem.get_or_insert(Problem::new(Code::Syntax, span, message));
        None
    }

    fn source(&self, node: Node) -> &str {
        &self.text[node.byte_range()]
    }

    fn name(&self, node: Node) -> Name {
        let text = match node.parts().count() {
            0 | 1 => self.source(node).into(),
            _ => Symbol::from(
                &children(node).into_iter().map(|part| self.source(part)).collect::<Vec<_>>().join("."),
            ),
        };
        Name { text, span: node.byte_range() }
    }

    fn named(&self, node: Node, field: &str) -> Option<Name> {
        Some(self.name(node.child_by_field_name(field)?))
    }

    fn names(&self, node: Node, field: &str) -> Vec<Name> {
        fields(node, field).into_iter().map(|name| self.name(name)).collect()
    }

    fn unquoted(&self, string: Node) -> Name {
        let quoted = self.source(string);
        Name { text: quoted[1..quoted.len() - 1].replace("\\\\", "\\").into(), span: string.byte_range() }
    }

    fn component_type(&self, node: Node) -> Option<ComponentType> {
        Some(ComponentType { name: self.named(node, "name")?, parameters: self.names(node, "parameter") })
    }

    fn declaration(&self, node: Node) -> Option<Declaration> {
        let qualifiers =
            fields(node, "qualifier").into_iter().chain(node.child_by_field_name("choice_domain"));
        Some(Declaration {
            names: self.names(node, "name"),
            attributes: self.attributes(node)?,
            qualifiers: qualifiers.filter_map(|qualifier| qualifier.child(0).map(keyword)).collect(),
            keys: fields(node, "choice_domain")
                .into_iter()
                .flat_map(children)
                .map(|key| self.name(key))
                .collect(),
            delta_of: self.named(node, "delta_of"),
        })
    }

    fn attributes(&self, node: Node) -> Option<Vec<Attribute>> {
        let attribute = |node: Node| {
            let is_lattice = node.child_by_field_name("lattice").is_some();
            Some(Attribute {
                name: self.named(node, "name")?,
                type_name: self.named(node, "type")?,
                is_lattice,
            })
        };
        all(fields(node, "attribute").into_iter().map(attribute))
    }

    fn type_declaration(&self, node: Node) -> Option<TypeDeclaration> {
        let definition = match (self.named(node, "supertype"), node.child_by_field_name("definition")) {
            (Some(supertype), _) => TypeDefinition::Subtype(supertype),
            (None, None) => TypeDefinition::Legacy { is_number: node.child(0)?.kind() == ".number_type" },
            (None, Some(body)) => match body.kind() {
                "union_type" => {
                    TypeDefinition::Union(children(body).into_iter().map(|name| self.name(name)).collect())
                }
                "record_type" => TypeDefinition::Record(self.attributes(body)?),
                _ => {
                    let branch = |branch: Node| Some((self.named(branch, "name")?, self.attributes(branch)?));
                    TypeDefinition::Sum(children(body).into_iter().map(branch).collect::<Option<_>>()?)
                }
            },
        };
        Some(TypeDeclaration { name: self.named(node, "name")?, definition })
    }

    fn clause(&mut self, node: Node) -> Option<Clause> {
        let heads = children(node).into_iter().filter(|child| child.kind() == "atom");
        Some(Clause {
            heads: all(heads.map(|head| self.atom(head)))?,
            is_subsumption: node.kind() == "subsumption",
            body: node.child_by_field_name("body").map_or(Some(Vec::new()), |body| self.body(body, true))?,
            plan: fields(node, "plan")
                .into_iter()
                .flat_map(children)
                .map(|order| self.order(order))
                .collect(),
            span: node.byte_range(),
        })
    }

    fn order(&self, node: Node) -> Order {
        let value = |number: Node| self.source(number).parse().unwrap_or(usize::MAX);
        let mut numbers = children(node).into_iter().map(value);
        Order {
            version: numbers.next().unwrap_or_default(),
            atoms: numbers.collect(),
            span: node.byte_range(),
        }
    }

    fn atom(&mut self, node: Node) -> Option<Atom> {
        Some(Atom {
            name: self.named(node, "name")?,
            arguments: self.arguments(node)?,
            span: node.byte_range(),
        })
    }

    /// The cases of a body, or of its negation unless it `holds`.
    fn body(&mut self, node: Node, holds: bool) -> Option<Vec<Vec<Literal>>> {
        let conjunctions = children(node);
        let mut cases = Vec::with_capacity(conjunctions.len());
        for conjunction in conjunctions {
            let literals = children(conjunction).into_iter().map(|literal| self.literal(literal, holds));
            cases.push(all(literals)?);
        }
        if holds {
            return Some(cases);
        }
        let either = |case: Vec<Literal>| Literal {
            kind: LiteralKind::Either(case.into_iter().map(|literal| vec![literal]).collect()),
            span: node.byte_range(),
        };
        Some(vec![cases.into_iter().map(either).collect()])
    }

    fn literal(&mut self, node: Node, holds: bool) -> Option<Literal> {
        let operator = node.child_by_field_name("operator").map_or("", keyword);
        let kind = match node.kind() {
            "atom" => LiteralKind::Atom { atom: self.atom(node)?, holds },
            "negation" => self.literal(*children(node).first()?, !holds)?.kind,
            "group" => LiteralKind::Either(self.body(*children(node).first()?, holds)?),
            "comparison" if holds => LiteralKind::Comparison { operator, sides: self.sides(node)? },
            "comparison" => {
                LiteralKind::Comparison { operator: opposite(operator), sides: self.sides(node)? }
            }
            "string_test" => LiteralKind::StringTest { operator, sides: self.sides(node)?, holds },
            _ => LiteralKind::Boolean,
        };
        Some(Literal { kind, span: node.byte_range() })
    }

    fn sides(&mut self, node: Node) -> Option<[Term; 2]> {
        Some([self.term(node.child_by_field_name("left")?)?, self.term(node.child_by_field_name("right")?)?])
    }

    fn arguments(&mut self, node: Node) -> Option<Vec<Term>> {
        self.terms(children(node.child_by_field_name("arguments")?))
    }

    fn terms(&mut self, nodes: Vec<Node>) -> Option<Vec<Term>> {
        all(nodes.into_iter().map(|node| self.term(node)))
    }

    fn term(&mut self, node: Node) -> Option<Term> {
        let builtin = |field: &str| node.child_by_field_name(field).map(keyword).map(TermKind::Builtin);
        let (kind, arguments) = match node.kind() {
            "parenthesized" => {
                return Some(Term { span: node.byte_range(), ..self.term(*children(node).first()?)? });
            }
            "record" => (TermKind::Record, self.terms(children(node))?),
            "branch" => (TermKind::Branch(self.named(node, "name")?), self.arguments(node)?),
            "cast" => (TermKind::Cast(self.named(node, "type")?), self.terms(fields(node, "value"))?),
            "call" => (builtin("function")?, self.arguments(node)?),
            "unary" | "binary" => (builtin("operator")?, self.terms(children(node))?),
            "functor_call" => (TermKind::Functor(self.named(node, "name")?), self.arguments(node)?),
            "aggregate" => {
                (TermKind::Aggregate(self.aggregate(node)?.into()), self.terms(fields(node, "initial"))?)
            }
            _ => (self.leaf(node)?, Vec::new()),
        };
        Some(Term { kind, arguments, span: node.byte_range(), bare: node.byte_range() })
    }

    fn leaf(&mut self, node: Node) -> Option<TermKind> {
        let text = self.source(node);
        Some(match node.kind() {
            "variable" if matches!(text, "__FILE__" | "__LINE__" | "__INCL__") => TermKind::Position,
            "variable" => TermKind::Variable(text.into()),
            "wildcard" => TermKind::Wildcard,
            "number" => TermKind::Number(text.into()),
            "unsigned" => TermKind::Unsigned(text.trim_end_matches('u').into()),
            "float" => TermKind::Float(text.into()),
            "string" => TermKind::String(text.into()),
            "nil" => TermKind::Nil,
            "counter" => TermKind::Builtin("autoinc"),
            "macro_call" => {
                let name = self.named(node, "name")?;
                return self.fail(
                    name.span,
                    format!("`{0}` is no function and no macro; a functor is called as `@{0}`", name.text),
                );
            }
            _ => {
                let message = super::wording::as_name(text)
                    .unwrap_or_else(|| format!("expected a term, found `{text}`"));
                return self.fail(node.byte_range(), message);
            }
        })
    }

    fn aggregate(&mut self, node: Node) -> Option<Aggregate> {
        let body = node.child_by_field_name("body")?;
        Some(Aggregate {
            function: node.child_by_field_name("function").map_or("", keyword),
            functor: self.named(node, "name"),
            target: self.terms(fields(node, "target"))?.pop(),
            body: if body.kind() == "atom" {
                vec![vec![self.literal(body, true)?]]
            } else {
                self.body(body, true)?
            },
        })
    }
}

/// Syntax is kept for every statement of a program, so it takes no spare room.
fn all<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    items.collect::<Option<Box<[T]>>>().map(Vec::from)
}

fn keyword(node: Node) -> &'static str {
    node.kind()
}

fn opposite(operator: &str) -> &'static str {
    match operator {
        "=" => "!=",
        "!=" => "=",
        "<" => ">=",
        "<=" => ">",
        ">" => "<=",
        _ => "<",
    }
}
