// Sorts, filters and pages the report's tables. Data reaches the document only as text nodes.

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {(number | null)[]} values One for each run: a number, or an index into `words`.
 * @property {string[]} [words]
 *
 * @typedef {object} Data
 * @property {Column[]} columns
 * @property {string[]} texts
 * @property {Record<string, Record<string, [string, number][]>>} attachments
 *   By campaign and instance: titles, with their indices into `texts`.
 */

const PAGE = 100;
const LISTED = ["campaign", "instance", "family", "backend", "rep", "status", "verdict", "expected", "wall_s", "cpu_s", "peak_mb"];
const CHOICES = ["campaign", "family", "backend", "status", "verdict"];
const collator = new Intl.Collator("en", { numeric: true });

/** @param {string} selector */
function find(selector) {
  const element = document.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`no ${selector}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {string} text */
const wordsOf = (text) => text.toLowerCase().split(/\s+/).filter(Boolean);

/**
 * Orders numbers, with missing ones last in both directions.
 * @param {number | null} a
 * @param {number | null} b
 * @param {number} sign
 */
const byNumber = (a, b, sign) => (a === null || b === null ? Number(a === null) - Number(b === null) : sign * (a - b));

/**
 * Calls `sort` with a heading's position and a sign whenever that heading is clicked.
 * @param {HTMLElement} table
 * @param {(position: number, sign: number) => void} sort
 */
function sortOnClick(table, sort) {
  const headings = [...table.querySelectorAll("th")];
  headings.forEach((heading, position) => {
    heading.addEventListener("click", () => {
      const ascending = heading.getAttribute("aria-sort") !== "ascending";
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      sort(position, ascending ? 1 : -1);
    });
  });
}

/** @param {HTMLTableElement} table One that is all in the document. */
function enliven(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  /** @param {HTMLElement} cell */
  const value = (cell) => (cell.dataset.value === undefined ? null : Number(cell.dataset.value));
  sortOnClick(table, (position, sign) => {
    rows.sort(({ cells: { [position]: a } }, { cells: { [position]: b } }) =>
      byNumber(value(a), value(b), sign) || sign * collator.compare(a.textContent ?? "", b.textContent ?? ""));
    for (const row of rows) body.append(row);
  });
  if (rows.length <= 20) return;
  const input = Object.assign(make("input"), { type: "search", className: "table-filter", placeholder: "Filter this table" });
  input.setAttribute("aria-label", input.placeholder);
  input.addEventListener("input", () => {
    const words = wordsOf(input.value);
    for (const row of rows) {
      const text = [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
  });
  table.parentElement?.before(input);
}

/** @type {Data} */
const data = JSON.parse(find("#data").textContent ?? "");
const columns = Object.fromEntries(data.columns.map((column) => [column.name, column]));
const listed = LISTED.map((name) => columns[name]).filter((it) => it.name !== "campaign" || it.words?.length !== 1);
const search = /** @type {HTMLInputElement} */ (find("#search"));
/** @type {[Column, HTMLSelectElement][]} */
const choices = [];
const order = columns.instance.values.map((_, run) => run);
let matching = order;
let first = 0;

/**
 * @param {Column} column
 * @param {number} run
 */
function show(column, run) {
  const value = column.values[run];
  return value === null ? "" : (column.words?.[value] ?? String(value));
}

/**
 * @param {"td" | "th"} tag
 * @param {Column} column
 * @param {string} text
 * @param {boolean} isButton
 */
function cell(tag, column, text, isButton) {
  const element = make(tag, isButton ? make("button", text) : text);
  if (!column.words) element.className = "number";
  return element;
}

/**
 * @param {Column[]} shown
 * @param {number} run
 */
function line(shown, run) {
  const row = make("tr", ...shown.map((it) => cell("td", it, show(it, run), it === columns.instance)));
  row.dataset.status = show(columns.status, run);
  return row;
}

/** @param {number} run Opens every run of its instance, with the model and the finding. */
function openInstance(run) {
  const { campaign, instance, family } = columns;
  const runs = order.filter((other) => instance.values[other] === instance.values[run]).sort((a, b) => a - b);
  const shown = data.columns.filter((it) =>
    it !== instance && it !== family && (it !== campaign || listed.includes(it)) && runs.some((other) => show(it, other)));
  const head = make("thead", make("tr", ...shown.map((it) => cell("th", it, it.name, false))));
  const table = make("div", make("table", head, make("tbody", ...runs.map((other) => line(shown, other)))));
  table.className = "scroll";
  const ofCampaign = new Map(Object.entries(data.attachments)).get(show(campaign, run)) ?? {};
  const attached = new Map(Object.entries(ofCampaign)).get(show(instance, run)) ?? [];
  const texts = attached.flatMap(([title, index]) => [make("h3", title), make("pre", data.texts[index])]);
  const absent = "The model is not in this page: its file was not found, or the page has reached its size limit.";
  find("#subject").textContent = show(instance, run);
  find("#contents").replaceChildren(table, ...(texts.length > 0 ? texts : [make("p", absent)]));
  /** @type {HTMLDialogElement} */ (find("#details")).showModal();
}

/** @param {number} from The position, among the matching runs, at which the page starts. */
function turnTo(from) {
  first = from;
  const page = matching.slice(first, first + PAGE);
  find("#runs tbody").replaceChildren(...page.map((run) => {
    const row = line(listed, run);
    row.addEventListener("click", () => openInstance(run));
    return row;
  }));
  find("#range").textContent = page.length > 0 ? `${first + 1} to ${first + page.length} of ${matching.length} runs` : "No run matches.";
  find("#previous").toggleAttribute("disabled", first === 0);
  find("#next").toggleAttribute("disabled", first + PAGE >= matching.length);
}

function filter() {
  matching = order;
  for (const [column, select] of choices) {
    const chosen = select.value;
    if (chosen) matching = matching.filter((run) => column.values[run] === Number(chosen));
  }
  const textual = data.columns.filter((column) => column.words);
  for (const word of wordsOf(search.value)) {
    const hits = textual.map((column) => column.words?.map((it) => it.toLowerCase().includes(word)));
    matching = matching.filter((run) => textual.some((column, at) => hits[at]?.[Number(column.values[run])]));
  }
  turnTo(0);
}

/**
 * What to sort a column by: its numbers, or the rank of each word.
 * @param {Column} column
 */
function keys({ values, words }) {
  if (!words) return values;
  const sorted = [...words.keys()].sort((a, b) => collator.compare(words[a], words[b]));
  const ranks = new Map(sorted.map((word, rank) => [word, rank]));
  return values.map((word) => ranks.get(Number(word)) ?? null);
}

for (const column of listed.filter((it) => CHOICES.includes(it.name))) {
  const options = (column.words ?? []).map((word, index) => new Option(word || "(none)", String(index)));
  options.sort((a, b) => collator.compare(a.text, b.text));
  const select = make("select", new Option(`any ${column.name}`, ""), ...options);
  select.setAttribute("aria-label", column.name);
  select.addEventListener("change", filter);
  choices.push([column, select]);
  find("#filters").append(select);
}
find("#runs thead tr").append(...listed.map((column) => cell("th", column, column.name, true)));
sortOnClick(find("#runs"), (position, sign) => {
  const key = keys(listed[position]);
  order.sort((a, b) => byNumber(key[a], key[b], sign));
  filter();
});
search.addEventListener("input", filter);
find("#previous").addEventListener("click", () => turnTo(first - PAGE));
find("#next").addEventListener("click", () => turnTo(first + PAGE));
for (const table of document.querySelectorAll("table")) {
  if (table.classList.contains("sortable")) enliven(table);
}
filter();
