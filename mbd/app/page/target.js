// The spectrum that a suite's records are scaled to.

import { button, card, note } from "./dom.js";
import { suite } from "./drafts.js";
import { fieldsOf, slot } from "./fields.js";

const MEASURES = [
  ["", "Choose…"],
  ["RotD100", "RotD100, the worst direction"],
  ["SRSS", "SRSS of the two components"],
];

const [own, target] = [fieldsOf(suite, ["suite"]), fieldsOf(suite, ["suite", "target"])];

function spectrum() {
  if (target.get("file")) {
    const drop = () => suite.reshape(["file", "column", "sheet"].map((key) => [["suite", "target", key], null]));
    return note(`It is read from ${target.get("file")}. `, button("Paste one instead", drop, { class: "link" }));
  }
  const help = "Paste two columns from Excel, or type a pair on each line. A code's spectrum needs only its corners.";
  return target.field("Period (s), acceleration", "points", {
    form: "pairs",
    hint: "0.1, 1.2\n0.6, 1.2\n6, 0.12",
    help,
  });
}

export function targetCard() {
  const fitted = own.get("target") && [
    spectrum(),
    target.field("Unit of acceleration", "unit", { form: "words", hint: "such as g" }),
    target.tuple("Fit over the periods", "periods", ["from", "to"], { unit: "s" }),
    target.select("Measure", "measure", MEASURES),
    target.field("Least ratio", "least_ratio", {
      hint: "such as 1",
      help: "Of the records' mean spectrum to the target, over those periods.",
    }),
    slot("suite.target"),
  ];
  const given =
    (!fitted || own.get("scale")) && own.field("One scale for all", "scale", { hint: "1 if they are already scaled" });
  return card("The target spectrum", own.tick("Scale the records to a target", "target", { unit: "g" }), fitted, given);
}
