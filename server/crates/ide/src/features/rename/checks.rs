//! What ties a name to something that a rename cannot change.

use dialects::{FileRole, Name, Namespaces, Occurrence, Place, Placed, SourceFile, Token, TokenKind, Usage};
use filtering::{Literal, Predicate};

use super::{Line, Refusal};
use crate::freezing::Freeze;
use crate::names::{Index, Search, is_broken, symbol_of, whole_words};
use crate::{Kind, Model};

/// Those that hold whatever the new name is.
pub(super) fn all(model: &Model, target: &Occurrence, search: &Search) -> Result<(), Refusal> {
    let word = &search.query.word;
    let is_local = search.query.scope.is_some();
    if let Some(reason) = outside(model, target.name, search) {
        return Err(Refusal::Outside(word.clone(), reason));
    }
    let is_outside = |(file, freeze): (&usize, &Freeze)| {
        matches!(freeze, Freeze::Unsearched) && search.found.contains_key(model.path(*file))
    };
    let is_cut_short = search.is_cut_short
        || (model.project.found.is_cut_short && model.dialect().lexicon.runs_with_neighbours);
    if is_cut_short && !is_local {
        return Err(Refusal::CutShort(word.clone()));
    }
    if !is_local && model.frozen.iter().any(is_outside) {
        let reason =
            "a file outside the searched root has it, and programs that rulesift cannot see may include that";
        return Err(Refusal::Outside(word.clone(), reason));
    }
    for program in [&model.program].into_iter().chain(&search.others) {
        let index = Index::new(program, model.dialect().lexicon);
        for file in &program.files {
            let is_edited = search.found.contains_key(&file.path);
            if is_edited || (!is_local && file.role != FileRole::Instance) {
                unread(&index, file, search)?;
                default_files(&index, file, search)?;
            }
            if !is_local && (index.lexicon.is_read_by_engine)(&file.text, word) {
                return Err(Refusal::Outside(word.clone(), "the engine gives it a meaning"));
            }
        }
        sections(&index, search)?;
        super::macros::check(&index, search, word)?;
    }
    Ok(())
}

fn outside(model: &Model, name: Name, search: &Search) -> Option<&'static str> {
    let has = |usages: &[Usage]| search.occurrences().any(|symbol| usages.contains(&symbol.usage));
    let is_configured = |setting: &String| setting.split(['=', '(']).next() == Some(&search.query.word);
    match name {
        Name::Variable(..) => None,
        Name::File(_) => Some("it is a file"),
        _ if search.query.names.iter().any(|tied| matches!(tied, Name::Function(_))) => {
            Some("data, outputs and libraries know a function by its name")
        }
        Name::Predicate(predicate)
            if !has(&[Usage::Declares, Usage::Fact]) && is_only_recursive(model, predicate) =>
        {
            Some("all its rules are recursive, so its first facts come from a file that rulesift cannot see")
        }
        Name::Predicate(_) => (!has(&[Usage::Declares, Usage::Defines, Usage::Fact]))
            .then_some("nothing here defines it, so its facts come from a file that rulesift cannot see"),
        Name::Macro(_) if model.project.request.macros.iter().any(is_configured) => {
            Some("the settings define it")
        }
        _ if has(&[Usage::Declares]) => None,
        Name::Constant(_) => Some("nothing declares it, so it is data or is set on the command line"),
        _ => Some("the program does not declare it"),
    }
}

fn is_only_recursive(model: &Model, predicate: Predicate) -> bool {
    let reads_it = |literal: &Literal| matches!(literal, Literal::Atom(atom) if atom.predicate == predicate);
    let rules = model.rules().flat_map(|text| text.text.clause.rules());
    let mut own =
        rules.filter(|rule| rule.head.as_ref().is_some_and(|head| head.predicate == predicate)).peekable();
    let has_other_source = model.status(predicate).is_some_and(|status| status.open.is_some());
    !has_other_source && own.peek().is_some() && own.all(|rule| rule.body.iter().any(reads_it))
}

/// The word must not stand where the dialect has not said what it means.
fn unread(index: &Index, file: &SourceFile, search: &Search) -> Result<(), Refusal> {
    let word = search.query.word.as_str();
    let pieces = search.query.scope.as_ref().map_or(&file.pieces[..], |span| file.pieces_at(span));
    for placed in
        pieces.iter().filter(|placed| !placed.piece.is_data && file.text[placed.span()].contains(word))
    {
        if let Some(offset) = unread_in(index, file, placed, search) {
            return Err(Refusal::Unread(word.to_owned(), Line::new(&file.path, &file.text, offset)));
        }
    }
    Ok(())
}

