"use strict";
// A browser takes seconds to lay out a long table, so the rows are data, and a part is shown.
const STEP = 200;
const rows = JSON.parse(document.getElementById("rows").textContent);
const table = document.getElementById("files");
const search = document.getElementById("search");
const verdict = document.getElementById("verdict");
const more = document.getElementById("more");
const heads = [...table.tHead.rows[0].cells];
const natural = new Intl.Collator("en", { numeric: true }).compare;
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 }).format;
const formats = {
  count: new Intl.NumberFormat("en").format,
  seconds: (value) => (value < 1 ? `${rounded(value * 1000)} ms` : `${rounded(value)} s`),
  megabytes: (value) => `${rounded(value)} MB`,
};

function element(tag, className, textContent) {
  return Object.assign(document.createElement(tag), { className, textContent });
}

// A row has a value for each column, and then its note.
function line(row) {
  const cells = heads.map(({ className, dataset: { kind } }, column) => {
    const value = row[column];
    if (kind !== "verdict") {
      return element("td", className, value === null ? "" : (formats[kind] ?? String)(value));
    }
    const cell = element("td", "", "");
    cell.append(element("span", `verdict ${value}`, value), element("small", "", row.at(-1)));
    return cell;
  });
  const tr = document.createElement("tr");
  tr.append(...cells);
  return tr;
}

function show(count = STEP) {
  const text = search.value.toLowerCase();
  const fitting = rows.filter(
    (row) => row[0].toLowerCase().includes(text) && [row[1], ""].includes(verdict.value),
  );
  table.tBodies[0].replaceChildren(...fitting.slice(0, count).map(line));
  more.hidden = fitting.length <= count;
  document.getElementById("shown").value = `${fitting.length} of ${rows.length}`;
}

// Empty cells come last in both directions.
function sortBy(head) {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heads) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = head.classList.contains("number") ? (a, b) => a - b : natural;
  const at = head.cellIndex;
  rows.sort((a, b) => (a[at] === null) - (b[at] === null) || sign * compare(a[at], b[at]));
  show();
}

for (const head of heads) head.addEventListener("click", () => sortBy(head));
search.addEventListener("input", () => show());
verdict.addEventListener("change", () => show());
more.addEventListener("click", () => show(table.tBodies[0].rows.length + STEP));
show();
