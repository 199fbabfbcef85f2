"use strict";
const table = document.getElementById("files");
const search = document.getElementById("search");
const verdict = document.getElementById("verdict");
const rows = [...table.tBodies[0].rows];
const heads = [...table.tHead.rows[0].cells];
const natural = new Intl.Collator("en", { numeric: true }).compare;

// Empty cells come last in both directions.
function sortBy(head) {
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heads) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = head.classList.contains("number") ? (a, b) => a - b : natural;
  const keyed = rows.map((row) => {
    const cell = row.cells[head.cellIndex];
    return { row, key: cell.dataset.value ?? cell.textContent };
  });
  keyed.sort((a, b) => !a.key - !b.key || sign * compare(a.key, b.key));
  table.tBodies[0].replaceChildren();
  for (const { row } of keyed) table.tBodies[0].append(row);
}

function filter() {
  const text = search.value.toLowerCase();
  for (const row of rows) {
    const named = row.cells[0].textContent.toLowerCase().includes(text);
    row.hidden = !named || ![row.cells[1].dataset.value, ""].includes(verdict.value);
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").value = `${shown} of ${rows.length}`;
}

for (const head of heads) head.addEventListener("click", () => sortBy(head));
search.addEventListener("input", filter);
verdict.addEventListener("change", filter);
filter();
