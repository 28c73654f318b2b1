//! Reads the TOML files that users keep. Each has a version, so that later releases can still open it.

use anyhow::{Result, anyhow, bail};
use serde::de::DeserializeOwned;
use toml_edit::Document;

use super::grammar::filter_named;

pub fn read<T: DeserializeOwned>(name: &str, text: &str, newest: i64) -> Result<T> {
    // TOML knows no line that ends in CR alone.
    let text = &if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") };
    let fault = |message: &str, span: Option<std::ops::Range<usize>>| {
        let before = text.get(..span.as_ref().map_or(0, |span| span.start)).unwrap_or_default();
        let line = before.matches('\n').count() + 1;
        let pasted = text
            .lines()
            .nth(line - 1)
            .into_iter()
            .flat_map(str::chars)
            .find_map(sglr_engine::pasted_character);
        anyhow!(
            "{name}:{line}: {}{}",
            message.trim_end(),
            pasted.map(|what| format!("; this line has {what}")).unwrap_or_default()
        )
    };
    let document =
        Document::parse(text.clone()).map_err(|error| fault(error.message(), error.span()))?;
    match document.get("version").and_then(toml_edit::Item::as_integer) {
        None | Some(..1) => bail!("{name} must start with `version = {newest}`"),
        Some(version) if version > newest => {
            bail!("{name} has version {version}, and this sglrdb reads up to {newest}; upgrade it")
        }
        _ => toml_edit::de::from_document(document)
            .map_err(|error| fault(error.message(), error.span())),
    }
}

pub fn filters(names: &[String]) -> Result<Vec<sglr_engine::Filter>> {
    names.iter().map(|name| filter_named(name).map_err(anyhow::Error::msg)).collect()
}
