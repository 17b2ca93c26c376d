// What the page holds, kept in the tab for a reload and in the folder for the next start.

import { address, call, newest } from "./server.js";

export const setup = await call("begin");

const SLOT = address("");
export const memory = JSON.parse(sessionStorage.getItem(SLOT)) ?? setup.form ?? {};

const keepInFolder = newest(() => call("remember", { form: memory }));

export function remember() {
  try {
    sessionStorage.setItem(SLOT, JSON.stringify(memory));
  } catch {
    sessionStorage.removeItem(SLOT); // it is too large for the tab, so the folder's copy must serve
  }
  keepInFolder();
}
