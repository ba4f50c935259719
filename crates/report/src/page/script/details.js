// The dialog with every run of one instance, its model and its finding.

import { choice, choose, watch } from "./address.js";
import { allRuns, columnOf, data, isTelling } from "./data.js";
import { find, make } from "./dom.js";
import { headingsOf, lineOf } from "./list.js";
import { show } from "./sheet.js";

const OVER_BUDGET = "The model is not shown: the page has reached its size limit.";

/** @param {string} name */
function detailsOf(name) {
  const { instance, family } = columnOf;
  const runs = allRuns.filter((run) => show(instance, run) === name);
  if (runs.length === 0) return [make("p", { class: "empty" }, "This report has no such instance.")];
  const shown = data.columns.filter((it) => it !== instance && it !== family && isTelling(it) && runs.some((run) => show(it, run)));
  const table = make("table", {}, make("thead", {}, headingsOf(shown, false)), make("tbody", {}));
  for (const run of runs) table.tBodies[0].append(lineOf(shown, run));
  const attached = data.attachments.find(([it]) => it === name)?.[1] ?? [];
  const texts = attached.flatMap(([title, index]) => [make("h3", {}, title), make("pre", {}, data.texts[index])]);
  const hasModel = attached.some(([title]) => /Model|original\./.test(title));
  return [make("div", { class: "scroll" }, table), ...texts, ...(hasModel ? [] : [make("p", { class: "empty" }, OVER_BUDGET)])];
}

/** A click on anything that has a `data-instance` opens that. */
export function enlivenDetails() {
  const dialog = /** @type {HTMLDialogElement} */ (find("#details"));
  document.addEventListener("click", ({ target }) => {
    const open = target instanceof Element && target.closest("[data-instance]")?.getAttribute("data-instance");
    if (open) choose({ open }, true);
  });
  dialog.addEventListener("close", () => {
    if (!dialog.open && choice("open")) choose({ open: "" });
  });
  watch(["open"], () => {
    if (!choice("open")) return dialog.close();
    find("#subject").textContent = choice("open");
    find("#contents").replaceChildren(...detailsOf(choice("open")));
    if (!dialog.open) dialog.showModal();
    find("#contents").scrollTo(0, 0);
  });
}
