// The page's building blocks. Every string becomes a text node, so that no name can become markup.
"use strict";

const present = (items) => items.flat(Infinity).filter((item) => item || item === 0);

/** `el("p.note", "text", child)`; children that are null or false are left out. */
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  element.append(...present(children));
  return element;
}

const fill = (element, ...children) => element.replaceChildren(...present(children));
const note = (...text) => present(text).length > 0 && el("p.note", present(text).join(" "));
/** A message's parts, with what stands in backticks as code. */
const withCode = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? el("code", part) : part));
const button = (label, onclick) => Object.assign(el("button", label), { type: "button", onclick });

/** A titled part of the page, or nothing if it would be empty. */
const section = (title, ...children) => present(children).length > 0 && el("section", el("h2", title), children);

/** Figures side by side. The kind is a class of the style sheet. */
const row = (kind, ...children) => present(children).length > 0 && el(`div.row.${kind}`, children);

/** A drop-down list, or nothing if there is no choice. `choose` gets the index. */
function chooser(label, options, selected, choose) {
  if (options.length < 2) return null;
  const select = el("select", options.map((option) => el("option", shorten(option, 110))));
  select.selectedIndex = selected;
  select.onchange = () => choose(select.selectedIndex);
  return el("label.chooser", label, select);
}

/** Large numbers with a caption each, from `[caption, value]`. */
const facts = (...pairs) =>
  el("dl.facts", pairs.filter(Boolean).map(([name, value]) => el("div", el("dt", name), el("dd", value))));

/**
 * Columns are `[heading, cell(item), class]`. One without any value is left out.
 * A long table shows its first rows, and more on request.
 */
function table(items, allColumns, first = 10) {
  const hasValues = ([, cell]) => items.some((item) => ![DASH, "", null, undefined].includes(cell(item)));
  const columns = allColumns.filter(Boolean).filter(hasValues);
  const line = (tag, content) =>
    el("tr", columns.map((column) => el(`${tag}.${column[2] ?? "number"}`, content(column))));
  const body = el("tbody");
  const more = button("", () => extend(200));
  function extend(rows) {
    const next = items.slice(body.children.length, body.children.length + rows);
    body.append(...next.map((item) => line("td", ([, cell]) => cell(item))));
    more.textContent = `Show more (${whole(items.length - body.children.length)} to go)`;
    more.hidden = body.children.length === items.length;
  }
  extend(items.length <= first + 2 ? items.length : first);
  return el("div.table", el("table", el("thead", line("th", ([heading]) => heading)), body), more);
}

const card = (title, ...children) => el("div.card", title && el("h3", title), children);

/** Says that a sheet holds only some of its table's rows. */
const leftOut = (sheet, which) =>
  sheet.total > sheet.rows.length && `The page holds ${whole(sheet.rows.length)} of ${whole(sheet.total)} ${which}.`;
