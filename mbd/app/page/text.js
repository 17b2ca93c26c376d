// The file itself, for the keys that have no field.

import { h, note } from "./dom.js";

export function textPage(draft) {
  const oninput = ({ target }) => draft.type([], target.value);
  const area = h("textarea", {
    value: draft.state.text,
    oninput,
    wrap: "off",
    spellcheck: "false",
    "aria-label": "File text",
  });
  const words = "This is the file that Save writes. Any key in the manual may be typed here, and the form keeps it.";
  return h("div", { class: "text" }, note(words), area);
}
