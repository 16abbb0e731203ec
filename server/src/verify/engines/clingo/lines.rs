//! Reads one line of the ground program that `clingo --text` prints.

/// A ground statement, in the parts that tell which rule it is an instance of.
#[derive(Debug, Default, PartialEq)]
pub struct Line<'a> {
    /// Empty for a constraint, a cost and a `#show`.
    pub head: &'a str,
    pub body: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroundAtom<'a> {
    /// With the sign of classical negation.
    pub name: &'a str,
    /// Without the parentheses around them.
    pub arguments: &'a str,
}

/// The bytes outside strings, each with its offset and how deep in brackets it stands.
fn structure(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut depth, mut in_string, mut is_escaped) = (0usize, false, false);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        let was_in_string = in_string;
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' if in_string => is_escaped = true,
            b'"' => in_string = !in_string,
            b'(' | b'{' if !in_string => depth += 1,
            b')' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        (!was_in_string && !in_string).then(|| (at, byte, depth - usize::from(matches!(byte, b'(' | b'{'))))
    })
}

/// The parts between the separators that stand outside all brackets.
pub fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let ends =
        structure(text).filter(move |(_, byte, depth)| *byte == separator && *depth == 0).map(|(at, ..)| at);
    let mut start = 0;
    ends.chain((!text.is_empty()).then_some(text.len()))
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// The atoms in a head or a body, also those in its aggregates. A name in a tuple is taken for one too.
pub fn atoms(text: &str) -> Vec<GroundAtom<'_>> {
    let (mut atoms, mut depth, mut name, mut open) = (Vec::new(), 0usize, None, 0);
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"_'#-".contains(&byte);
    for (at, byte, _) in structure(text).chain([(text.len(), b' ', 0)]) {
        match (byte, depth, name) {
            (b'(', ..) => (open, depth) = (if depth == 0 { at } else { open }, depth + 1),
            (b')', 1, _) => {
                atoms.extend(
                    name.take()
                        .map(|start| GroundAtom { name: &text[start..open], arguments: &text[open + 1..at] }),
                );
                depth = 0;
            }
            (b')', ..) => depth = depth.saturating_sub(1),
            (_, 0, None) if is_in_name(byte) => name = Some(at),
            (_, 0, Some(start)) if !is_in_name(byte) => {
                atoms.push(GroundAtom { name: &text[start..at], arguments: "" });
                name = None;
            }
            _ => {}
        }
    }
    atoms.retain(|atom| {
        atom.name != "not" && !atom.name.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit())
    });
    atoms
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str) -> Self {
        if let Some(cost) = text.strip_prefix(":~") {
            return Self { head: "", body: cost.rsplit_once(".[").map_or(cost, |(body, _)| body) };
        }
        let text = text.strip_suffix('.').unwrap_or(text);
        if let Some(shown) = text.strip_prefix("#show ") {
            return Self { head: "", body: split(shown, b':').nth(1).unwrap_or_default() };
        }
        let is_neck = |(at, byte, depth): &(usize, u8, usize)| {
            *byte == b':' && *depth == 0 && text[at + 1..].starts_with('-')
        };
        match structure(text).find(is_neck) {
            Some((at, ..)) => Self { head: &text[..at], body: &text[at + 2..] },
            None => Self { head: text, body: "" },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_outside_strings_and_brackets() {
        let line = Line::new(r#"-p("a:-b,(",f(1,2)):-q,not r(1),1<#count{1:s(2)}."#);
        assert_eq!(line.head, r#"-p("a:-b,(",f(1,2))"#);
        assert_eq!(split(atoms(line.head)[0].arguments, b',').collect::<Vec<_>>(), [r#""a:-b,(""#, "f(1,2)"]);
        let names: Vec<&str> = atoms(line.body).iter().map(|atom| atom.name).collect();
        assert_eq!(names, ["q", "r", "#count", "s"]);
        assert_eq!(Line::new(":~b,a(1).[1@0,1]"), Line { head: "", body: "b,a(1)" });
    }
}
