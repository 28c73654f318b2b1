//! Text files as people save them.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::Diagnostic;

/// How a file spells its characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    scheme: &'static encoding_rs::Encoding,
    has_mark: bool,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { scheme: UTF_8, has_mark: false }
    }
}

impl Encoding {
    /// Guesses the encoding of a file. The first of these that fits wins:
    ///
    /// 1. that of its byte-order mark;
    /// 2. UTF-16, if every second byte is mostly zero;
    /// 3. UTF-8, if most of its non-ASCII bytes form valid sequences;
    /// 4. Windows-1252, which includes the letters of Latin-1.
    pub fn detect(bytes: &[u8]) -> Self {
        if let Some((scheme, _)) = encoding_rs::Encoding::for_bom(bytes) {
            return Self { scheme, has_mark: true };
        }
        let sample = &bytes[..bytes.len().min(4096)];
        let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        let is_wide = |high, low| {
            bytes.len() >= 4
                && bytes.len().is_multiple_of(2)
                && zeros(high) * 3 > sample.len()
                && zeros(low) * 20 < sample.len()
        };
        let is_utf8 = encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len();
        let scheme = if is_wide(1, 0) {
            UTF_16LE
        } else if is_wide(0, 1) {
            UTF_16BE
        } else if is_utf8 || is_damaged_utf8(bytes) {
            UTF_8
        } else {
            WINDOWS_1252
        };
        Self { scheme, has_mark: false }
    }

    /// The encoding with a name such as `utf-16le` or `latin1`, for a file with these bytes.
    pub fn named(name: &str, bytes: &[u8]) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace("latin-", "latin");
        let marked = encoding_rs::Encoding::for_bom(bytes).map(|(scheme, _)| scheme);
        let scheme = match (name.as_str(), marked) {
            ("utf-16", Some(marked)) if marked != UTF_8 => marked,
            _ => encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())?,
        };
        Some(Self { scheme, has_mark: marked == Some(scheme) })
    }

    /// Its usual name.
    pub fn name(self) -> &'static str {
        self.scheme.name()
    }

    /// Whether the file starts with a byte-order mark, which is no part of its text.
    pub fn has_mark(self) -> bool {
        self.has_mark
    }

    /// The text. The error names the first line that is not valid in this encoding, in the file called `name`.
    pub fn decode(self, bytes: &[u8], name: &str) -> Result<String, Diagnostic> {
        self.decode_borrowing(bytes, name).map(Cow::into_owned)
    }

    /// The same as [`Encoding::decode`], without a copy if the bytes are UTF-8.
    pub(crate) fn decode_borrowing<'a>(
        self,
        bytes: &'a [u8],
        name: &str,
    ) -> Result<Cow<'a, str>, Diagnostic> {
        let mark = match encoding_rs::Encoding::for_bom(bytes) {
            Some((_, length)) if self.has_mark => length,
            _ => 0,
        };
        let (text, is_damaged) = self.scheme.decode_without_bom_handling(&bytes[mark..]);
        if !is_damaged {
            return Ok(text);
        }
        let intact = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = intact.replace("\r\n", "\n").matches(['\n', '\r']).count() + 1;
        Err(Diagnostic::new(format!("{name} is not valid {}, on line {line}", self.name())))
    }

    /// The bytes, or `None` if the text has a character that this encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        if self.scheme == UTF_16LE || self.scheme == UTF_16BE {
            let bytes_of =
                if self.scheme == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Some(text.encode_utf16().flat_map(bytes_of).collect());
        }
        let (bytes, _, is_lossy) = self.scheme.encode(&text);
        (!is_lossy).then(|| bytes.into_owned())
    }
}

/// Text in a code page hardly ever has a valid sequence of several bytes.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += usize::from(!chunk.invalid().is_empty());
    }
    valid >= strays
}

/// Names a character that word processors and PDFs put in the place of a plain one.
pub fn pasted_character(c: char) -> Option<&'static str> {
    Some(match c {
        '“' | '”' | '„' => "a curly quote; write \" instead",
        '‘' | '’' => "a curly apostrophe; write ' instead",
        '\u{a0}' | '\u{202f}' | '\u{2007}' => "a no-break space; write a plain space instead",
        '\u{2000}'..='\u{200d}' | '\u{3000}' | '\u{feff}' => {
            "a typographic or zero-width space; write a plain space instead"
        }
        '→' | '⟶' => "an arrow; write -> instead",
        '‐'..='―' | '−' => "a dash; write - instead",
        '∗' => "a typeset asterisk; write * instead",
        '∼' | '˜' => "a typeset tilde; write ~ instead",
        _ => return None,
    })
}
