// Two runs side by side: what differs in their inputs, their peaks, and their reports.

import { button, h, table } from "./dom.js";
import { start } from "./jobs.js";
import { badge, report, sections, toolbar } from "./run.js";

export function comparison(one, other) {
  const [runs, frames] = [
    [one, other],
    [report(one), report(other)],
  ];
  const names = runs.map(({ number }) => `Run ${number}`);
  const rowsOf = (kind) => {
    const keys = new Set(runs.flatMap(({ outcome }) => Object.keys(outcome[kind])));
    return [...keys].map((key) => [key, ...runs.map(({ outcome }) => outcome[kind][key] ?? "–")]);
  };
  const differences = rowsOf("inputs").filter(([, first, second]) => first !== second);
  const film = () => start({ run: one.number, with: [other.number], make: "side-by-side.mp4" }, { isDownloaded: true });
  const figures = h(
    "div",
    { class: "pair figures" },
    table(["", ...names], [["Verdict", ...runs.map(badge)], ...rowsOf("headlines")]),
    table(["Inputs that differ", ...names], differences.length ? differences : [["None", "", ""]]),
  );
  const named = frames.map((frame, index) => h("div", {}, h("strong", {}, names[index]), frame));
  const bar = toolbar(
    [h("strong", {}, names.join(" beside ")), sections(one, "", frames)],
    button("Film of both", film),
  );
  bar.firstChild.onclick = ({ target }) => target.matches("button") && frames[0].scrollIntoView({ block: "end" });
  return [bar, h("div", { class: "story" }, figures, h("div", { class: "pair reports" }, named))];
}
