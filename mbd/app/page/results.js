// Step 4: the runs, and one of them in full or two side by side.

import { comparison } from "./comparison.js";
import { button, fill, h } from "./dom.js";
import { jobs } from "./jobs.js";
import { memory, remember } from "./memory.js";
import { badge, oneRun, stateOf } from "./run.js";

const view = (memory.results ??= { run: null, beside: null, part: "" });

export function choose(run, beside = null, part = "") {
  Object.assign(view, { run, beside, part });
  remember();
  jobs.dispatchEvent(new Event("changed"));
}

export function resultsPage(signal) {
  const [list, detail] = [h("nav", { class: "runs", "aria-label": "Runs" }), h("div", { class: "detail" })];
  let drawn;
  const update = () => {
    const find = (number) => jobs.runs.find((run) => run.number === number);
    const [run, beside] = [find(view.run) ?? jobs.runs[0], find(view.beside)];
    const part = run?.number === view.run ? view.part : "";
    fill(
      list,
      jobs.runs.map((each) => entry(each, run, beside)),
    );
    // Drawing it anew would restart its playback.
    const look = (each) =>
      each && [each.number, stateOf(each), each.reports.length || jobs.status.busy, part && jobs.status.busy];
    if (drawn === (drawn = JSON.stringify([look(run), look(beside), part]))) return;
    fill(detail, !run ? nothingYet() : beside ? comparison(run, beside) : oneRun(run, part, choose));
  };
  jobs.addEventListener("changed", update, { signal });
  update();
  return h("div", { class: "results" }, list, detail);
}

const nothingYet = () =>
  h(
    "p",
    { class: "empty" },
    "Nothing has been run yet. Press the blue button at the bottom right. Every run is kept, and listed here.",
  );

function entry(run, shown, beside) {
  const words = [
    h("span", {}, h("strong", {}, `Run ${run.number}`), badge(run)),
    h("small", {}, run.title),
    h("small", {}, run.started),
  ];
  const canCompare = run !== shown && run !== beside && [run, shown].every((each) => each.outcome?.headlines);
  return h(
    "div",
    { "aria-current": (run === shown || run === beside) && "true" },
    button(words, () => choose(run.number)),
    canCompare && button(`Compare with run ${shown.number}`, () => choose(shown.number, run.number), { class: "link" }),
  );
}
