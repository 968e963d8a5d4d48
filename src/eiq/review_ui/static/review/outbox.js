// Sends decisions to the server in the order in which they were made, while the reviewer goes on.
// Each has a token, so that sending one again after a failure never counts it twice.
import { ask, newToken, Refusal } from "../common.js";

const TIME_TO_DRAW = 30; // the next doubt goes first
const RETRY_AFTER = 3000;

export class Outbox {
  jobs = [];
  failure = null; // why the first job cannot be sent, while that lasts
  #sending = null;
  #timer = null;
  #revisions = new Map(); // of the values that this screen has saved
  #lastTried = {};

  // What is unsent is kept under `name`, and is sent after a reload.
  constructor(name, { onSaved, onRefused, onChange }) {
    Object.assign(this, { name, onSaved, onRefused, onChange });
    this.jobs = JSON.parse(sessionStorage.getItem(name) ?? "[]");
  }

  cellsOf(pageId) {
    return this.jobs.filter((job) => job.page === pageId).flatMap((job) => job.cells);
  }

  // A job has an address, fields, its page's id, and its cells, each as id, revision and text.
  behind(job) {
    this.jobs.push({ ...job, token: newToken() });
    this.#changed();
    if (!this.failure) this.#sendAfter(TIME_TO_DRAW);
  }

  // For an action whose outcome cannot be foretold. It is sent after those before it, and only once.
  async now(address, fields, cells) {
    await this.drained();
    const request = JSON.stringify([address, fields, cells]);
    if (this.#lastTried.request !== request) this.#lastTried = { request, token: newToken() };
    const answer = await this.#post({ address, fields, cells, token: this.#lastTried.token });
    this.#lastTried = {};
    return answer;
  }

  async drained() {
    await this.send();
    if (this.failure) throw new Refusal({ error: "This has to wait until your earlier changes are saved." });
  }

  send() {
    clearTimeout(this.#timer);
    return (this.#sending ??= this.#sendAll().finally(() => {
      this.#sending = null;
      if (this.jobs.length && !this.failure) this.send();
    }));
  }

  giveUp() {
    clearTimeout(this.#timer);
    [this.jobs, this.failure] = [[], null];
    this.#changed();
  }

  revisionOf(id, seen) {
    return Math.max(seen, this.#revisions.get(id) ?? 0);
  }

  #sendAfter(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.send(), delay);
  }

  async #sendAll() {
    while (this.jobs.length) {
      const job = this.jobs[0];
      const outcome = await this.#post(job).catch((refusal) => refusal);
      if (this.jobs[0] !== job) continue;
      this.failure = outcome.may_pass ? outcome : null;
      if (this.failure) {
        this.#sendAfter(RETRY_AFTER);
        return this.#changed();
      }
      this.jobs.shift();
      if (outcome instanceof Error) await this.onRefused(job, outcome);
      else this.onSaved(job, outcome);
      this.#changed();
    }
  }

  async #post({ address, fields, cells, token }) {
    const current = cells?.map(([id, seen, ...rest]) => [id, this.revisionOf(id, seen), ...rest]);
    const answer = await ask(address, { ...fields, token, "with-page": 1, ...(cells && { cells: JSON.stringify(current) }) });
    const own = new Set(cells?.map(([id]) => id));
    for (const field of answer.page?.fields ?? []) if (own.has(field.id)) this.#revisions.set(field.id, field.revision);
    return answer;
  }

  #changed() {
    if (this.jobs.length) sessionStorage.setItem(this.name, JSON.stringify(this.jobs));
    else sessionStorage.removeItem(this.name);
    this.onChange();
  }
}
