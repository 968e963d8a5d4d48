// The keyboard. No key is lost while the screen waits, and none settles a doubt that has not been seen.
import { byId } from "../common.js";
import { say } from "./progress.js";
import { ARROWS, atTheEdge, following, moved } from "./selection.js";

const UNSEEN = "That key came before the doubt could be seen, so it was not used.";
const MODIFIERS = ["Shift", "Control", "Alt", "Meta", "AltGraph", "CapsLock", "NumLock"];
const SETTLING = ["Enter", "Ctrl+Enter", "F1", "F2", "F3", "=", "Alt+M"];
const EDITING = ["Backspace", "Delete", "Home", "End"];

function nameOf(event) {
  const isChord = (event.ctrlKey || event.altKey || event.metaKey) && !event.getModifierState("AltGraph");
  // On some keyboards Alt changes the letter.
  const key = event.key === " " ? "Space" : isChord && event.altKey && /^Key/.test(event.code) ? event.code.at(-1) : isChord && event.key.length === 1 ? event.key.toUpperCase() : event.key;
  const held = [isChord && (event.ctrlKey || event.metaKey) && "Ctrl", isChord && event.altKey && "Alt", event.shiftKey && (key.length > 1 || isChord) && "Shift"];
  return [...held.filter(Boolean), key].join("+");
}

export class Keys {
  #waiting = [];

  constructor(desk, actions, work, editable) {
    Object.assign(this, { desk, actions, work, editable });
    work.onFree = (hasFailed) => this.#replay(hasFailed);
    addEventListener("keydown", (event) => this.#onKey(event));
  }

  #onKey(event) {
    if (document.querySelector("dialog[open]") || MODIFIERS.includes(event.key) || event.isComposing) return;
    const press = { name: nameOf(event), key: event.key };
    const isText = EDITING.includes(press.name) || ["Space", "Shift+Space"].includes(press.name) || press.name.length === 1;
    // Elsewhere on the page, these keys do what they always do.
    const isAway = ![document.body, ...["text", "keep", "go-on"].map(byId)].includes(event.target);
    if (isAway && /^(Shift\+)?(Tab|Enter|Space|Arrow.*|Home|End)$/.test(press.name)) return;
    if (this.work.isHeld) {
      if (!isText && !this.#commandFor(press.name) && press.name !== "Enter") return;
      if (!event.repeat) this.#waiting.push(press);
      return event.preventDefault();
    }
    const command = this.#commandFor(press.name);
    if (!command) return isText && this.#beforeText(press.name);
    event.preventDefault();
    if (event.repeat && (SETTLING.includes(press.name) || /^(Alt|Ctrl)\+/.test(press.name))) return;
    if (this.#settlesUnread(press.name) && this.work.isTooSoon) return say(UNSEEN);
    if (SETTLING.includes(press.name)) this.work.allowTimeToSee();
    command();
  }

  #settlesUnread(name) {
    const { box, cause, field } = this.desk;
    return SETTLING.includes(name) && !box.isTyped && Boolean(cause || field?.is_doubt || !field);
  }

  // Typing always lands in the box.
  #beforeText(name) {
    const { desk } = this;
    if (desk.cause && name !== "Space") desk.show(desk.page, desk.cause.fields[0].id);
    if (desk.field) desk.focus();
    if (name === "Home" || name === "End") desk.box.isEditing = true;
  }

