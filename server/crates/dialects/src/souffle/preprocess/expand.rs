//! Expands one macro call as C99 says: arguments first, then `#` and `##`, then a rescan.

use std::sync::Arc;

use super::{
    FileId, Location,
    lexer::{Kind, Lexer},
    macros::{Macro, Meaning, Presence, Table, Token, VARIADIC},
};

/// Bytes of tokens that one call may produce on its way.
pub const CALL_BYTES: usize = 1 << 20;
/// Calls inside the arguments of calls.
pub const CALL_DEPTH: usize = 100;

#[derive(Debug)]
pub enum Failure {
    TooLarge,
    TooDeep,
    Unclosed(Arc<str>),
    Arguments { name: Arc<str>, expected: usize, found: usize },
}

/// A use of a constant macro, whose name can stand for its value.
#[derive(Clone, Debug)]
pub struct ConstantUse {
    /// The macro, followed by those that its value uses.
    pub names: Vec<Arc<str>>,
    pub settled: bool,
    pub always_defined: bool,
}

pub struct Expander<'a> {
    table: &'a Table,
    /// Where a call finds its arguments once the tokens at hand run out.
    pub source: Option<(FileId, Lexer<'a>)>,
    expanding: Vec<Arc<str>>,
    depth: usize,
    pub budget: usize,
    pub constants: Vec<ConstantUse>,
    /// The macros that the user's own text names.
    pub references: Vec<(Arc<str>, Location)>,
    /// Another `-M` could give the result another shape, not only other values.
    pub doubtful: bool,
}

/// Tokens still to be read, last first.
type Stack = Vec<Pending>;

enum Pending {
    Token(Token),
    EndOfMacro,
}

