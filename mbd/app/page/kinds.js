// The things that a bearing may carry, with values to start each from.

import { scenario, units } from "./draft.js";
import { MOTIONS } from "./motions.js";

/** A bare number if the scenario is in that unit, which is easier to type over. */
export const amount = (number, unit) =>
  unit.split("/").every((each) => Object.values(units()).includes(each)) ? number : `${number} ${unit}`;

const floor = () => ({ height: amount(3500, "mm"), weight: amount(1500, "kN") });
const corners = () =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map((signs) => ({ position: signs.map((sign) => amount(4000 * sign, "mm")) }));
const bays = () => [amount(6000, "mm"), amount(6000, "mm")];

export const KINDS = {
  "rigid-mass": {
    words: "One mass",
    help: "Shaken on one bearing",
    about: "One bearing carries a weight that slides and lifts, but does not turn. For overturning, choose a frame.",
    start: () => ({ structure: { type: "rigid-mass", weight: amount(1000, "kN") } }),
  },
  machine: {
    words: "A test machine",
    help: "You move the top plate",
    about: "A machine presses on one bearing, and moves and lifts its top plate as you say in step 3.",
    start: () => ({ load: { vertical: amount(1000, "kN") } }),
  },
  frame: {
    words: "A frame",
    help: "On a grid. Best for uplift",
    storey: floor,
    start: () => ({
      structure: {
        type: "frame",
        bays: { x: bays(), y: bays() },
        weight: amount(1500, "kN"),
        period: 0.6,
        storeys: [{ count: 4, ...floor() }],
      },
    }),
  },
  building: {
    words: "A building",
    help: "A rigid base, on any plan",
    storey: () => ({ ...floor(), stiffness: amount(500, "kN/mm") }),
    start: () => ({
      structure: {
        type: "building",
        weight: amount(4000, "kN"),
        size: [8000, 8000, 800].map((each) => amount(each, "mm")),
        supports: corners(),
      },
    }),
  },
};

export const kindNow = () => (scenario.get(["structure"]) ? scenario.get(["structure", "type"]) : "machine");

export const motionTable = () => (kindNow() === "machine" ? "motion" : "ground");

/** What was typed for the kind that is left is put aside, and comes back with it. */
export async function becomeKind(kind) {
  await scenario.settled;
  if (kind === kindNow()) return;
  const [aside, { structure, load }] = [scenario.state.aside, scenario.tables];
  const [left, wanted] = [motionTable(), kind === "machine" ? "motion" : "ground"];
  aside[kindNow()] = structure ? { structure } : { load };
  const tables = { structure: null, load: null, ...(aside[kind] ?? KINDS[kind].start()) };
  if (left !== wanted) {
    aside[left] = scenario.get([left]);
    Object.assign(tables, { [left]: null, [wanted]: aside[wanted] ?? Object.values(MOTIONS[wanted])[0] });
  }
  scenario.reshape(Object.entries(tables).map(([name, table]) => [[name], table]));
}
