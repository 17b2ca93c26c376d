// Whether the scenario can be run, told at the foot of every page.

import { Answer } from "./checking.js";
import { button, byId, fill, h } from "./dom.js";
import { scenario } from "./draft.js";
import { faultText } from "./faults.js";
import { go } from "./navigation.js";

// A whole structure takes a while to check, so this waits for a pause in the typing.
export const checked = new Answer(scenario, "check", { pause: 300 });

const PAGES = [
  [/^(bearing|units|title|structure\.groups|structure\.supports\[\d+\]\.bearing)/, "bearing"],
  [/^(structure|load)/, "structure"],
  [/^(ground|motion|solver\.duration|model)/, "motion"],
];

export function goToFault({ key }) {
  go(PAGES.find(([pattern]) => pattern.test(key))?.[1] ?? "text");
  document.querySelector(".fault")?.scrollIntoView({ block: "center" });
}

function readiness({ faults: [fault], slips, duration }) {
  if (fault) return [h("span", { class: "bad" }, faultText(fault)), button("Show me", () => goToFault(fault))];
  if (slips.length) return h("span", { class: "doubt" }, `Check the input: ${slips.join(" ")}`);
  return h("span", { class: "good" }, `Ready to run ${duration} s of motion.`);
}

export function showReadiness(signal) {
  const line = fill(byId("readiness"), "Checking…");
  checked.paint(line, (found) => fill(line, readiness(found)), signal);
}
