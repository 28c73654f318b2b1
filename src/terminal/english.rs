//! Plurals, articles and lists.

/// "1 stack", "2 stacks"
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) if noun.ends_with('x') => format!("{count} {noun}es"),
        (_, None) => format!("{count} {noun}s"),
    }
}

/// "an Id", "a Term"
pub fn with_article(noun: &str) -> String {
    let vowel_sounds = if noun.len() == 1 { "AEFHILMNORSX" } else { "AEIOU" };
    let article = if noun.starts_with(|c| vowel_sounds.contains(c)) { "an" } else { "a" };
    format!("{article} {noun}")
}

/// "1 tree", "5 trees", "about 1.2e40 trees", "infinitely many trees"
pub fn tree_count(count: &sglr_engine::TreeCount) -> String {
    let digits = count.to_string();
    match digits.len() {
        _ if count.is_infinite() => "infinitely many trees".to_owned(),
        _ if count.is_one() => "1 tree".to_owned(),
        ..=24 => format!("{digits} trees"),
        length => format!("about {}.{}e{} trees", &digits[..1], &digits[1..2], length - 1),
    }
}

/// "a, b or c", naming at most `most` of them.
pub fn listed(names: &[String], conjunction: &str, most: usize) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > most + 1 => {
            format!("{} {conjunction} {} more", names[..most].join(", "), names.len() - most)
        }
        [front @ .., last] => format!("{} {conjunction} {last}", front.join(", ")),
    }
}
