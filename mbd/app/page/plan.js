// The supports in plan, with x to the right and y up.

import { svg } from "./dom.js";

const [WIDTH, HEIGHT, MARGIN] = [720, 410, 44];

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

export function plan(supports) {
  const [xs, ys] = [supports.map(({ x }) => x), supports.map(({ y }) => y)];
  const [left, right, low, high] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const fit = Math.min((WIDTH - 2 * MARGIN) / (right - left), (HEIGHT - 2 * MARGIN) / (high - low));
  const scale = Number.isFinite(fit) ? fit : 1;
  const place = ({ x, y }) => [
    WIDTH / 2 + scale * (x - (left + right) / 2),
    HEIGHT / 2 - scale * (y - (low + high) / 2),
  ];
  const apart = (one) => Math.min(...supports.map((other) => Math.hypot(one.x - other.x, one.y - other.y) || Infinity));
  const spacing = scale * supports.map(apart).sort((a, b) => a - b)[Math.floor(supports.length / 5)];
  const [radius, font] = [clamp(0.14 * spacing, 2, 12), clamp(0.24 * spacing, 5, 13)];
  const mark = (support) =>
    svg(
      "g",
      { transform: `translate(${place(support)})` },
      svg("circle", { r: radius }),
      svg("text", { y: -radius - 0.3 * font }, support.name),
      svg("text", { y: radius + font, class: "load" }, support.load),
    );
  const [x, y] = place({ x: left, y: high });
  return svg(
    "svg",
    { class: "plan", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "font-size": font, "text-anchor": "middle", role: "img" },
    svg("title", {}, "The supports in plan"),
    svg("rect", { x, y, width: scale * (right - left), height: scale * (high - low) }),
    supports.map(mark),
  );
}
