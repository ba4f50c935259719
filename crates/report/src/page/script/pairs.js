// Two back ends, instance by instance.

import { choice } from "./address.js";
import { menu } from "./controls.js";
import { columnOf, data } from "./data.js";
import { find } from "./dom.js";
import { enlivenList } from "./list.js";
/** @import { Series } from "./data.js" */
/** @import { Listing } from "./list.js" */
/** @import { Column } from "./sheet.js" */

const SIDES = ["pairs.a", "pairs.b"];

/** @param {number} number */
const threeDigits = (number) => Number(number.toPrecision(3));

/**
 * @param {string} name
 * @param {Column} column A column of the runs.
 * @param {(number | null)[]} runs
 */
function ofRuns(name, { words = [], values }, runs) {
  return { name, words, values: runs.map((run) => (run === null ? null : values[run])) };
}

/** For each instance, a run that names it. */
const naming = (data.series[0]?.runs ?? []).map((_, at) => data.series.find((it) => it.runs[at] !== null)?.runs[at] ?? null);
const names = ["instance", "family"].map((name) => ofRuns(name, columnOf[name], naming));

/** @returns {Listing} */
function pairListing() {
  const [a, b] = SIDES.map((key, side) => data.series.find((it) => it.name === (choice(key) || data.pair[side])));
  if (!a || !b) return { shown: names, saved: names, rows: [] };
  const ratios = a.times.map((time, at) => (time === null || b.times[at] === null ? null : b.times[at] / time));
  /** @type {(side: string, series: Series) => Column[]} */
  const columns = (side, { runs, times }) => [ofRuns(`${side} status`, columnOf.status, runs), { name: `${side} time (s)`, values: times }];
  const shown = [...names, ...columns("A", a), ...columns("B", b), { name: "ratio B/A", values: ratios.map((it) => it && threeDigits(it)) }];
  /** @param {number[]} rows */
  const summary = (rows) => {
    const both = rows.flatMap((row) => ratios[row] ?? []);
    if (both.length === 0) return ". None is solved by both.";
    const mean = Math.exp(both.reduce((sum, ratio) => sum + Math.log(ratio), 0) / both.length);
    const wins = both.filter((ratio) => ratio > 1).length;
    return `. Both solve ${both.length}, A is faster on ${wins}, and the geometric mean of B/A is ${threeDigits(mean)}.`;
  };
  const sides = [a, b].map(({ name }, side) => ({ name: "AB"[side], words: [name], values: naming.map(() => 0) }));
  return { shown, saved: [...shown, ...sides], summary, rows: [...naming.keys()].filter((at) => a.runs[at] !== null || b.runs[at] !== null) };
}

/** @param {HTMLElement} section */
export function enlivenPairs(section) {
  find(".controls", section).append(...SIDES.map((key, side) => {
    const letter = "AB"[side];
    const options = data.series.map(({ name }) => /** @type {[string, string]} */ ([`${letter}: ${name}`, name]));
    return menu(key, `back end ${letter}`, options, { "pairs.page": "" }, data.pair[side]);
  }));
  enlivenList(section, "pairs", [names[1]], SIDES, pairListing);
}
