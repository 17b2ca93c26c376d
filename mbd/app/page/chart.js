// A line chart, light enough to redraw at every keystroke.

import { svg } from "./dom.js";

const MARGIN = { left: 54, right: 14, top: 22, bottom: 36 };

function axis(values, from, to, count) {
  let [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  if (low === high) [low, high] = [-1, 1];
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const ticks = [];
  for (let index = Math.ceil(low / step); index * step <= high + 1e-9 * step; index++) {
    ticks.push(Number((index * step).toPrecision(6)));
  }
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

export function chart({ x, y }, xLabel, yLabel, [width, height]) {
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const [across, up] = [
    axis(x, left, right, width / 75),
    axis(
      y.map((each) => 1.08 * each),
      bottom,
      top,
      height / 32,
    ),
  ];
  const rule = (tick, x1, y1, x2, y2) => svg("line", { x1, y1, x2, y2, class: tick ? "grid" : "zero" });
  const text = (words, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, String(words));
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${yLabel} against ${xLabel}` },
    across.ticks.map((t) => [
      rule(t, across.at(t), top, across.at(t), bottom),
      text(t, across.at(t), bottom + 15, "middle"),
    ]),
    up.ticks.map((t) => [rule(t, left, up.at(t), right, up.at(t)), text(t, left - 6, up.at(t) + 4, "end")]),
    text(xLabel, (left + right) / 2, height - 4, "middle"),
    text(yLabel, 4, 12, "start"),
    svg("polyline", { points: x.map((each, index) => `${across.at(each)},${up.at(y[index])}`).join(" ") }),
  );
}
