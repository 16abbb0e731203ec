//! Reads the axioms of a configuration, which are in ASP's syntax whatever the program's dialect.

use filtering::{Axiom, AxiomError, Predicate, Relation, Symbol, Term, Test};

use super::arithmetic;
use super::lexical::SYNTAX;
use super::literals::compare;
use crate::syntax::{Node, Parsed, children, fields};
use crate::{Code, Problem, Span};

/// An axiom before it is held against a program: its names are as written, and its order is discrete.
#[derive(Clone, Debug)]
pub struct WrittenAxiom {
    /// `None` for a constraint, which says that its body never holds.
    pub head: Option<(Test, Span)>,
    pub body: Vec<(Test, Span)>,
}

impl WrittenAxiom {
    /// `adapt` turns each literal into what it means in one program.
    pub fn adapted<E>(
        &self,
        mut adapt: impl FnMut(&(Test, Span)) -> Result<Test, E>,
    ) -> Result<Result<Axiom, AxiomError>, E> {
        let never = Test::not_equal(Term::Integer(0), Term::Integer(0));
        let head = self.head.as_ref().map_or(Ok(never), &mut adapt)?;
        Ok(Axiom::new(head, self.body.iter().map(adapt).collect::<Result<_, _>>()?))
    }
}

/// Each axiom in the text, or its fault. Spans count from the start of the text.
pub fn parse_axioms(text: &str) -> Vec<Result<WrittenAxiom, Problem>> {
    let masked = mask_names(text);
    let parsed = Parsed::new(&SYNTAX, &masked);
    if let Some(problem) = parsed.piece().problems.pop() {
        let (seen, written) = (&masked[problem.span.clone()], &text[problem.span.clone()]);
        let message = problem.message.replace(&format!("`{seen}`"), &format!("`{written}`"));
        return vec![Err(fault(problem.span, message))];
    }
    let axiom = |statement: Node| Reader { text, variables: Vec::new() }.axiom(statement);
    parsed.statements().into_iter().map(axiom).collect()
}

/// Writes every name before a `(` as a plain identifier of the same length, so that the names of
/// other dialects parse: `Edge`, `graph.edge`, `ex:edge`, `<http://example.org/edge>`.
fn mask_names(text: &str) -> String {
    let (mut masked, mut in_string, mut is_escaped) = (text.to_owned(), false, false);
    for (offset, character) in text.char_indices() {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        if character == '(' && !in_string {
            let start = start_of_name(&text[..offset]);
            masked.replace_range(start..offset, &"p".repeat(offset - start));
        }
    }
    masked
}

/// Where the name that ends the text starts.
fn start_of_name(text: &str) -> usize {
    let iri =
        text.rfind('<').filter(|start| text.ends_with('>') && !text[*start..].contains([' ', '(', '"']));
    let is_part = |character: char| character.is_alphanumeric() || "_'?.:".contains(character);
    let name = text[text.trim_end_matches(is_part).len()..].trim_start_matches(['.', ':']);
    iri.unwrap_or(text.len() - name.len())
}

struct Reader<'a> {
    text: &'a str,
    /// Each with the place where it first occurs.
    variables: Vec<(&'a str, Span)>,
}

impl Reader<'_> {
    fn axiom(mut self, statement: Node) -> Result<WrittenAxiom, Problem> {
        if statement.kind() != "rule" {
            return Err(fault(statement.byte_range(), format!("an axiom is a rule, such as {EXAMPLE}")));
        }
        let head = statement.child_by_field_name("head").map(|head| self.literal(head)).transpose()?;
        let literals = statement.child_by_field_name("body").map(children).unwrap_or_default();
        let body = literals.into_iter().map(|literal| self.literal(literal)).collect::<Result<_, _>>()?;
        let axiom = WrittenAxiom { head, body };
        match axiom.adapted(|(test, _)| Ok::<_, Problem>(test.clone()))? {
            Ok(_) => Ok(axiom),
            Err(AxiomError::Unbound(variable)) => {
                let (name, span) = self.variables.swap_remove(variable as usize);
                Err(fault(span, format!("`{name}` must occur in a positive atom of the axiom's body")))
            }
            Err(AxiomError::NoBodyAtom | AxiomError::CompoundTerm) => Err(fault(
                statement.byte_range(),
                format!("an axiom needs a positive atom in its body, as in {EXAMPLE}"),
            )),
        }
    }

    fn literal(&mut self, node: Node) -> Result<(Test, Span), Problem> {
        let parts = if node.kind() == "literal" { children(node) } else { Vec::new() };
        let kinds: Vec<&str> = parts.iter().map(Node::kind).collect();
        let test = match kinds[..] {
            ["atom"] => self.atom(parts[0], true)?,
            ["negation", "atom"] => self.atom(parts[1], false)?,
            ["comparison"] => self.comparison(parts[0])?,
            _ => {
                let message = "an axiom is a Horn rule: it has only atoms, negated atoms and comparisons, \
                               and at most one of them as its head";
                return Err(fault(node.byte_range(), message));
            }
        };
        Ok((test, node.byte_range()))
    }

    fn atom(&mut self, node: Node, sign: bool) -> Result<Test, Problem> {
        let lists = node.child_by_field_name("arguments").map(children).unwrap_or_default();
        if lists.len() > 1 {
            return Err(fault(node.byte_range(), "an axiom has no pools; write one axiom for each case"));
        }
        let argument = |node: Node| if node.kind() == "anonymous" { Ok(Term::Any) } else { self.term(node) };
        let arguments: Vec<Term> =
            lists.into_iter().flat_map(children).map(argument).collect::<Result<_, _>>()?;
        let name = node.start_byte()..node.child_by_field_name("name").unwrap_or(node).end_byte();
        let predicate = Predicate::new(&self.text[name], arguments.len());
        Ok(Test::Holds(Relation::Input(predicate), sign, arguments.into()))
    }

    fn comparison(&mut self, node: Node) -> Result<Test, Problem> {
        let ([left, right], [sign]) = (&children(node)[..], &fields(node, "operator")[..]) else {
            return Err(fault(node.byte_range(), "write this as one comparison after another"));
        };
        Ok(compare(&self.text[sign.byte_range()], self.term(*left)?, self.term(*right)?))
    }

    fn term(&mut self, node: Node) -> Result<Term, Problem> {
        let source = &self.text[node.byte_range()];
        let integer = match source.strip_prefix('-') {
            Some(digits) => arithmetic::number(digits).map(|value| -i64::from(value)),
            None => arithmetic::number(source).map(i64::from),
        };
        match (node.kind(), integer) {
            (_, Some(value)) => Ok(Term::Integer(value)),
            ("identifier" | "string", _) => Ok(Term::Constant(Symbol::from(source))),
            ("variable", _) => {
                let known = self.variables.iter().position(|(name, _)| *name == source);
                self.variables.extend(known.is_none().then(|| (source, node.byte_range())));
                Ok(Term::Var(known.unwrap_or(self.variables.len() - 1) as u32))
            }
            _ => {
                let message = "a term in an axiom is a variable, a name, a string or a 32-bit integer";
                Err(fault(node.byte_range(), message))
            }
        }
    }
}

const EXAMPLE: &str = "`capital(X) :- city(X), seat(X).`";

fn fault(span: Span, message: impl Into<String>) -> Problem {
    Problem::new(Code::Configuration, span, message)
}
