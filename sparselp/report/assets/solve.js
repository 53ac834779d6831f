"use strict";

// Each table is a list of [heading, values]. Only one page of it is ever in the document, and only as text.
const PAGE = 15;
const FEW = 8; // lines that need no search
const collator = new Intl.Collator("en", { numeric: true });

function make(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function shown(value) {
  if (typeof value !== "number") return value ?? "";
  const size = Math.abs(value);
  const rounded = Number(size.toPrecision(8));
  const digits = size === Infinity ? "∞" : size && (size < 1e-4 || size >= 1e12) ? rounded.toExponential()
    : String(size >= 1e8 ? Math.round(size) : rounded);
  return (value < 0 ? "−" : "") + digits;
}

// With * or ? the pattern is the whole name, as for --show, and otherwise any part of it. Case is ignored.
function matcher(pattern) {
  const source = pattern.replace(/[\\^$.+()[\]{}|]/g, "\\$&").replace(/\*+/g, ".*").replace(/\?/g, ".");
  return new RegExp(/[*?]/.test(pattern) ? `^${source}$` : source, "iu");
}

async function unpacked(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = letters.charCodeAt(k);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json();
}

class Table {
  constructor(root, columns) {
    this.columns = columns.map(([, values]) => values);
    this.nonzero = new Map(columns).get(root.dataset.nonzero);
    this.searched = columns.filter(([heading], k) => !k || heading === "constraint").map(([, values]) => values);
    this.order = this.columns[0].map((_, line) => line);
    this.addTools(root);
    const table = make(make(root, "div", { className: "scroll" }), "table");
    const head = make(make(table, "thead"), "tr");
    for (const [heading, values] of columns) {
      const cell = make(head, "th", { scope: "col", className: typeof values[0] === "string" ? "" : "number" });
      make(cell, "button", { textContent: heading, onclick: () => this.sort(cell) });
    }
    this.body = make(table, "tbody");
    this.filter();
  }

  addTools(root) {
    const tools = make(root, "div", { className: "tools", hidden: this.order.length <= FEW });
    const oninput = () => this.filter();
    this.search = make(tools, "input", { type: "search", placeholder: "Search; * and ? are wild", oninput });
    this.search.setAttribute("aria-label", "Search by name");
    const label = make(tools, "label", { hidden: !this.nonzero });
    this.box = make(label, "input", { type: "checkbox", oninput });
    label.append(` nonzero ${root.dataset.nonzero} only`);
    const pager = make(tools, "span", { className: "pager" });
    this.place = make(pager, "output", { className: "note" });
    const turner = (className, textContent, step) =>
      make(pager, "button", { className, textContent, title: `${className} page`, onclick: () => this.show(this.first + step) });
    this.previous = turner("previous", "‹", -PAGE);
    this.next = turner("next", "›", PAGE);
  }

  // An unknown value goes last in both directions, and equal values keep the model's order.
  sort(heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const values = this.columns[heading.cellIndex];
    const compare = typeof values[0] === "string" ? collator.compare : (a, b) => (a > b) - (a < b);
    this.order.sort((i, j) => (values[i] === null) - (values[j] === null) || sign * compare(values[i], values[j]) || i - j);
    this.filter();
  }

  filter() {
    const pattern = matcher(this.search.value.trim());
    const found = (line) => this.searched.some((texts) => pattern.test(texts[line]));
    const all = !this.box.checked;
    this.lines = this.order.filter((line) => (all || this.nonzero[line]) && found(line));
    this.show(0);
  }

  show(first) {
    const last = Math.min(first + PAGE, this.lines.length);
    this.first = first;
    this.body.replaceChildren();
    for (const line of this.lines.slice(first, last)) {
      const row = make(this.body, "tr");
      for (const values of this.columns) {
        const value = values[line];
        const plain = value === 0 || Math.abs(value) === Infinity ? " plain" : "";
        const className = typeof value === "string" ? "" : `number${plain}`;
        make(row, "td", { textContent: shown(value), title: value ?? "", className });
      }
    }
    const [from, to, of] = [first + 1, last, this.lines.length].map((number) => number.toLocaleString("en"));
    this.place.textContent = last ? `${from}–${to} of ${of}` : "no match";
    this.previous.disabled = first === 0;
    this.next.disabled = last === this.lines.length;
  }
}

document.querySelectorAll(".table").forEach(async (root) => {
  const columns = await unpacked(root.querySelector("script").textContent);
  root.replaceChildren();
  new Table(root, columns);
  root.removeAttribute("aria-busy");
});
