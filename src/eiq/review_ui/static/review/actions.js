// What a reviewer can do to values. What is sure to be taken is saved behind; for the rest, the screen waits.
import { counted } from "../common.js";
import { ADVICE, hasAnOffer, offersFor } from "./card.js";
import { say } from "./progress.js";
import * as repairs from "./repairs.js";
import { around, fieldsIn, moved, stepOf } from "./selection.js";

const AGAIN = " Press Enter again to use it.";
const SAID = { accept: "Accepted", clear: "Cleared", fill: "Filled", paste: "Pasted into", print: "Kept the print in", shift: "Shifted writing in" };

// The server has no question to ask about it. In doubt, say no: the answer then only takes a moment longer.
function isPlain(field, text) {
  if (field.removed || field.is_beside_a_blank) return false;
  if (text === field.value) return !field.is_junk && (field.takes !== "choice" || Boolean(field.meaning) || text === field.prior || !text);
  if (field.role === "identifier") return false;
  if (field.takes === "text") return /^[ -~]{0,500}$/.test(text);
  const isANumber = field.takes === "number" && (field.whole ? /^(0|[1-9]\d*)$/ : /^(0|[1-9]\d*)(\.\d+)?$/).test(text);
  return !text || (isANumber && Number(text) <= (field.most ?? Infinity));
}

export class Actions {
  #asked = null; // the request that the server has a question about
  #failedUndo = null;

  constructor(desk, work) {
    Object.assign(this, { desk, work });
  }

