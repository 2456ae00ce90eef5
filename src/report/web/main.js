// Reads the page's data, and lays out the report of its kind.
"use strict";

function warningsOf({ warnings, warning_count }) {
  const rest = warning_count - warnings.length;
  const list = el("ul", warnings.map((warning) => el("li", withCode(warning))), rest > 0 && el("li", `run.json holds ${whole(rest)} more.`));
  return warning_count > 0 && Object.assign(el("details.warnings", el("summary", count(warning_count, "warning")), list), { open: warning_count <= 2 });
}

function showReport(data) {
  const report = { run: runReport, ber: benchReport, coverage: coverageReport }[data.kind](data.content, data.scenario ?? {});
  const name = data.name?.replace(/\.toml$/, "") ?? capital(data.kind);
  document.title = `${name} · passband`;
  document.body.prepend(el("main",
    el("header",
      el("div", el("h1", name), el("span.brand", `passband ${data.kind}`)),
      data.title && el("p.about", withCode(data.title)), note(report.subtitle)),
    !data.complete && el("p.warnings", el("b", "The run is incomplete. "), "This page shows the rows written so far."),
    data.filter && el("p.warnings", `This page holds only the results that match ${data.filter}.`),
    report.answer, warningsOf(data), report.body, dumpsSection(data.dumps),
    el("footer",
      data.scenario && el("details", el("summary", "The input as it was run"), el("pre", JSON.stringify(data.scenario, null, 2))),
      note(`Results of passband ${data.version} with seed ${data.seed}. run.json holds the whole input, and the Parquet tables every row.`,
        "Plots by Observable Plot and D3, coastlines by Natural Earth."))));
}

showReport(JSON.parse(document.getElementById("data").textContent));
