// Which page is shown. A page is rebuilt whole whenever its shape may have changed.

import { button, byId, fill } from "./dom.js";
import { memory, remember } from "./memory.js";

const main = document.querySelector("main");
const pages = {};
let lifetime = new AbortController();

/** A page has its `words`, the `group` of its tab, its `draft`, and `build(signal)` and `foot(signal)`. */
export const register = (named) => Object.assign(pages, named);

export const currentPage = () => pages[memory.page] ?? Object.values(pages)[0];

export function go(name) {
  memory.page = name;
  remember();
  fill(main);
  rebuild();
}

export function rebuild() {
  const [page, restore] = [currentPage(), snapshot()];
  lifetime.abort();
  lifetime = new AbortController();
  for (const group of ["steps", "tools"]) fill(byId(group), tabs(group));
  fill(main, page.build(lifetime.signal));
  page.foot(lifetime.signal);
  restore();
  document.dispatchEvent(new Event("rebuilt"));
}

function tabs(group) {
  const tab = ([name, page]) =>
    button(page.words, () => leaveFor(name), { "aria-current": page === currentPage() && "page" });
  return Object.entries(pages)
    .filter(([, page]) => page.group === group)
    .map(tab);
}

export async function leaveFor(name) {
  await currentPage().draft.settled;
  go(name);
}

/** Returns a function that puts back the focus, the scrolling and the open folds. */
function snapshot() {
  const { id } = document.activeElement;
  const scrolled = [...main.querySelectorAll(".form, .pictures")].map(({ scrollTop }) => scrollTop);
  const open = [...main.querySelectorAll("details[open]")].map(({ dataset }) => dataset.fold);
  return () => {
    for (const fold of main.querySelectorAll("details")) fold.open ||= open.includes(fold.dataset.fold);
    main.querySelectorAll(".form, .pictures").forEach((pane, index) => (pane.scrollTop = scrolled[index] ?? 0));
    if (id) byId(id)?.focus({ preventScroll: true });
  };
}
