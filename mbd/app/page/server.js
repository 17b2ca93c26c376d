// Requests to mbd. Their addresses hold the token, as this module's own does.

export const address = (path) => new URL(`../${path}`, import.meta.url).href;

export class Refusal extends Error {}

const GONE = "mbd does not answer. If its window was closed, start it again with: mbd app";

async function post(path, body) {
  const response = await fetch(address(path), { method: "POST", body }).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  const reply = await response.json();
  if (!response.ok) throw Object.assign(new Refusal(reply.error), { status: response.status });
  return reply;
}

export const call = (action, details = {}) => post(`do/${action}`, JSON.stringify(details));

/** Resolves to the path by which the document names the file. */
export const upload = (document, within, file) =>
  post(`upload?${new URLSearchParams({ document, within, name: file.name })}`, file);

/** One `work` at a time, and once more if it was asked for meanwhile. Only the newest answer is shown. */
export function newest(work, show = () => {}) {
  let [isBusy, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isBusy) return;
    isBusy = true;
    try {
      while (isWanted) {
        isWanted = false;
        const answer = await work();
        if (!isWanted) show(answer);
      }
    } finally {
      isBusy = false;
    }
  };
}
