// Controls that each stand for a key of the address. `also` is what else a change sets.

import { choice, choose, watch } from "./address.js";
import { make } from "./dom.js";

export const NO_MATCH = "No row matches. The filter takes whole words, and * stands for a part of one.";

/**
 * @param {string} key
 * @param {Record<string, string>} also
 */
export function searchBox(key, also = {}) {
  const label = "Filter by words";
  const input = make("input", { type: "search", placeholder: label, "aria-label": label });
  input.addEventListener("input", () => choose({ [key]: input.value, ...also }));
  watch([key], () => {
    if (input.value !== choice(key)) input.value = choice(key);
  });
  return input;
}

/**
 * @param {string} key
 * @param {string} label
 * @param {[text: string, value: string][]} options
 * @param {Record<string, string>} also
 * @param {string} otherwise The value while the address has none.
 */
export function menu(key, label, options, also = {}, otherwise = "") {
  const select = make("select", { "aria-label": label });
  for (const [text, value] of options) select.append(new Option(text, value));
  select.addEventListener("change", () => choose({ [key]: select.value, ...also }));
  watch([key], () => {
    const value = choice(key) || otherwise;
    // An address from another report may name what this one lacks, and that must show.
    if (![...select.options].some((it) => it.value === value)) select.append(new Option(value, value));
    select.value = value;
  });
  return select;
}

/**
 * Makes a table's headings set its sort, which is a heading with a - before it for descending.
 * @param {HTMLElement} table
 * @param {string} key
 * @param {Record<string, string>} also
 */
export function sortOnClick(table, key, also = {}) {
  table.addEventListener("click", ({ target }) => {
    const name = target instanceof Element && target.closest("th")?.textContent;
    if (name) choose({ [key]: choice(key) === name ? `-${name}` : name, ...also });
  });
}

/**
 * Marks the heading that a table is sorted by, and gives its position, or -1, and the sort's sign.
 * @param {HTMLElement} table
 * @param {string} key
 */
export function markSort(table, key) {
  const headings = [...table.querySelectorAll("th")];
  const sign = headings.some((it) => it.textContent === choice(key)) ? 1 : -1;
  const position = headings.findIndex((it) => (sign < 0 ? "-" : "") + it.textContent === choice(key));
  for (const heading of headings) heading.removeAttribute("aria-sort");
  headings[position]?.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  return { position, sign };
}