impl<'a> Expander<'a> {
    pub fn new(table: &'a Table, source: Option<(FileId, Lexer<'a>)>, budget: usize) -> Self {
        let (expanding, constants, references) = Default::default();
        Self { table, source, expanding, depth: 0, budget, constants, references, doubtful: false }
    }

    pub fn expand(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, Failure> {
        let mut stack: Stack = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(token) = self.pop(&mut stack) {
            let table = self.table;
            let meaning = table.get(&token.text).filter(|_| token.kind == Kind::Word && !token.spent);
            match meaning {
                Some(meaning) if self.replace(&token, meaning, &mut stack)? => {}
                _ => output.push(token),
            }
        }
        Ok(output)
    }

    fn pop(&mut self, stack: &mut Stack) -> Option<Token> {
        loop {
            match stack.pop()? {
                Pending::EndOfMacro => drop(self.expanding.pop()),
                Pending::Token(mut token) => {
                    if token.kind == Kind::Word {
                        self.budget = self.budget.saturating_sub(self.expanding.len() / 8);
                        token.spent |= self.expanding.contains(&token.text);
                    }
                    return Some(token);
                }
            }
        }
    }

    /// Puts the expansion of the macro `name` on the stack, unless it is not called here.
    fn replace(&mut self, name: &Token, meaning: &Meaning, stack: &mut Stack) -> Result<bool, Failure> {
        self.doubtful |= !meaning.settled && !meaning.is_constant() && meaning.definitions().next().is_some();
        let Some(definition) = &meaning.current else { return Ok(false) };
        let arguments = match &definition.parameters {
            None => Vec::new(),
            Some(parameters) if self.opens_call(stack) => self.arguments(name, parameters, stack)?,
            Some(_) => return Ok(false),
        };
        if self.expanding.is_empty() {
            self.references.extend(name.origin.map(|location| (name.text.clone(), location)));
        }
        let constant = self.note_constant(name, meaning);
        let mut tokens = self.substitute(definition, &arguments)?;
        if let Some(first) = tokens.first_mut() {
            first.after_blank = name.after_blank;
        }
        self.expanding.push(name.text.clone());
        stack.push(Pending::EndOfMacro);
        let marked =
            tokens.into_iter().rev().map(|token| Token { constant: constant.or(token.constant), ..token });
        stack.extend(marked.map(Pending::Token));
        Ok(true)
    }

    fn note_constant(&mut self, name: &Token, meaning: &Meaning) -> Option<usize> {
        let index = name.constant.or_else(|| {
            meaning.is_constant().then(|| {
                self.constants.push(ConstantUse { names: Vec::new(), settled: true, always_defined: true });
                self.constants.len() - 1
            })
        })?;
        let constant = &mut self.constants[index];
        constant.names.push(name.text.clone());
        constant.settled &= meaning.settled;
        constant.always_defined &= meaning.presence >= Presence::Given;
        Some(index)
    }

    /// Reads the next token if it is `(`.
    fn opens_call(&mut self, stack: &mut Stack) -> bool {
        if let Some(token) = self.pop(stack) {
            let opens = token.is("(");
            stack.extend((!opens).then_some(Pending::Token(token)));
            return opens;
        }
        let before = self.source.clone();
        let opens = self.read_source().is_some_and(|token| token.is("("));
        if !opens {
            self.source = before;
        }
        opens
    }

    /// The next token of the file, short of a directive.
    fn read_source(&mut self) -> Option<Token> {
        let (file, lexer) = self.source.as_mut().filter(|_| self.depth == 0)?;
        let (mut after_blank, mut starts_line) = (false, false);
        loop {
            match lexer.next()? {
                (Kind::Newline, _) => (after_blank, starts_line) = (true, true),
                (Kind::Blank, range) => after_blank |= !lexer.text[range].starts_with('\\'),
                (_, range) if starts_line && &lexer.text[range.clone()] == "#" => return None,
                token => return Some(Token::read(Some(*file), lexer.text, token, after_blank)),
            }
        }
    }

    fn arguments(
        &mut self,
        name: &Token,
        parameters: &[Arc<str>],
        stack: &mut Stack,
    ) -> Result<Vec<Vec<Token>>, Failure> {
        let is_variadic = parameters.last().is_some_and(|last| &**last == VARIADIC);
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0usize);
        loop {
            let token = self.pop(stack).or_else(|| self.read_source());
            let token = token.ok_or_else(|| Failure::Unclosed(name.text.clone()))?;
            self.charge(token.text.len())?;
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 && !(is_variadic && arguments.len() + 1 == parameters.len()) => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            argument.push(token);
        }
        if !(parameters.is_empty() && arguments.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if is_variadic && arguments.len() + 1 == parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            return Err(Failure::Arguments {
                name: name.text.clone(),
                expected: parameters.len(),
                found: arguments.len(),
            });
        }
        Ok(arguments)
    }

    fn substitute(&mut self, definition: &Macro, arguments: &[Vec<Token>]) -> Result<Vec<Token>, Failure> {
        let parameter =
            |token: &Token| definition.parameters.as_ref()?.iter().position(|name| *name == token.text);
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut output: Vec<Token> = Vec::new();
        // Whether a `##` came just before, and whether the operand before it gave any token.
        let (mut pasting, mut has_left) = (false, false);
        let mut body = definition.body.iter().peekable();
        while let Some(token) = body.next() {
            if token.is("##") {
                pasting = true;
                continue;
            }
            let quoted = body.peek().filter(|_| token.is("#")).and_then(|next| parameter(next));
            let mut operand = match (quoted, parameter(token)) {
                (Some(index), _) => {
                    body.next();
                    vec![self.quote(&arguments[index])]
                }
                (_, Some(index)) if pasting || body.peek().is_some_and(|next| next.is("##")) => {
                    arguments[index].clone()
                }
                (_, Some(index)) => match &expanded[index] {
                    Some(tokens) => tokens.clone(),
                    None => expanded[index].insert(self.expand_argument(&arguments[index])?).clone(),
                },
                _ => vec![token.clone()],
            };
            self.charge(operand.iter().map(|token| token.text.len() + 1).sum())?;
            if let Some(first) = operand.first_mut() {
                first.after_blank = token.after_blank && !pasting;
                if let Some(left) = output.pop_if(|_| pasting && has_left) {
                    self.charge(left.text.len())?;
                    *first = self.paste(&left, first);
                }
            }
            has_left = !operand.is_empty() || (pasting && has_left);
            pasting = false;
            output.append(&mut operand);
        }
        Ok(output)
    }

    fn expand_argument(&mut self, argument: &[Token]) -> Result<Vec<Token>, Failure> {
        if self.depth == CALL_DEPTH {
            return Err(Failure::TooDeep);
        }
        self.depth += 1;
        let tokens = self.expand(argument.to_vec());
        self.depth -= 1;
        tokens
    }

    fn quote(&mut self, argument: &[Token]) -> Token {
        let mut text = String::from('"');
        for (index, token) in argument.iter().enumerate() {
            self.note_spelling(token);
            if index > 0 && token.after_blank {
                text.push(' ');
            }
            match token.kind {
                Kind::String => text.push_str(&token.text.replace('\\', "\\\\").replace('"', "\\\"")),
                _ => text.push_str(&token.text),
            }
        }
        text.push('"');
        Token::new(Kind::String, &text, None, false)
    }

    fn paste(&mut self, left: &Token, right: &Token) -> Token {
        self.note_spelling(left);
        self.note_spelling(right);
        let text = format!("{}{}", left.text, right.text);
        Token::new(left.kind, &text, None, left.after_blank)
    }

    /// A value that `-M` can change is about to become part of a name or a string.
    fn note_spelling(&mut self, token: &Token) {
        self.doubtful |= token.constant.is_some_and(|index| !self.constants[index].settled);
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Failure> {
        self.budget = self.budget.checked_sub(bytes + 1).ok_or(Failure::TooLarge)?;
        Ok(())
    }
}
