//! An error as a web page.

use super::{Error, draw};

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<style>
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { margin: 2rem }
  h2 { font-size: 1.2rem }
  pre { overflow-x: auto; padding: 1rem; font: 14px/1.3 ui-monospace, monospace; border-left: 4px solid #d33; background: #d331 }
</style>
"#;

impl Error {
    /// A whole HTML page that shows each diagnostic. It has source lines and may have data, so it
    /// is for development.
    pub fn to_html(&self) -> String {
        let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;");
        let mut page = format!("{HEAD}<title>{}</title>\n", escaped(self.first().message()));
        for diagnostic in self.diagnostics() {
            let [message, drawn] =
                [diagnostic.message(), &draw::human(diagnostic, false)].map(escaped);
            page += &format!("<h2>{message}</h2>\n<pre>{drawn}</pre>\n");
        }
        page + "</html>\n"
    }
}
