// What the page was made with.

import { find } from "./dom.js";
/** @import { Column } from "./sheet.js" */

/**
 * @typedef {object} Series One back end in one campaign.
 * @property {string} name
 * @property {(number | null)[]} runs For each instance, the run that stands for its repetitions.
 * @property {(number | null)[]} times For each instance, the median time if it is solved.
 *
 * @typedef {object} Data
 * @property {Column[]} columns With a row for each run.
 * @property {Series[]} series
 * @property {string[]} pair The names of the two that are compared at first.
 * @property {string[]} texts
 * @property {[string, [string, number][]][]} attachments
 *   For each instance: titles, with their indices into `texts`.
 */

/** @type {Data} */
export const data = JSON.parse(find("#data").textContent);
export const columnOf = Object.fromEntries(data.columns.map((column) => [column.name, column]));
export const allRuns = columnOf.instance.values.map((_, run) => run);

/** @param {Column} column */
export const isTelling = (column) => column.name !== "campaign" || column.words?.length !== 1;
