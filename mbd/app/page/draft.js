// A TOML file as it is being edited. Its text is the only copy: the server makes each change to it.

import { notify } from "./dom.js";
import { memory, remember, setup } from "./memory.js";
import { Refusal, call } from "./server.js";

const MOST_UNDONE = 100;

export const valueAt = (tables, key) => key.reduce((table, step) => table?.[step], tables);

/**
 * Tells of "typing" at once, of "changed" once the text has caught up, of "reshaped" if the form must be rebuilt,
 * and of "opened" when it becomes another file.
 */
export class Draft extends EventTarget {
  tables = {};
  bearings = { "": {} };
  fault = "";
  earlier = [];
  settled = Promise.resolve();
  #field = "";
  #isSending = false;
  #mustReshape = false;

  constructor(slot, name, text) {
    super();
    this.state = memory[slot] ??= { name, text, opened: text, seen: null, waiting: [], aside: {} };
  }

  get = (key) => valueAt(this.tables, key);

  get isTyping() {
    return this.state.waiting.length > 0;
  }

  get isUnsaved() {
    return this.state.text !== this.state.opened;
  }

  on(kind, listener) {
    this.addEventListener(kind, listener);
  }

  /** Keystrokes in one field count as one change, so a key that is cleared and retyped keeps its place. */
  type(key, value) {
    const [field, { waiting }] = [JSON.stringify(key), this.state];
    if (waiting.length > 1 && waiting.at(-1).field === field) waiting.pop();
    return this.#queue({ field, changes: [[key, value]] });
  }

  /** Each change is a key and its value, or null to remove it. */
  reshape(changes = []) {
    this.#mustReshape = true;
    return this.#queue({ field: "", changes });
  }

  async open(name, text, seen) {
    await this.settled;
    Object.assign(this.state, { name, text, opened: text, seen, waiting: [], aside: {} });
    this.earlier = [];
    this.dispatchEvent(new Event("opened"));
    return this.reshape();
  }

  async undo() {
    await this.settled;
    this.state.text = this.earlier.pop() ?? this.state.text;
    return this.reshape();
  }

  ask = (question, details) => call("ask", { question, name: this.state.name, text: this.state.text, ...details });

  #queue(batch) {
    this.state.waiting.push(batch);
    remember();
    this.dispatchEvent(new Event("typing"));
    if (!this.#isSending) this.settled = this.#sendAll();
    return this.settled;
  }

  async #sendAll() {
    this.#isSending = true;
    try {
      for (; this.isTyping; this.state.waiting.shift()) await this.#send(this.state.waiting[0]);
    } finally {
      this.#isSending = false;
    }
    remember();
    if (this.#mustReshape) this.dispatchEvent(new Event("reshaped"));
    this.#mustReshape = false;
    this.dispatchEvent(new Event("changed"));
  }

  async #send({ field, changes }) {
    const goesOn = field && field === this.#field;
    const before = goesOn ? this.earlier.at(-1) : this.state.text;
    try {
      const reply = await call("edit", { text: before, changes });
      if (changes.length && !goesOn) this.earlier = [...this.earlier.slice(-MOST_UNDONE), before];
      [this.state.text, this.tables, this.bearings, this.fault] = [
        reply.text,
        reply.tables,
        reply.bearings,
        reply.fault,
      ];
      this.#field = field;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      notify(error.message);
      this.#mustReshape = true; // or the field would show what the file does not hold
    }
  }
}

export const scenario = new Draft("scenario", "my-bearing.toml", setup.new);

/** The names of the scenario's units, for the labels. */
export function units() {
  const [force = "", length = ""] = String(scenario.get(["units"]) ?? "").split(/\s*,\s*/);
  return { force, length };
}
