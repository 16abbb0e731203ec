//! Shows diagnostics and failures in a terminal, each with its source line.

use std::io::Write;
use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use ide::{Diagnostic, LineIndex, Model, Reported, Severity, Span, Unit, Workspace};

/// A refusal lists this many of its causes.
pub const MAX_CAUSES: usize = 20;

/// The bytes that are shown on each side of a span.
const MAX_CONTEXT: usize = 200;

/// A path as the user would type it: from the working directory, if it lies below that.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().map(|here| Workspace::name_of(&here));
    here.ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path).display().to_string()
}

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "information",
        Severity::Hint => "hint",
    }
}

/// Keeps the line index of the text that it was last asked about.
#[derive(Default)]
pub struct Lines(Option<LineIndex>);

impl Lines {
    pub fn of(&mut self, diagnostic: &Diagnostic) -> &LineIndex {
        self.0.take_if(|lines| !std::sync::Arc::ptr_eq(lines.text(), &diagnostic.text));
        self.0.get_or_insert_with(|| LineIndex::new(diagnostic.text.clone()))
    }
}

/// Related places are shown if the `model` that they refer to is given.
pub fn print(
    out: &mut dyn Write,
    diagnostics: &[impl Clone + Into<Reported>],
    model: Option<&Model>,
) -> std::io::Result<()> {
    let mut lines = Lines::default();
    for diagnostic in diagnostics {
        let diagnostic: &Reported = &diagnostic.clone().into();
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Information => Level::INFO,
            Severity::Hint => Level::HELP.with_name("hint"),
        };
        let title = level.primary_title(&diagnostic.message).id(diagnostic.id());
        let primary = |span| AnnotationKind::Primary.span(span);
        let mut group = Group::with_title(title).elements(excerpt(
            &diagnostic.path,
            lines.of(diagnostic),
            &diagnostic.span,
            primary,
        ));
        for (related, model) in diagnostic.related.iter().filter_map(|related| Some((related, model?))) {
            let (file, span) = (related.location.file, &related.location.span);
            let context = |span| AnnotationKind::Context.span(span).label(&related.message);
            group = group.elements(excerpt(model.path(file), model.lines(file), span, context));
        }
        writeln!(out, "{}\n", Renderer::styled().render(&[group]))?;
    }
    Ok(())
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