  enter() {
    const { desk } = this;
    if (this.#asked?.isOnView() && this.#asked.isOfMany) return this.#asked.insist();
    if (desk.cause) return this.answerCause("keep");
    const goOn = this.#wayOn();
    if (desk.box.isTyped) return this.leave(goOn);
    if (!desk.field.is_doubt) return goOn();
    if (!desk.field.is_junk) return this.#save(desk.field.value, goOn);
    return desk.complain(`"${desk.field.value}" is hard to believe here. Type what the page says${desk.field.default ? "" : ", or press F1 to take it. If it is empty, press Delete and then Enter"}.`);
  }

  // Saves what has been typed, if anything, and then goes on. If it is refused, the cursor stays.
  leave(goOn) {
    const { box, field } = this.desk;
    if (!box.isTyped || !field) return goOn();
    if (!field.codes || (field.takes === "number" && isPlain(field, box.text.trim()))) return this.#save(box.text.trim(), goOn);
    return this.work.hold(async () => this.#save((await box.completion.value()).trim(), goOn));
  }

  takeOffer(index) {
    const { desk } = this;
    if (desk.cause) return index === 0 && hasAnOffer(desk.cause.fields) && this.answerCause("take");
    const offer = desk.field && !desk.field.removed && offersFor(desk.field, desk.page)[index];
    if (offer?.owner) return this.giveMark(desk.field.id, offer.owner);
    return offer && this.#save(offer.value, this.#wayOn(), { insist: offer.insist });
  }

  keepPrint(extent) {
    const { desk } = this;
    const id = (desk.field ?? desk.cause?.fields[0] ?? desk.page.inOrder[0])?.id;
    if (!extent && !desk.cause && !desk.hasRange) return desk.field?.print_stands && this.#save(desk.field.kept_print, this.#wayOn(), { how: "print" });
    return id && this.#repair("print", () => repairs.keepPrint(extent ? around(desk.page, id, extent) : desk.selection));
  }

  shift(arrow, wholeColumn) {
    const { desk } = this;
    const { page, field, anchor } = desk;
    if (!field) return desk.complain("Choose the cells to shift.");
    const along = (id) => page.beside(id, ...stepOf(arrow))?.id ?? id;
    const rows = wholeColumn ? around(page, field.id, "column") : desk.selection;
    const goAlong = () => desk.show(desk.page, along(field.id), along(anchor));
    return this.#repair("shift", () => repairs.shift(page, rows, arrow), goAlong, () => this.shift(arrow, wholeColumn));
  }

  fillDown() {
    return this.desk.field && this.#repair("fill", () => repairs.fillDown(this.desk.page, this.desk.selection));
  }

  paste(text) {
    return this.#repair("paste", () => repairs.paste(this.desk.page, this.desk.selection, text), null, () => this.paste(text));
  }

  clear() {
    return this.#repair("clear", () => repairs.clear(this.desk.selection));
  }

  // Those that are selected, or else those that are in sight in the table.
  acceptAll(fields) {
    const { desk } = this;
    const chosen = () => fields ?? (desk.hasRange ? fieldsIn(desk.selection) : desk.page.fields.filter(({ id }) => desk.table.isInSight(id)));
    return this.leave(() => {
      if (desk.box.isTyped && !chosen().some(repairs.canBeAccepted)) return desk.toNextDoubt();
      if (desk.box.isTyped) desk.show(desk.page, desk.field.id, desk.anchor);
      return this.#repair("accept", () => repairs.accept(chosen()), () => desk.toNextDoubt());
    });
  }

  dismissMarks() {
    return this.leave(() => this.#repair("dismiss", () => repairs.dismissMarks(this.desk.page), () => this.desk.toNextDoubt()));
  }

  answerCause(answer) {
    const { desk } = this;
    const offered = ({ cause }) => (answer === "take" ? cause.offered : null);
    const fields = desk.cause.fields.filter((field) => !field.is_junk || offered(field) !== null);
    const cells = fields.map((field) => [field.id, field.revision, offered(field) ?? field.value]);
    const seen = cells.map(([id, revision]) => `${id}:${revision}`).join();
    const said = `Saved ${counted(fields.length, "field")} ${answer === "take" ? "with the likely meaning" : "as proposed"}.`;
    this.#behind(`${desk.packet}/sign`, { fields: seen, answer }, cells, said);
    return desk.toNextDoubt();
  }

  readBox(box, field = this.desk.field) {
    const { desk } = this;
    if (field?.role !== "field") return desk.complain("Choose the field first. Then draw a box round its writing.");
    return this.work.hold(async () => {
      await this.work.outbox.drained();
      await this.now(`/pages/${desk.page.id}/read`, { value: field.id, revision: this.#revisionOf(field), box: box.join() });
      desk.show(desk.page, field.id);
      say(`Read ${desk.field.value} into ${field.name}.`);
    });
  }

  giveMark(markId, fieldId) {
    return this.readBox(this.desk.page.field(markId).box, this.desk.page.field(fieldId));
  }

  // `verb` is remove or restore.
  changeRow(verb) {
    const { desk } = this;
    const field = desk.field ?? desk.cause.fields[0];
    const hadDoubts = fieldsIn(around(desk.page, field.id, "row")).some(({ is_doubt }) => is_doubt);
    const request = () => [`${desk.packet}/values/${field.id}/${verb}`, { revision: this.#revisionOf(field) }];
    return this.#waitFor(request, true, () => {
      say(verb === "remove" ? "The row is removed." : "The row is back.");
      return hadDoubts ? desk.toNextDoubt() : desk.show(desk.page, field.id);
    });
  }

  // A row that the filer added has only the cells in which something was read, until the rest are asked for.
  fillGap(id, column) {
    const { desk } = this;
    return this.#completeRow(desk.page.field(id), () => desk.show(desk.page, desk.page.rows[desk.page.spot(id).row].cells[column] ?? id));
  }

  cancelKeying() {
    return this.#waitFor(() => [`/pages/${this.desk.page.id}/cancel-keying`, {}], true, () => {
      say("The page is as it was before it was keyed in.");
      return this.desk.toNextDoubt();
    });
  }

  // A retry is for the same action, whatever the server has said since.
  undo() {
    const { desk, work } = this;
    return work.hold(async () => {
      await work.outbox.drained();
      if (desk.refused.length) return desk.toRefused(); // it may be the one that is meant, and it was never saved
      const last = this.#failedUndo ?? work.progress.undo;
      if (!last) return say("There is nothing of yours to undo.");
      const { undone } = await this.now(`${desk.packet}/undo`, { event: last.event }).catch(async (refusal) => {
        this.#failedUndo = refusal.may_pass ? last : null;
        if (!refusal.may_pass) await work.check();
        throw refusal;
      });
      work.pages.keepOnly();
      const page = await work.pages.load(undone.page ?? desk.page.id);
      const question = undone.value ? page.questionOf(undone.value) : page.questions[0];
      const isOneOfItsCause = question?.fields.length > 1 && !undone.was_of_many;
      if (question && !isOneOfItsCause) desk.showQuestion(page, question);
      else desk.show(page, undone.value ?? question?.fields[0].id ?? page.inOrder[0]?.id);
      return say(`Undone: ${last.action}.`);
    });
  }

  // Sends a request after those before it, and takes in the answer.
  async now(address, fields, cells) {
    const answer = await this.work.outbox.now(address, fields, cells);
    this.#failedUndo = null;
    this.work.hear(answer);
    this.desk.refresh();
    return answer;
  }

  #completeRow({ names, item, outline }, then) {
    return this.#waitFor(() => [`/pages/${this.desk.page.id}/add-row`, { ...names, item, section: outline, insist: 1 }], true, then);
  }

  #revisionOf({ id, revision }) {
    return this.work.outbox.revisionOf(id, revision);
  }

  #stepDown(id) {
    const { desk } = this;
    if (!desk.page.field(id)) return desk.toNextDoubt();
    const below = moved(desk.page, id, "ArrowDown");
    return below ? desk.show(desk.page, below) : desk.toNextDoubt();
  }

