// A long list, with filters, a pager and a download. Only one page of it is in the document.

import { choice, choose, watch } from "./address.js";
import { NO_MATCH, markSort, menu, searchBox, sortOnClick } from "./controls.js";
import { button, find, make } from "./dom.js";
import { asCsv, collator, show, sortedBy, withWords } from "./sheet.js";
/** @import { Column } from "./sheet.js" */

const PAGE = 100;
const NONE = "(none)";

/**
 * @typedef {object} Listing
 * @property {Column[]} shown
 * @property {Column[]} saved Those that a download has.
 * @property {number[]} rows
 * @property {(rows: number[]) => string} [summary] Of the rows that pass the filters.
 */

/**
 * @param {Column[]} columns
 * @param {boolean} isSortable
 */
export function headingsOf(columns, isSortable) {
  return make("tr", {}, ...columns.map(({ name, words }) =>
    make("th", { scope: "col", class: words ? "" : "number" }, isSortable ? make("button", {}, name) : name)));
}

/**
 * A row that has an instance opens it.
 * @param {Column[]} columns
 * @param {number} row
 */
export function lineOf(columns, row) {
  const line = make("tr", {});
  for (const column of columns) {
    const text = show(column, row);
    const isInstance = column.name === "instance";
    if (isInstance) line.dataset.instance = text;
    if (column.name.endsWith("status") && text !== "ok") line.dataset.status = text;
    line.append(make("td", { class: column.words ? "" : "number" }, isInstance ? make("button", {}, text) : text));
  }
  return line;
}

/**
 * @param {string} name
 * @param {string} text
 */
function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {HTMLElement} section
 * @param {string} unit What its rows are. Its keys in the address start with this.
 * @param {Column[]} menus The columns that get a menu.
 * @param {string[]} inputs The keys on which the listing depends.
 * @param {() => Listing} listing
 */
export function enlivenList(section, unit, menus, inputs, listing) {
  const [filter, sort, page] = ["q", "sort", "page"].map((key) => `${unit}.${key}`);
  const table = find("table", section);
  const firstPage = { [page]: "" };
  let current = listing();
  let matching = current.rows;
  const lastPage = () => Math.max(1, Math.ceil(matching.length / PAGE));
  const pageNow = () => Math.min(Math.max(1, Math.floor(Number(choice(page))) || 1), lastPage());

  find(".controls", section).append(searchBox(filter, firstPage), ...menus.map(({ name, words = [] }) => {
    const options = words.map((word) => word || NONE).sort(collator.compare);
    return menu(`${unit}.${name}`, name, [[`any ${name}`, ""], ...options.map((it) => /** @type {[string, string]} */ ([it, it]))], firstPage);
  }));
  const previous = button("Previous", () => choose({ [page]: String(pageNow() - 1) }));
  const next = button("Next", () => choose({ [page]: String(pageNow() + 1) }));
  const save = button("Download CSV", () => download(`filtered-${unit}.csv`, asCsv(matching, current.saved)));
  const range = make("span", { role: "status" });
  find(".pager", section).append(previous, next, save, range);
  sortOnClick(table, sort, firstPage);

  watch(inputs, () => {
    current = listing();
    find("thead", table).replaceChildren(headingsOf(current.shown, true));
  });
  const keys = [...inputs, filter, sort, ...menus.map(({ name }) => `${unit}.${name}`)];
  watch(keys, () => {
    matching = current.rows;
    for (const column of menus) {
      const word = choice(`${unit}.${column.name}`);
      if (word) matching = matching.filter((row) => (show(column, row) || NONE) === word);
    }
    matching = withWords(matching, current.shown, choice(filter));
    const { position, sign } = markSort(table, sort);
    if (position >= 0) matching = sortedBy(matching, current.shown[position], sign);
  });
  watch([...keys, page], () => {
    const first = (pageNow() - 1) * PAGE;
    const rows = matching.slice(first, first + PAGE);
    find("tbody", table).replaceChildren(...rows.map((row) => lineOf(current.shown, row)));
    table.parentElement?.scrollTo(0, 0);
    const place = `${first + 1} to ${first + rows.length} of ${matching.length} ${unit}`;
    range.textContent = rows.length > 0 ? place + (current.summary?.(matching) ?? "") : NO_MATCH;
    previous.disabled = first === 0;
    next.disabled = pageNow() === lastPage();
    save.disabled = rows.length === 0;
  });
}
