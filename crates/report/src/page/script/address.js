// What the reader has chosen is kept in the address, after the #, and the page is drawn from there.

/** @type {(() => void)[]} */
const watchers = [];
let chosen = new URLSearchParams(location.hash.slice(1));

/** @param {string} key */
export const choice = (key) => chosen.get(key) ?? "";

/**
 * An empty value takes its key out.
 * @param {Record<string, string>} changes
 * @param {boolean} isStep Whether the browser's Back undoes it.
 */
export function choose(changes, isStep = false) {
  for (const [key, value] of Object.entries(changes)) chosen.set(key, value);
  chosen = new URLSearchParams([...chosen].filter(([, value]) => value));
  history[isStep ? "pushState" : "replaceState"](null, "", `#${chosen}`);
  for (const watcher of watchers) watcher();
}

/**
 * Calls `draw` now, and whenever one of these keys changes.
 * @param {string[]} keys
 * @param {() => void} draw
 */
export function watch(keys, draw) {
  let drawn = "";
  const watcher = () => {
    const now = JSON.stringify(keys.map(choice));
    if (now === drawn) return;
    drawn = now;
    draw();
  };
  watchers.push(watcher);
  watcher();
}

addEventListener("hashchange", () => {
  chosen = new URLSearchParams(location.hash.slice(1));
  for (const watcher of watchers) watcher();
});
