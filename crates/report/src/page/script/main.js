// Starts the page.

import { choice, choose } from "./address.js";
import { allRuns, columnOf, data, isTelling } from "./data.js";
import { enlivenDetails } from "./details.js";
import { find } from "./dom.js";
import { enlivenList } from "./list.js";
import { enlivenPairs } from "./pairs.js";
import { enlivenLegend } from "./plots.js";
import { enlivenTable } from "./tables.js";

const LISTED = ["campaign", "instance", "family", "backend", "rep", "status", "verdict", "expected", "wall_s", "cpu_s", "peak_mb"];
const MENUS = ["campaign", "family", "backend", "status", "verdict"];

const listed = LISTED.map((name) => columnOf[name]).filter(isTelling);
const listedMenus = listed.filter(({ name }) => MENUS.includes(name));
enlivenList(find("#Runs"), "runs", listedMenus, [], () => ({ shown: listed, saved: data.columns, rows: allRuns }));
if (data.pair.length > 0) enlivenPairs(find("#Pairs"));
else for (const part of document.querySelectorAll('#Pairs, [href="#Pairs"]')) part.remove();
for (const table of document.querySelectorAll("table")) if (table.dataset.id) enlivenTable(table);
for (const figure of document.querySelectorAll("figure")) enlivenLegend(figure);
enlivenDetails();

const navigation = find("nav");
// It wraps on a narrow screen, and what sticks below it must know.
new ResizeObserver(() => document.documentElement.style.setProperty("--nav", `${navigation.offsetHeight}px`)).observe(navigation);
const goToSection = () => document.getElementById(choice("at"))?.scrollIntoView();
navigation.addEventListener("click", (event) => {
  if (!(event.target instanceof HTMLAnchorElement)) return;
  // A plain link would wipe the rest of the address.
  event.preventDefault();
  choose({ at: event.target.hash.slice(1) });
  goToSection();
});
if (scrollY === 0) goToSection();
