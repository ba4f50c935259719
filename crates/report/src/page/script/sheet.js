// Rows of data: filtering, sorting and saving them.

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {(number | null)[]} values One for each row: a number, or an index into `words`.
 * @property {string[]} [words]
 */

export const collator = new Intl.Collator("en", { numeric: true });

/**
 * @param {Column} column
 * @param {number} row
 */
export function show(column, row) {
  const value = column.values[row];
  return value === null ? "" : (column.words?.[value] ?? String(value));
}

/**
 * A pattern for each word of a filter. A hyphen joins a word, and so does a point in a number.
 * @param {string} filter
 */
export function wordPatterns(filter) {
  const inWord = String.raw`[\p{L}\p{N}]`;
  const before = String.raw`(?<!${inWord}-?|\d\.(?=\d))`;
  const after = String.raw`(?!-?${inWord}|(?<=\d)\.\d)`;
  return filter.split(/\s+/).filter(Boolean).map((word) => {
    const text = word.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replace(/\*+/g, String.raw`\S*`);
    const [starts, ends] = [`^${inWord}`, `${inWord}$`].map((edge) => new RegExp(edge, "u").test(word));
    return new RegExp((starts ? before : "") + text + (ends ? after : ""), "iu");
  });
}

/**
 * The rows that have each word of the filter in one of these columns.
 * @param {number[]} rows
 * @param {Column[]} columns
 * @param {string} filter
 */
export function withWords(rows, columns, filter) {
  return wordPatterns(filter).reduce((kept, pattern) => {
    const hits = columns.map((column) => column.words?.map((word) => pattern.test(word)));
    return kept.filter((row) => columns.some((column, at) => hits[at]?.[Number(column.values[row])] ?? pattern.test(show(column, row))));
  }, rows);
}

/**
 * Orders numbers, with missing ones last in both directions.
 * @param {number | null} a
 * @param {number | null} b
 * @param {number} sign
 */
export const byNumber = (a, b, sign) => (a === null || b === null ? Number(a === null) - Number(b === null) : sign * (a - b));

/**
 * @param {number[]} rows
 * @param {Column} column
 * @param {number} sign
 */
export function sortedBy(rows, { values, words }, sign) {
  const inOrder = words && [...words.keys()].sort((a, b) => collator.compare(words[a], words[b]));
  const ranks = new Map(inOrder?.map((word, rank) => [word, rank]));
  const keys = words ? values.map((word) => ranks.get(Number(word)) ?? null) : values;
  return [...rows].sort((a, b) => byNumber(keys[a], keys[b], sign));
}

/**
 * As in runs.csv, text that a spreadsheet would evaluate gets a ' in front.
 * @param {number[]} rows
 * @param {Column[]} columns
 */
export function asCsv(rows, columns) {
  /** @param {string} text */
  const cell = (text) => {
    const inert = /^(['\t\r\n]|\s*[=+\-@])/.test(text) ? `'${text}` : text;
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const lines = rows.map((row) => columns.map((column) => show(column, row)));
  return [columns.map((column) => column.name), ...lines].map((line) => `${line.map(cell).join(",")}\n`).join("");
}
