// Showing each of mbd's errors at the field that it names.

import { h } from "./dom.js";

const isWithin = (key, outer) => key === outer || key.startsWith(`${outer}.`) || key.startsWith(`${outer}[`);

function placeOf(root, { guess }) {
  const places = [...root.querySelectorAll("[data-key]")].filter(({ dataset }) => isWithin(guess, dataset.key));
  return places.sort((a, b) => b.dataset.key.length - a.dataset.key.length)[0];
}

/** The one box that the fault names, or else all of a row's. */
function boxesOf(place, { key }) {
  const boxes = [...place.querySelectorAll(".controls > *, td > input")];
  const named = boxes.filter((box) => box.id === key || box.dataset.cell?.split(" ").includes(key));
  return named.length || !place.matches(".row") ? named : boxes;
}

const sentence = (message) => message.replace(/^(?:[a-z]+ |")/, (start) => start[0].toUpperCase() + start.slice(1));

function reworded(message) {
  if (message.startsWith(": ")) return "A file is needed here."; // the name that starts it is empty
  const isBlank = /^"" is not a number|(but is|not) ''\.$/.test(message);
  return isBlank ? "A value is needed here." : sentence(message);
}

export const faultText = ({ key, message }) => (key ? `${key}: ` : "") + reworded(message);

export function showFaults(root, faults) {
  for (const old of root.querySelectorAll(".fault")) old.remove();
  for (const box of root.querySelectorAll("[aria-invalid]")) box.removeAttribute("aria-invalid");
  for (const fault of faults) {
    const place = placeOf(root, fault);
    if (!place) continue;
    const boxes = boxesOf(place, fault);
    for (const box of boxes) box.setAttribute("aria-invalid", "true");
    const words = place.matches(".row") || place.dataset.key === fault.key ? reworded(fault.message) : faultText(fault);
    if (![...place.querySelectorAll(":scope > .fault")].some(({ textContent }) => textContent === words)) {
      place.append(h("p", { class: "fault" }, words));
    }
    place.closest("details")?.setAttribute("open", "");
  }
}
