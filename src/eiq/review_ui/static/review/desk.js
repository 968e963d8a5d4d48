// What is on the screen, and moving about: from cell to cell, from doubt to doubt and from page to page.
import { ask, byId } from "../common.js";
import { Box } from "./box.js";
import { ADVICE, explain, showCause, showField, showRest } from "./card.js";
import { drawCrop } from "./pictures.js";
import { say } from "./progress.js";
import { Scan } from "./scan.js";
import { around, between, fieldsIn } from "./selection.js";
import { showSums } from "./sum_strip.js";
import { Sums } from "./sums.js";

const PLACES_TO_A_PAGE = 1e10;

export class Desk {
  page = null;
  field = null; // the current field as it was when it came up. A save is made against this, whatever has come since.
  anchor = null; // the other end of the selection
  cause = null; // the question on view, if it is about several fields
  refused = []; // what the server turned down after the reviewer had gone on
  #skipped = new Set();
  #place = -1;
  scan = new Scan();
  box = new Box(() => this.field?.codes, () => this.#onType());

  // `work` has the pages at hand, the outbox, and the holding of keys. `offers` are what the card's buttons do.
  constructor(packet, work, table, offers) {
    Object.assign(this, { packet, work, table, offers });
  }

  get selection() {
    if (this.cause) return [this.cause.fields];
    return this.field && this.page.field(this.field.id) ? between(this.page, this.anchor, this.field.id) : [];
  }

  get hasRange() {
    return !this.cause && fieldsIn(this.selection).length > 1;
  }

  // Puts one field in the card, or none.
  show(page, id, anchor = id) {
    this.#turnTo(page);
    [this.field, this.anchor, this.cause] = [page.field(id) ? { ...page.field(id) } : null, anchor, null];
    if (this.field?.is_doubt) this.#place = this.field.place;
    if (this.field) showField(this.field, page, this.offers);
    else showRest();
    this.#present(this.field?.default ?? "", this.field?.box, id, byId("crop"));
  }

  showQuestion(page, question) {
    // What is keyed in is stepped through, and junk is never kept along with the rest.
    const fit = question.fields.filter((field) => !field.is_junk);
    if (question.fields.length < 2 || !fit.length || question.cause.code === "key-in") return this.show(page, question.fields[0].id);
    this.#turnTo(page);
    [this.field, this.anchor, this.cause, this.#place] = [null, null, structuredClone(question), question.place];
    showCause(this.cause, page, (id) => this.show(this.page, id));
    this.#present("", question.cause.box, question.fields[0].id, byId("sign-crop"));
  }

  select(id, extent) {
    const fields = fieldsIn(around(this.page, id, extent));
    this.show(this.page, fields[0].id, fields.at(-1).id);
  }

  // After the page has come anew from the server. The card stays as it is: Enter may be on its way.
  refresh() {
    this.page = (this.page && this.work.pages.atHand(this.page.id)) ?? this.page;
    if (!this.page) return;
    const now = this.field && this.page.field(this.field.id);
    if (this.field?.is_doubt && now?.is_doubt === false && !now.decided_by) explain("This has been settled meanwhile.", false);
    this.scan.show(this.page);
    this.#paint();
  }

  focus() {
    byId(this.cause ? "keep" : this.field ? "text" : "go-on").focus({ preventScroll: true });
  }

  get problem() {
    return byId("problem").textContent;
  }

  complain(message) {
    byId("problem").textContent = message;
    this.box.input.ariaInvalid = String(Boolean(message));
  }

  goTo(pageId, id) {
    return this.work.hold(async () => this.show(await this.work.pages.load(pageId), id));
  }

  // A page's first doubt comes up with it, or else its first field.
  leaf(way) {
    const open = (page) => (page.questions.length ? this.showQuestion(page, page.questions[0]) : this.show(page, page.inOrder[0]?.id));
    const id = this.page?.[way];
    if (id) this.work.hold(async () => open(await this.work.pages.ready(id)));
  }

  skip() {
    if (this.cause || this.field?.is_doubt) for (const { id } of this.cause?.fields ?? this.page.questionOf(this.field.id)?.fields ?? []) this.#skipped.add(id);
    this.toNextDoubt();
  }

  back() {
    const earlier = this.page?.questions.findLast(({ place }) => place < this.#place);
    if (earlier) this.showQuestion(this.page, earlier);
    else this.work.hold(() => this.#askForADoubt(`after=${(this.page?.position ?? 0) * PLACES_TO_A_PAGE}&back`));
  }

  // Gives a promise only if it has to wait for the server.
  toNextDoubt() {
    if (this.refused.length) return this.toRefused();
    const { page } = this;
    const open = page?.questions.filter(({ fields }) => fields.some(({ id }) => !this.#skipped.has(id))) ?? [];
    const sameCause = this.field?.cause && open.find(({ cause }) => cause?.name === this.field.cause.name);
    const keyedNext = sameCause?.cause.code === "key-in" && sameCause.fields.find(({ place }) => place > this.field.place);
    if (keyedNext) return this.show(page, keyedNext.id);
    const question = sameCause || (open.find(({ place }) => place >= this.#place) ?? open[0]);
    if (question) return this.showQuestion(page, question);
    const aheadId = page?.next_in_doubt !== page?.id && page.next_in_doubt;
    const isAtHand = (ahead) => Boolean(ahead?.picture && ahead.questions.length) && (this.showQuestion(ahead, ahead.questions[0]), true);
    if (isAtHand(this.work.pages.atHand(aheadId))) return undefined;
    return this.work.hold(async () => {
      if (aheadId && isAtHand(await this.work.pages.ready(aheadId))) return;
      await this.#askForADoubt(page ? `after=${(page.position + 1) * PLACES_TO_A_PAGE - 1}` : "");
    });
  }

  toRefused() {
    const { page, id, message } = this.refused.shift();
    return this.work.hold(async () => {
      this.show(await this.work.pages.load(page), id);
      this.complain(`Not saved. ${message}`);
    });
  }

  async #askForADoubt(query) {
    await this.work.outbox.drained();
    const answer = await ask(`${this.packet}/next?${query}`);
    this.work.hear(answer);
    this.#skipped.clear();
    const id = answer.value?.page ?? this.page?.id ?? Number(byId("desk").dataset.firstPage);
    if (this.refused.length) return this.toRefused();
    if (!id) return showRest();
    const page = await this.work.pages.load(id);
    const question = answer.value && (page.questionOf(answer.value.id) ?? page.questions[0]);
    return question ? this.showQuestion(page, question) : this.show(page, null);
  }

  #turnTo(page) {
    if (page.id !== this.page?.id) {
      this.#skipped.clear();
      this.#place = -1;
      this.work.turnedTo(page);
    }
    this.page = page;
  }

  // All is changed before anything is measured, so that the browser lays the screen out once.
  #present(text, box, id, crop) {
    this.complain("");
    this.box.fill(text);
    this.scan.show(this.page);
    this.scan.mark(box);
    this.#paint();
    this.focus();
    this.table.bringIntoSight(id);
    this.scan.scrollToSpot();
    drawCrop(crop, this.page.picture, box);
  }

  #paint() {
    const { page, field } = this;
    const ids = (fields) => new Set(fields.map(({ id }) => id));
    const draft = this.box.isTyped && field ? { id: field.id, text: this.box.text } : null;
    const sums = new Sums(page, draft);
    this.table.show(page, sums, { cursor: field?.id, draft, selected: ids(this.hasRange ? fieldsIn(this.selection) : []), touched: ids(this.cause?.fields ?? []) });
    showSums(sums, field && page.field(field.id), (pageId, id) => this.offers.onTerm(pageId, id));
    const marks = page.fields.filter(({ role, is_doubt }) => role === "mark" && is_doubt).length;
    byId("dismiss-marks").hidden = !marks;
    byId("dismiss-marks").textContent = marks === 1 ? "Dismiss the mark" : `Dismiss ${marks} marks`;
    byId("keying").hidden = !page.is_being_keyed || !page.fields.some(({ cause }) => cause?.code === "key-in");
  }

  #onType() {
    if (!this.field) return;
    byId("meaning").textContent = ADVICE[this.field.role] ?? "";
    this.complain("");
    say("");
    this.#paint();
  }
}
