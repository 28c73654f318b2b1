//! Lets a text be read and edited with LF, whatever its lines end in.

use similar::Algorithm;

/// `text` with LF as its only line end.
pub fn with_line_feeds(text: &str) -> String {
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

/// Undoes [`with_line_feeds`] after an edit. Each line of `edited` gets the line end that it has in
/// `original`, and a new line that of the line before it.
pub fn with_line_ends_of(original: &str, edited: &str) -> String {
    // The diff is quadratic in the changes, so only a file with mixed line ends gets one.
    let line_feeds = original.matches('\n').count();
    match original.matches("\r\n").count() {
        0 if line_feeds == 0 && original.contains('\r') => return edited.replace('\n', "\r"),
        0 => return edited.to_owned(),
        pairs if pairs == line_feeds => return edited.replace('\n', "\r\n"),
        _ => {}
    }
    let is_crlf: Vec<_> = original.split('\n').map(|line| line.ends_with('\r')).collect();
    let plain = with_line_feeds(original);
    let old: Vec<_> = plain.split('\n').collect();
    let new: Vec<_> = edited.split('\n').collect();
    let last_ended = old.len().saturating_sub(2);
    let mut text = String::new();
    for operation in similar::capture_diff_slices(Algorithm::Myers, &old, &new) {
        let replaced = operation.old_range();
        for (offset, index) in operation.new_range().enumerate() {
            text += new[index];
            if index + 1 < new.len() {
                let model = (replaced.start + offset).min(replaced.end.saturating_sub(1));
                text += if is_crlf[model.min(last_ended)] { "\r\n" } else { "\n" };
            }
        }
    }
    text
}