  #replay(hasFailed) {
    if (hasFailed && this.#waiting.splice(0).some(({ name }) => name.length === 1)) say("What you typed meanwhile was not used.");
    while (this.#waiting.length && !this.work.isHeld) {
      const { name, key } = this.#waiting.shift();
      const command = this.#commandFor(name);
      if (command && this.#settlesUnread(name)) say(UNSEEN);
      else if (command) command();
      else if (this.editable) {
        this.#beforeText(name);
        if (this.desk.field) this.desk.box.press(key);
        else say("No field is chosen, so what you typed was not used.");
      }
    }
  }

  #commandFor(name) {
    const { desk } = this;
    const always = { ...this.#looking(), ...(this.editable && desk.page && this.#changing()) };
    const beforeTyping = { ...this.#lookingBeforeTyping(), ...(this.editable && desk.page && this.#changingBeforeTyping()) };
    return always[name] ?? (!desk.box.isEditing && beforeTyping[name]);
  }

  // `where` gives the id of a cell, once what was typed has been saved.
  #move(where, extending) {
    const { desk } = this;
    const from = desk.field?.id ?? desk.cause?.fields[0].id;
    const go = () => desk.show(desk.page, (desk.page.field(from) ? (desk.field && where(from)) || from : desk.page.inOrder[0]?.id), extending ? (desk.anchor ?? from) : undefined);
    return desk.page && this.actions.leave(go);
  }

  #looking() {
    const { desk, actions } = this;
    const tab = (step) => desk.field && desk.page.field(desk.field.id) && (following(desk.page, desk.field.id, step) || desk.box.isTyped) && (() => this.#move((id) => following(desk.page, id, step)));
    return {
      ArrowDown: () => this.#move((id) => moved(desk.page, id, "ArrowDown")),
      ArrowUp: () => this.#move((id) => moved(desk.page, id, "ArrowUp")),
      Tab: tab(1) || null,
      "Shift+Tab": tab(-1) || null,
      PageDown: () => actions.leave(() => desk.leaf("next")),
      PageUp: () => actions.leave(() => desk.leaf("previous")),
      Escape: () => (desk.field ? desk.show(desk.page, desk.field.id) : [desk.complain(""), desk.focus()]),
      F4: () => desk.scan.toggleZoom(),
      F6: () => byId("back").focus(),
      "Alt+V": () => desk.scan.showValues(),
      Enter: !desk.field && !desk.cause ? () => byId("go-on").click() : () => desk.skip(),
    };
  }

  #lookingBeforeTyping() {
    const { desk } = this;
    const select = (extent) => desk.field && (() => desk.select(desk.field.id, extent));
    const within = (arrow) => (id) => (desk.page.rows[desk.page.spot(moved(desk.page, id, arrow))?.row]?.block === desk.page.rows[desk.page.spot(id).row].block ? moved(desk.page, id, arrow) : id);
    return {
      ...Object.fromEntries(ARROWS.map((arrow) => [arrow, () => this.#move((id) => moved(desk.page, id, arrow))])),
      ...Object.fromEntries(ARROWS.map((arrow) => [`Shift+${arrow}`, () => this.#move(within(arrow), true)])),
      ...Object.fromEntries(ARROWS.map((arrow) => [`Ctrl+${arrow}`, () => this.#move((id) => atTheEdge(desk.page, moved(desk.page, id, arrow) ?? id, arrow))])),
      ...Object.fromEntries(ARROWS.map((arrow) => [`Ctrl+Shift+${arrow}`, () => this.#move((id) => atTheEdge(desk.page, id, arrow), true)])),
      "Shift+Space": select("row"),
      "Ctrl+Space": select("column"),
      "Ctrl+A": select("table"),
      "]": () => desk.skip(),
      "[": () => desk.back(),
      "?": () => byId("keys").showModal(),
    };
  }

  #changing() {
    const { desk, actions } = this;
    return {
      ...((desk.field || desk.cause) && { Enter: () => actions.enter() }),
      "Ctrl+Enter": () => actions.acceptAll(),
      F1: () => actions.takeOffer(0),
      F2: () => actions.takeOffer(1),
      F3: () => actions.takeOffer(2),
      "Alt+M": () => actions.dismissMarks(),
      "Alt+R": () => actions.keepPrint("row"),
      "Alt+T": () => actions.keepPrint("table"),
      "Alt+P": () => actions.keepPrint("page"),
      "Ctrl+D": () => actions.fillDown(),
      // Left to the browser, Alt and an arrow would leave the page.
      ...Object.fromEntries(ARROWS.map((arrow) => [`Alt+${arrow}`, () => actions.shift(arrow)])),
      ...Object.fromEntries(ARROWS.map((arrow) => [`Alt+Shift+${arrow}`, () => actions.shift(arrow, true)])),
    };
  }

  #changingBeforeTyping() {
    const { desk, actions } = this;
    return {
      "=": () => actions.keepPrint(),
      "\\": () => actions.undo(),
      "Ctrl+Z": () => actions.undo(),
      Delete: desk.hasRange && (() => actions.clear()),
    };
  }
}
