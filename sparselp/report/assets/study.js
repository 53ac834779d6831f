"use strict";

// A number sorts by its data-n, and anything else as text. An empty cell goes last in both directions.
function sortKey(cell) {
  return cell.dataset.n ? Number(cell.dataset.n) : cell.textContent || null;
}

function sortBy(table, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = table.tBodies[0];
  const keyed = Array.from(body.rows, (row) => [sortKey(row.cells[heading.cellIndex]), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : a.localeCompare(b, "en", { numeric: true }));
  });
  body.replaceChildren();
  for (const [, row] of keyed) body.append(row);
}

for (const table of document.querySelectorAll("table")) {
  const rows = Array.from(table.tBodies[0].rows);
  for (const heading of table.querySelectorAll("th[scope=col]")) {
    heading.classList.toggle("number", rows.some((row) => row.cells[heading.cellIndex].dataset.n));
    heading.addEventListener("click", () => sortBy(table, heading));
  }
}

document.getElementById("filter").addEventListener("input", (event) => {
  const words = event.target.value.toLowerCase().split(/\s+/);
  const rows = Array.from(document.getElementById("runs").tBodies[0].rows);
  for (const row of rows) {
    const text = [0, 1, 2].map((k) => row.cells[k].textContent.toLowerCase()).join(" ");
    row.hidden = !words.every((word) => text.includes(word));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").textContent = `${shown} of ${rows.length}`;
});
