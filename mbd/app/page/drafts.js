// For each kind of run, the draft that it was made from and the page that edits it.

import { scenario } from "./draft.js";

export const drafts = {
  scenario: { draft: scenario, page: "bearing" },
  screening: { draft: scenario, page: "bearing" },
};