fn unread_in(index: &Index, file: &SourceFile, placed: &Placed, search: &Search) -> Option<usize> {
    let word = search.query.word.as_str();
    let known = index.certain(file, placed);
    let has_error =
        is_broken(placed) && placed.piece.problems.iter().any(|problem| problem.code.withholds_rewrite());
    let may_be_a_use = |token: &Token| match token.kind {
        TokenKind::Foreign => search.query.scope.is_none(),
        TokenKind::Name | TokenKind::Variable => {
            has_error
                || !matches!(token.place, Place::Other | Place::Option | Place::Format)
                    && index.lexicon.word(token).is_none()
        }
        _ => false,
    };
    let mut mentions = index
        .tokens(file, placed.span())
        .filter(may_be_a_use)
        .flat_map(|token| whole_words(token.text, word).map(move |offset| token.start + offset));
    mentions.find(|offset| !known.iter().any(|symbol| symbol.span.contains(offset)))
}

/// An instance's name is part of those of its relations.
pub(super) fn is_renamed(search: &Search, predicate: Predicate) -> bool {
    search.query.names.iter().any(|name| match name {
        Name::Instance(instance) => {
            predicate.name.strip_prefix(instance.as_str()).is_some_and(|rest| rest.starts_with('.'))
        }
        _ => *name == Name::Predicate(predicate),
    })
}

fn default_files(index: &Index, file: &SourceFile, search: &Search) -> Result<(), Refusal> {
    let is_renamed = |symbol: &Occurrence| matches!(symbol.name, Name::Predicate(predicate) if is_renamed(search, predicate));
    for symbol in index
        .outline(file)
        .filter(|symbol| !matches!(symbol.usage, Usage::Reads | Usage::Fact))
        .filter(is_renamed)
    {
        let statement: Vec<Token> =
            index.tokens(file, index.statement(file, &symbol)).filter(Token::is_code).collect();
        if let Some(default) = (index.lexicon.default_file)(&statement, &symbol_of(symbol.name)) {
            let (name, line) =
                (search.query.word.clone(), Line::new(&file.path, &file.text, symbol.span.start));
            return Err(Refusal::DefaultFile { name, file: default.name, option: default.option, line });
        }
    }
    Ok(())
}

/// Outside its part of the file, a part's parameter is a plain constant, and thus data.
fn sections(index: &Index, search: &Search) -> Result<(), Refusal> {
    let Some(directive) = index.lexicon.section else { return Ok(()) };
    let declarations = || {
        let files = search.found.values();
        files
            .flat_map(|(text, symbols)| symbols.iter().map(move |symbol| (text, symbol)))
            .filter(|(_, symbol)| symbol.usage == Usage::Declares)
    };
    if declarations().next().is_none()
        || declarations().any(|(text, symbol)| !text[symbol.extent.clone()].starts_with(directive))
    {
        return Ok(());
    }
    for file in &index.program.files {
        let Some((_, symbols)) = search.found.get(&file.path) else { continue };
        let starts: Vec<usize> = index.sections(file).map(|token| token.start).collect();
        let section = |symbol: &Occurrence| starts.partition_point(|start| *start <= symbol.span.start);
        let declaring: Vec<usize> =
            symbols.iter().filter(|symbol| symbol.usage == Usage::Declares).map(section).collect();
        if symbols.iter().any(|symbol| !declaring.contains(&section(symbol))) {
            let reason = "it is also data, outside the parts that have it as a parameter";
            return Err(Refusal::Outside(search.query.word.clone(), reason));
        }
    }
    Ok(())
}

/// `index` and `search` are those after the change.
pub(super) fn one_namespace(index: &Index, search: &Search, new_name: &str) -> Result<(), Refusal> {
    let is_global =
        |name: Name| matches!(Kind::of(name), Kind::Derived | Kind::Type | Kind::Component | Kind::Instance);
    let names = &search.query.names;
    let clashes = |other: Name| {
        let is_namesake = |name: &Name| is_global(*name) && symbol_of(*name) == symbol_of(other);
        is_global(other) && !names.contains(&other) && names.iter().any(is_namesake)
    };
    match index
        .declarations()
        .find(|(_, symbol)| index.lexicon.namespaces == Namespaces::One && clashes(symbol.name))
    {
        Some((file, symbol)) => {
            Err(Refusal::Clash(new_name.to_owned(), Line::new(&file.path, &file.text, symbol.span.start)))
        }
        None => Ok(()),
    }
}
