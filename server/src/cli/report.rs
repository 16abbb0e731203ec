//! Shows diagnostics and failures in a terminal, each with its source line.

use std::io::Write;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use annotate_snippets::{Annotation, AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use ide::{LineIndex, Model, Reported, Severity, Span, Unit, Workspace};
use rustc_hash::FxHashMap;

/// A refusal lists this many of its causes.
pub const MAX_CAUSES: usize = 20;

/// The bytes that are shown on each side of a span.
const MAX_CONTEXT: usize = 200;

/// A path as the user would type it: from the working directory, if it lies below that.
pub fn shown(path: &Path) -> String {
    static HERE: LazyLock<Option<Arc<Path>>> =
        LazyLock::new(|| Some(Workspace::name_of(&std::env::current_dir().ok()?)));
    HERE.as_ref().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path).display().to_string()
}

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "information",
        Severity::Hint => "hint",
    }
}

/// The line indices of the texts that were asked about, by their addresses. An index keeps its text alive.
#[derive(Default)]
pub struct Lines(FxHashMap<*const u8, Rc<LineIndex>>);

impl Lines {
    pub fn of(&mut self, text: &Arc<str>) -> Rc<LineIndex> {
        self.0.entry(text.as_ptr()).or_insert_with(|| LineIndex::new(text.clone()).into()).clone()
    }
}

/// Gives the path and the text of the file that a related place lies in.
type SourceOf<'a> = dyn Fn(usize) -> Option<(Arc<Path>, Arc<str>)> + 'a;

/// Related places are shown if the `model` that they refer to is given.
pub fn print(
    out: &mut dyn Write,
    diagnostics: &[impl Clone + Into<Reported>],
    model: Option<&Model>,
) -> std::io::Result<()> {
    let mut lines = Lines::default();
    let source_of = |file| model.map(|model| (model.path(file).clone(), model.text(file).clone()));
    diagnostics.iter().try_for_each(|it| print_one(out, &it.clone().into(), &mut lines, &source_of))
}

pub fn print_one(
    out: &mut dyn Write,
    diagnostic: &Reported,
    lines: &mut Lines,
    source_of: &SourceOf,
) -> std::io::Result<()> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let own = lines.of(&diagnostic.text);
    let sources = diagnostic.related.iter().filter_map(|it| Some((it, source_of(it.location.file)?)));
    let related: Vec<_> = sources.map(|(it, (path, text))| (it, path, lines.of(&text))).collect();
    let primary = |span| AnnotationKind::Primary.span(span);
    let mut group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.id()))
        .elements(excerpt(&diagnostic.path, &own, &diagnostic.span, primary));
    for (related, path, lines) in &related {
        let context = |span| AnnotationKind::Context.span(span).label(&related.message);
        group = group.elements(excerpt(path, lines, &related.location.span, context));
    }
    writeln!(out, "{}\n", Renderer::styled().render(&[group]))
}

/// The lines of a span, or of very long ones the part around it.
fn excerpt<'a>(
    path: &Path,
    lines: &'a LineIndex,
    span: &Span,
    annotate: impl Fn(Span) -> Annotation<'a>,
) -> Vec<Element<'a>> {
    let (text, (line, column)) = (lines.text(), lines.position(span.start, Unit::Character));
    let whole = lines.line_span(line).start..lines.line_span(lines.line(span.end)).end.max(span.end);
    let start = text.floor_char_boundary(span.start.saturating_sub(MAX_CONTEXT)).max(whole.start);
    let end = text.ceil_char_boundary(span.end + MAX_CONTEXT).min(whole.end);
    let snippet = Snippet::source(&text[start..end]).line_start(line + 1);
    let snippet = snippet.annotation(annotate(span.start - start..span.end - start));
    match start == whole.start {
        true => vec![snippet.path(shown(path)).into()],
        false => {
            vec![Origin::path(shown(path)).line(line + 1).char_column(column + 1).into(), snippet.into()]
        }
    }
}

/// With standard error closed there is no one left to tell, so nothing here fails.
pub fn failure(error: &anyhow::Error) {
    let mut out = anstream::stderr();
    if let Some(ide::Error::Withheld(causes) | ide::Error::Unsound(causes)) = error.downcast_ref() {
        print(&mut out, &causes[..causes.len().min(MAX_CAUSES)], None).ok();
    }
    let title = Level::ERROR.primary_title(format!("{error:#}"));
    writeln!(out, "{}", Renderer::styled().render(&[Group::with_title(title)])).ok();
}
