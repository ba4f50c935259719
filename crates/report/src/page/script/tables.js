// The report's own tables, which are all in the document.

import { choice, watch } from "./address.js";
import { NO_MATCH, markSort, searchBox, sortOnClick } from "./controls.js";
import { make } from "./dom.js";
import { byNumber, collator, wordPatterns } from "./sheet.js";

/** A shorter table gets no filter. */
const FILTERED_FROM = 21;

/** @param {HTMLTableElement} table */
export function enlivenTable(table) {
  const [filter, sort] = ["q", "sort"].map((key) => `${table.dataset.id}.${key}`);
  const body = table.tBodies[0];
  const rows = [...body.rows];
  /** @param {HTMLElement} cell */
  const value = (cell) => (cell.dataset.value === undefined ? null : Number(cell.dataset.value));
  sortOnClick(table, sort);
  watch([sort], () => {
    const { position, sign } = markSort(table, sort);
    const ordered = position < 0 ? rows : [...rows].sort(({ cells: { [position]: a } }, { cells: { [position]: b } }) =>
      byNumber(value(a), value(b), sign) || sign * collator.compare(a.textContent, b.textContent));
    for (const row of ordered) body.append(row);
  });
  if (rows.length < FILTERED_FROM) return;
  const nothing = make("p", { class: "empty", role: "status" }, NO_MATCH);
  table.parentElement?.before(make("div", { class: "controls" }, searchBox(filter)));
  table.parentElement?.after(nothing);
  watch([filter], () => {
    const patterns = wordPatterns(choice(filter));
    for (const row of rows) row.hidden = !patterns.every((it) => [...row.cells].some((cell) => it.test(cell.textContent)));
    nothing.hidden = rows.some((row) => !row.hidden);
  });
}
