// The spectrum that a suite's records are scaled to.

import { button, card, h, note } from "./dom.js";
import { suite } from "./drafts.js";
import { fieldsOf, parsed, row, shown, slot } from "./fields.js";

const MEASURES = [["", "Choose…"], ["RotD100", "RotD100, the worst direction"], ["SRSS", "SRSS of the two components"]];

const [own, target] = [fieldsOf(suite, ["suite"]), fieldsOf(suite, ["suite", "target"])];

/** Two columns, perhaps under a line of headings. */
function pointsOf(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  const isHeading = (line, index) => index === 0 && !/^\s*[\d.]/.test(line);
  const points = lines.filter((line, index) => !isHeading(line, index)).map((line) => line.trim().split(/[\s;]+|,\s/).map(parsed));
  return points.length ? points : null;
}

function spectrum() {
  if (target.get("file")) {
    const drop = () => suite.reshape(["file", "column", "sheet"].map((key) => [["suite", "target", key], null]));
    return note(`It is read from ${target.get("file")}. `, button("Paste one instead", drop, { class: "link" }));
  }
  const value = [target.get("points") ?? []].flat().map((point) => [point].flat().map(shown).join("\t")).join("\n");
  const oninput = (event) => target.type("points", pointsOf(event.target.value));
  const area = h("textarea", { rows: 3, value, oninput, placeholder: "0.1\t1.2\n0.6\t1.2\n6\t0.12" });
  const help = "Paste two columns from Excel. A code's spectrum needs only its corners.";
  return row("Period (s), acceleration", area, { name: "suite.target.points", help });
}

export function targetCard() {
  const fitted = own.get("target") && [
    spectrum(),
    target.field("Unit of acceleration", "unit", { form: "words", hint: "such as g" }),
    target.tuple("Fit over the periods", "periods", ["from", "to"], { unit: "s" }),
    target.select("Measure", "measure", MEASURES),
    target.field("Least ratio", "least_ratio", { hint: "such as 1", help: "Of the records' mean spectrum to the target, over those periods." }),
    slot("suite.target"),
  ];
  const given = (!fitted || own.get("scale")) && own.field("One scale for all", "scale", { hint: "1 if they are already scaled" });
  return card("The target spectrum", own.tick("Scale the records to a target", "target", { unit: "g" }), fitted, given);
}
