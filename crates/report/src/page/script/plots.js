// A plot's legend: pointing at a name highlights its line, and a click hides it.

import { choice, choose, watch } from "./address.js";

/** @param {HTMLElement} figure */
export function enlivenLegend(figure) {
  const key = `${figure.dataset.id}.hide`;
  const curves = [...figure.querySelectorAll(".curve")];
  const entries = [...figure.querySelectorAll(".key")];
  const hidden = () => choice(key).split("-").filter(Boolean);
  entries.forEach((entry, index) => {
    const own = String(index);
    const toggle = () => choose({ [key]: (hidden().includes(own) ? hidden().filter((it) => it !== own) : [...hidden(), own]).join("-") });
    /** @param {boolean} isOn */
    const highlight = (isOn) => () => curves.forEach((curve, at) => curve.classList.toggle("faded", isOn && at !== index));
    entry.setAttribute("role", "button");
    entry.setAttribute("tabindex", "0");
    entry.addEventListener("click", () => {
      toggle();
      highlight(false)();
    });
    entry.addEventListener("keydown", (event) => {
      if (!(event instanceof KeyboardEvent) || !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      toggle();
    });
    entry.addEventListener("pointerenter", highlight(true));
    entry.addEventListener("pointerleave", highlight(false));
  });
  // As an image, it would hide the legend's buttons from a screen reader.
  if (entries.length > 0) figure.querySelector("svg")?.setAttribute("role", "group");
  watch([key], () => entries.forEach((entry, index) => {
    const isHidden = hidden().includes(String(index));
    entry.setAttribute("aria-pressed", String(!isHidden));
    curves[index].classList.toggle("hidden", isHidden);
  }));
}