  // A doubt leads to the next, and any other cell to the one below.
  #wayOn() {
    const { id, is_doubt: isDoubt } = this.desk.field;
    return () => (isDoubt ? this.desk.toNextDoubt() : this.#stepDown(id));
  }

  #save(text, goOn, { insist, how = "typed" } = {}) {
    const { field, page } = this.desk;
    const [address, cells] = [`/pages/${page.id}/edit`, [[field.id, field.revision, text]]];
    const said = (saved) => (field.role in ADVICE ? "Saved as seen." : `Saved ${saved || "as empty"}: ${field.name}`);
    if (isPlain(field, text)) {
      this.#behind(address, { how }, cells, said(text));
      return goOn();
    }
    return this.#waitFor(() => [address, { how, ...(insist && { insist: 1 }) }, cells], false, () => {
      say(said(this.desk.page.field(field.id)?.value ?? text));
      return goOn();
    });
  }

  // `cellsOf` may refuse. Afterwards the cursor stays, unless all that it was on is settled.
  // If a row lacks a cell that is needed, that is made, and the repair is tried `again`.
  #repair(how, cellsOf, then, again) {
    const { desk } = this;
    const { field, anchor, cause, page } = desk;
    const stay = () => (cause || (how === "print" && field?.is_doubt) ? desk.toNextDoubt() : desk.show(desk.page, field?.id, anchor));
    let cells;
    try {
      cells = cellsOf();
    } catch (refusal) {
      if (!refusal.error) throw refusal;
      const lacking = again && refusal.rowWithAGap;
      if (lacking?.outline && lacking.in_a_row && !lacking.removed) return this.#completeRow(lacking, () => (stay(), again()));
      return desk.complain(refusal.message);
    }
    const said = how === "dismiss" ? `Dismissed ${counted(cells.length, "mark")}.` : `${SAID[how]} ${counted(cells.length, "field")}.`;
    const request = [`/pages/${page.id}/edit`, { how }, cells];
    if (["accept", "dismiss"].includes(how) && cells.every(([id, , text]) => isPlain(page.field(id), text))) {
      this.#behind(...request, said);
      return then();
    }
    return this.#waitFor(() => request, true, () => {
      const unsure = cells.filter(([id]) => desk.page.field(id)?.is_doubt).length;
      say(said + (unsure ? ` Still in doubt: ${unsure}.` : ""));
      return (then ?? stay)();
    });
  }

  #behind(address, fields, cells, said) {
    const { page } = this.desk;
    const before = page.questions.length;
    page.assume(cells);
    [this.#failedUndo, this.#asked] = [null, null];
    const name = cells.length > 1 ? counted(cells.length, "field") : `${cells[0][2] || "empty"} for ${page.field(cells[0][0])?.name}`;
    say("Saving…");
    this.work.outbox.behind({ address, fields, cells, said, name, page: page.id, settles: before - page.questions.length });
  }

  // If the server has a question, the same request again insists, and so does Enter where the request was for many.
  #waitFor(requestOf, isOfMany, then) {
    const { desk, work } = this;
    return work.hold(async () => {
      await work.outbox.drained();
      const [address, fields, cells] = requestOf();
      const [request, asked] = [JSON.stringify([address, fields, cells]), this.#asked];
      this.#asked = null;
      try {
        await this.now(address, { ...fields, ...(asked?.request === request && asked.isOnView() && { insist: 1 }) }, cells);
      } catch (refusal) {
        if (refusal.overtaken) desk.show(await work.pages.load(desk.page.id), desk.field?.id);
        if (refusal.may_insist) this.#ask(refusal, request, isOfMany, () => this.#waitFor(requestOf, isOfMany, then));
        throw refusal;
      }
      await then();
    });
  }

  #ask(refusal, request, isOfMany, insist) {
    refusal.message += isOfMany ? " Press Enter to go ahead, or Esc to leave it." : AGAIN;
    this.#asked = { request, insist, isOfMany: isOfMany || !this.desk.box.isTyped, isOnView: () => this.desk.problem === refusal.message };
  }
}
