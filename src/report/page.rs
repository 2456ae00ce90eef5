//! Puts the data, the libraries and the page's own code into one HTML file.

use serde_json::Value;

/// `(name, text)` of files beside this one.
macro_rules! embedded {
    ($($path:literal),+ $(,)?) => { &[$(($path, include_str!($path))),+] };
}

/// In the order in which they run.
const SCRIPTS: &[(&str, &str)] = embedded![
    "vendor/d3.min.js",
    "vendor/plot.umd.min.js",
    "vendor/topojson-client.min.js",
    "web/format.js",
    "web/dom.js",
    "web/figure.js",
    "web/series.js",
    "web/answer.js",
    "web/groups.js",
    "web/world.js",
    "web/capacity.js",
    "web/geometry.js",
    "web/timeline.js",
    "web/panels.js",
    "web/time.js",
    "web/budget.js",
    "web/interference.js",
    "web/compliance.js",
    "web/victims.js",
    "web/network.js",
    "web/sweep.js",
    "web/run.js",
    "web/frames.js",
    "web/bench.js",
    "web/dumps.js",
    "web/coverage.js",
    "web/main.js",
];

const COASTLINES: &[(&str, &str)] = embedded!["vendor/land-110m.json", "vendor/land-50m.json"];

/// The browser itself refuses every request, whatever the page's code might ask for.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; \
    img-src data: blob:";

/// The whole page. Users' text reaches it only inside the JSON, where no `<` is left to close a tag.
pub fn html(data: &Value, with_maps: bool) -> String {
    let element = |kind: &str, (id, text): &(&str, &str)| {
        format!("<script id=\"{id}\" type=\"{kind}\">\n{text}</script>\n")
    };
    let data = data.to_string().replace('<', "\\u003c");
    let coastlines = if with_maps { COASTLINES } else { &[] };
    let scripts: String = [("data", data.as_str())]
        .iter()
        .chain(coastlines)
        .map(|file| element("application/json", file))
        .chain(SCRIPTS.iter().map(|file| element("text/javascript", file)))
        .collect();
    let style = include_str!("web/style.css");
    let licences = element(
        "text/plain",
        &("licences", include_str!("vendor/LICENSES.txt")),
    );
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>passband report</title>
<style>
{style}</style>
</head>
<body>
<noscript>This report draws its plots with JavaScript, which is switched off.</noscript>
{scripts}{licences}</body>
</html>
"#
    )
}
