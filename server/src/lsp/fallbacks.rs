//! Turns an answer into plainer forms, where the client has not said that it takes the richer ones.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};
use tower_lsp::lsp_types::*;

use super::abilities::ClientAbilities;

pub fn hover(client: &ClientAbilities, mut hover: Hover) -> Hover {
    if let HoverContents::Markup(content) = &mut hover.contents
        && !client.prefers_markdown("/textDocument/hover/contentFormat")
    {
        make_plain(content);
    }
    hover
}

pub fn completions(client: &ClientAbilities, mut list: CompletionList) -> CompletionList {
    if !client.prefers_markdown("/textDocument/completion/completionItem/documentationFormat") {
        list.items.iter_mut().for_each(|item| make_documentation_plain(&mut item.documentation));
    }
    if !client.has("/textDocument/completion/completionItemKind/valueSet") {
        for kind in list.items.iter_mut().filter_map(|item| item.kind.as_mut()) {
            *kind = match *kind {
                CompletionItemKind::STRUCT => CompletionItemKind::CLASS,
                CompletionItemKind::EVENT => CompletionItemKind::INTERFACE,
                CompletionItemKind::CONSTANT => CompletionItemKind::VALUE,
                original => original,
            };
        }
    }
    list
}

pub fn signature_help(client: &ClientAbilities, mut help: SignatureHelp) -> SignatureHelp {
    if !client.prefers_markdown("/textDocument/signatureHelp/signatureInformation/documentationFormat") {
        help.signatures
            .iter_mut()
            .for_each(|signature| make_documentation_plain(&mut signature.documentation));
    }
    help
}

/// A client that lists no kinds under `request` knows only those of the protocol's first version.
pub fn symbol_kind(client: &ClientAbilities, request: &str, kind: SymbolKind) -> SymbolKind {
    match kind {
        _ if client.has(&format!("{request}/symbolKind/valueSet")) => kind,
        SymbolKind::STRUCT => SymbolKind::CLASS,
        SymbolKind::EVENT => SymbolKind::INTERFACE,
        SymbolKind::OBJECT => SymbolKind::VARIABLE,
        SymbolKind::KEY => SymbolKind::FIELD,
        original => original,
    }
}

fn make_documentation_plain(documentation: &mut Option<Documentation>) {
    if let Some(Documentation::MarkupContent(content)) = documentation {
        make_plain(content);
    }
}

fn make_plain(content: &mut MarkupContent) {
    if content.kind == MarkupKind::Markdown {
        *content = MarkupContent { kind: MarkupKind::PlainText, value: plain_text(&content.value) };
    }
}

/// The words of a Markdown text, in its paragraphs and lists.
fn plain_text(markdown: &str) -> String {
    let (mut text, mut lists) = (String::new(), 0);
    let end_lines = |text: &mut String, count: usize| {
        text.truncate(text.trim_end_matches('\n').len());
        text.push_str(&"\n".repeat(count));
    };
    for event in Parser::new(markdown) {
        match event {
            Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => {
                text += &part
            }
            Event::SoftBreak | Event::HardBreak => text.push('\n'),
            Event::Start(Tag::List(_)) => lists += 1,
            Event::Start(Tag::Item) => {
                if !text.ends_with('\n') {
                    text.push('\n');
                }
                text += &format!("{}- ", "  ".repeat(lists - 1));
            }
            Event::End(TagEnd::List(_)) => {
                lists -= 1;
                end_lines(&mut text, if lists == 0 { 2 } else { 1 });
            }
            Event::End(TagEnd::Paragraph | TagEnd::CodeBlock | TagEnd::Heading(_)) => end_lines(&mut text, 2),
            _ => {}
        }
    }
    text.trim_matches('\n').to_owned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn plain_text_keeps_the_words_and_the_layout() {
        let markdown = "`p(X)` is **open** on [line 2](file:///a#L2), a\\_b\n\n```asp\nX < *3*\n```\n\n- one\n  - two\n- three\n\nEnd";
        let expected = "p(X) is open on line 2, a_b\n\nX < *3*\n\n- one\n  - two\n- three\n\nEnd";
        assert_eq!(super::plain_text(markdown), expected);
    }
}
