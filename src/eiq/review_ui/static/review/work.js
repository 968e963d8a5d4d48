// Keeps the screen in step with the server: what is being saved, what is fetched ahead, and when keys have to wait.
import { ask, byId } from "../common.js";
import { Outbox } from "./outbox.js";
import { Pages } from "./pages.js";
import { say, showProgress, showUnsaved } from "./progress.js";

const TIME_TO_DRAW = 50;
const TIME_TO_SEE = 120;
const FIRST_CHECK = 400;
const SLOWEST_CHECK = 10_000;

export class Work {
  progress = { remaining: 0, confidential: 0, errors: 0 };
  desk = null;
  onFree = null; // is told when keys need wait no longer, and whether what they waited for has failed
  #holds = 0;
  #seeing = null;
  #timer = null;
  #stateOfPages = null;
  #hasFailed = false;

  constructor(packet, user) {
    this.packet = packet;
    this.outbox = new Outbox(`eiq.unsaved.${user}.${packet}`, {
      onSaved: (job, answer) => this.#saved(job, answer),
      onRefused: (job, refusal) => this.#refused(job, refusal),
      onChange: () => this.#show(),
    });
    this.pages = new Pages((id) => this.outbox.cellsOf(id));
  }

  get isHeld() {
    return this.#holds > 0;
  }

  get isTooSoon() {
    return this.#seeing !== null;
  }

  // A key that bounces, or is hit twice, must not settle the next doubt too.
  allowTimeToSee() {
    clearTimeout(this.#seeing);
    this.#seeing = setTimeout(() => {
      this.#seeing = null;
      this.#show();
    }, TIME_TO_SEE);
    this.#show();
  }

  // Until the task is done it is not known which field a key would be for.
  async hold(task) {
    this.#holds += 1;
    this.#show();
    try {
      await task();
    } catch (refusal) {
      if (!refusal.error) reportError(refusal);
      this.#hasFailed = true;
      this.desk.complain(refusal.message);
    }
    this.#holds -= 1;
    if (!this.isHeld) {
      const hasFailed = this.#hasFailed;
      this.#hasFailed = false;
      this.onFree(hasFailed);
    }
    this.#show();
  }

  hear(answer) {
    const { page, value, ...progress } = answer;
    if (page) this.pages.put(page);
    Object.assign(this.progress, progress);
    this.#show();
    this.#checkAfter(FIRST_CHECK);
  }

  async check() {
    await ask(`${this.packet}/checks`).then((answer) => this.hear(answer), () => {});
  }

  // Once the page is on the screen, its sums are fetched, and the pages that will be wanted next.
  turnedTo({ id, next_in_doubt: ahead, next }) {
    const fetched = (each) => each && this.pages.ready(each).catch(() => null);
    setTimeout(async () => {
      const further = (await fetched(ahead))?.next_in_doubt;
      await this.pages.loadSums(id).then(() => this.desk.refresh(), () => {});
      for (const each of [further, next]) if (this.desk.page.id === id) await fetched(each);
    }, TIME_TO_DRAW);
  }

  #saved(job, answer) {
    this.hear(answer);
    this.desk.refresh();
    say(job.said);
  }

  async #refused({ page, cells: [[id]], name }, { message }) {
    this.desk.refused.push({ page, id, name, message });
    say("");
    await this.pages.load(page).catch(() => {});
    this.desk.refresh();
    this.#checkAfter(0);
  }

  #show() {
    const { jobs, failure } = this.outbox;
    const settling = jobs.reduce((count, job) => count + job.settles, 0);
    showProgress({ ...this.progress, remaining: Math.max(0, this.progress.remaining - settling) }, this.outbox);
    showUnsaved(this.outbox, this.desk?.refused ?? []);
    byId("desk").ariaBusy = String(this.isHeld || this.isTooSoon || (jobs.length > 0 && !failure));
  }

  // The server weighs and checks in the background, and colleagues may be at work.
  #checkAfter(delay) {
    clearTimeout(this.#timer);
    const timer = (this.#timer = setTimeout(async () => {
      const isQuiet = () => timer === this.#timer && !this.isHeld && !this.outbox.jobs.length;
      const answer = isQuiet() && !document.hidden && (await ask(`${this.packet}/checks`).catch(() => null));
      if (answer && isQuiet()) await this.#catchUp(answer).catch(() => {});
      if (timer === this.#timer) this.#checkAfter(answer?.current ? SLOWEST_CHECK : Math.min(1.3 * delay + 100, SLOWEST_CHECK));
    }, delay));
  }

  async #catchUp(answer) {
    Object.assign(this.progress, answer);
    this.#show();
    if (answer.state === this.#stateOfPages || !this.desk.page) return;
    const page = await this.pages.load(this.desk.page.id);
    this.desk.refresh();
    this.pages.keepOnly(this.desk.page.id, page.next_in_doubt, this.pages.atHand(page.next_in_doubt)?.next_in_doubt);
    if (page.next_in_doubt && page.next_in_doubt !== page.id) await this.pages.load(page.next_in_doubt);
    this.#stateOfPages = answer.state;
  }
}
