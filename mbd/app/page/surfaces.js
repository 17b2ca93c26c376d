// The grid of a bearing's values, with a column for each kind of surface or for each surface.

import { h, menu } from "./dom.js";
import { scenario, units } from "./draft.js";
import { box, parsed, row, shownIn } from "./fields.js";
import { setup } from "./memory.js";

// Each row may be typed in several ways, the datasheet's first.
const ROWS = [
  { ways: { effective_radius: "Effective radius", R: "Radius of curvature" }, isLength: true, isNeeded: true },
  {
    ways: { effective_capacity: "Effective capacity", d: "Nominal capacity", capacity: "Total capacity" },
    isLength: true,
    isNeeded: true,
  },
  { ways: { effective_friction: "Effective friction", friction: "True friction" }, isNeeded: true },
  { ways: { b: "Slider diameter, b" }, isLength: true },
  { ways: { h: "Height, h" }, isLength: true, isRare: true },
  { ways: { ring_height: "Ring height" }, isLength: true, isRare: true },
];
export const SURFACE_KEYS = ROWS.flatMap(({ ways }) => Object.keys(ways));

const placeNames = (depths) => [["outer"], ["outer", "inner"], ["outer", "middle", "inner"]][Math.max(...depths)];

export class Surfaces {
  /** `values` are those that hold for the bearing at `base`. With `wantsEach`, alike surfaces get a column each too. */
  constructor(base, values, wantsEach) {
    const radii = values.R ?? values.effective_radius;
    const hasSocket = radii?.inner !== undefined || (Array.isArray(radii) && radii.length > 1);
    Object.assign(this, { base, values });
    this.depths = values.type === "single" && !hasSocket ? [0] : (setup.depths[values.type] ?? [0]);
    this.differ = SURFACE_KEYS.some((key) => key !== "capacity" && !this.#isSymmetric(this.#each(key)));
    this.isEach = this.depths.length > 1 && (wantsEach || this.differ);
    this.columns = this.isEach
      ? this.depths.map((depth, index) => ({ words: this.#surfaceName(index), surfaces: [index] }))
      : placeNames(this.depths).map((words, depth) => ({ words, surfaces: this.#surfacesAt(depth) }));
  }

  #surfacesAt = (depth) => [...this.depths.keys()].filter((index) => this.depths[index] === depth);

  #surfaceName = (index) =>
    index === 0 ? "1 bottom" : index === this.depths.length - 1 ? `${index + 1} top` : `${index + 1}`;

  #isSymmetric = (each) => each.every((value, index) => value === each[this.depths.indexOf(this.depths[index])]);

  /** A key's value on each surface. */
  #each(key) {
    const [value, names] = [this.values[key], placeNames(this.depths)];
    const on = (depth, index) => (Array.isArray(value) ? value[index] : value?.[names[depth]]);
    return this.depths.map(typeof value === "object" ? on : () => value);
  }

  #wayOf = ({ ways }) => Object.keys(ways).find((key) => key in this.values) ?? Object.keys(ways)[0];

  #joined(cells) {
    if (cells.length === 1) return cells[0];
    return this.isEach ? cells : Object.fromEntries(this.columns.map(({ words }, index) => [words, cells[index]]));
  }

  heading() {
    const cells = this.columns.map(({ words }) => h("span", {}, words));
    return this.columns.length > 1 && h("div", { class: "heads" }, row("", cells));
  }

  rows(rare) {
    return ROWS.filter(({ isRare = false }) => isRare === rare).map((each) => this.#row(each));
  }

  #row(spec) {
    const key = this.#wayOf(spec);
    const [isTotal, unit] = [key === "capacity", spec.isLength && units().length];
    const cells = () => boxes.map(({ value }) => parsed(value) ?? "");
    const send = () => {
      const isGiven = spec.isNeeded || cells().some((cell) => cell !== "");
      scenario.type([...this.base, key], isGiven ? this.#joined(cells()) : null);
    };
    const boxes = (isTotal ? [{ surfaces: [0] }] : this.columns).map(({ words, surfaces }, _, all) =>
      box(shownIn(this.#each(key)[surfaces[0]], unit), send, {
        placeholder: !spec.isNeeded && "assumed",
        "aria-label": spec.ways[key] + (all.length > 1 ? `, ${words}` : ""),
        "data-cell": surfaces.map((index) => `bearing.${key}[${index + 1}]`).join(" "),
      }),
    );
    const retype = (way) => {
      const fresh = way === "capacity" ? "" : this.#joined(isTotal ? this.columns.map(() => "") : cells());
      scenario.reshape([
        [[...this.base, key], null],
        [[...this.base, way], fresh],
      ]);
    };
    const ways = Object.entries(spec.ways);
    const words = ways.length > 1 ? menu(ways, key, retype, { title: "Choose what your datasheet gives" }) : ways[0][1];
    return row(words, boxes, { name: `bearing.${key}`, unit });
  }

  /** The changes that make it another type. The outermost and the innermost values carry over. */
  changesFor(type) {
    const other = new Surfaces(this.base, { type }, false);
    const changes = [
      ["type", type],
      ["preset", null],
    ];
    for (const spec of ROWS) {
      const key = this.#wayOf(spec);
      const [each, deepest] = [this.#each(key), Math.max(...this.depths)];
      const from = { outer: each[0], inner: deepest ? each[this.depths.indexOf(deepest)] : undefined };
      const cells = other.columns.map(({ words }) => from[words] ?? "");
      const fits = spec.isNeeded || !(spec.isRare || cells.includes(""));
      changes.push([key, !fits ? null : key === "capacity" ? this.values[key] : other.#joined(cells)]);
    }
    if (other.depths.length < 4) changes.push(["seal", null]);
    return changes.map(([key, value]) => [[...this.base, key], value]);
  }
}
