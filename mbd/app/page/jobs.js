// Starting a job, following it, and keeping the list of runs up to date.

import { byId, h, notify } from "./dom.js";
import { memory, remember } from "./memory.js";
import { address, call } from "./server.js";

const POLL_MILLISECONDS = 300;

/** Tells of "changed" when the runs have, and when a job starts or ends. */
export const jobs = Object.assign(new EventTarget(), { status: { busy: false }, runs: [] });

export const fileOf = (run, path) => address(`runs/${run}/${path.split("/").map(encodeURIComponent).join("/")}`);

export const within = (part, name) => (part ? `${part}/${name}` : name);

export function download(run, path) {
  h("a", { href: fileOf(run, path), download: `run-${run}-${path.split("/").at(-1)}` }).click();
}

export async function refreshRuns() {
  jobs.runs = await call("runs");
  jobs.dispatchEvent(new Event("changed"));
}

/** With `isDownloaded`, the file that the job makes is then downloaded, even after a reload. */
export async function start(order, { isDownloaded = false } = {}) {
  notify("");
  const status = await call("start", order);
  memory.download = isDownloaded ? { id: status.id, path: within(order.part, order.make) } : null;
  remember();
  await take(status);
  follow();
  return status.run;
}

export async function resumeFollowing() {
  await take(await call("status"));
  if (jobs.status.busy) follow();
}

async function follow() {
  const { id } = jobs.status;
  while (jobs.status.busy && jobs.status.id === id) {
    await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
    await take(await call("status"));
  }
  const { run, fault } = jobs.status;
  const isShownWithItsRun = jobs.runs.some((each) => each.number === run && each.fault === fault);
  if (fault && !isShownWithItsRun) notify(`Run ${run}: the file was not made. ${fault}`);
  if (!fault && memory.download?.id === id) download(run, memory.download.path);
}

async function take(status) {
  const isNews = ["id", "busy", "task"].some((key) => status[key] !== jobs.status[key]);
  if (isNews) jobs.runs = await call("runs");
  jobs.status = status;
  const bar = byId("job").querySelector("progress");
  byId("job").hidden = !status.busy;
  byId("task").textContent = `Run ${status.run}: ${status.task}`;
  if (typeof status.fraction === "number") bar.value = status.fraction;
  else bar.removeAttribute("value");
  if (isNews) jobs.dispatchEvent(new Event("changed"));
}

byId("cancel").onclick = () => call("cancel");
