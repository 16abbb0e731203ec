//! Fits text into a message.

/// At most `length` characters, the last of them an ellipsis if any were cut.
pub fn shorten(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        Some(_) => text.chars().take(length.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}
