// The correction screen: one value at a time, wholly by keyboard.
import { ask, byId, counted, element } from "./common.js";
import { Completion } from "./completion.js";
import { setUpDialogs } from "./dialogs.js";
import { describeSign } from "./sign.js";
import { drawCrop, picture, Viewer } from "./viewer.js";

const { packet, firstPage } = byId("desk").dataset;
const editable = "editable" in byId("desk").dataset;
const input = byId("text");
const pick = (id) => act(() => ask(`${packet}/values/${id}`), { keepPlace: true });
const viewer = new Viewer(pick);
const completion = new Completion(input, byId("completions"), () => shown?.codes);
const undoable = [];
const CALLS = { field: "Accept", identifier: "Accept", mark: "Seen", page: "Seen" };
const ADVICE = {
  mark: "If it changes a value, click that field on the page first. The box is for a note.",
  page: "Correct, key in, turn or move the page as it needs. The box is for a note.",
};

let shown = null;
let place = -1; // where in the round of doubts the reviewer is, also while looking at another field
let busy = false;
let typing = false;
let insisting = null;
let mostDoubts = 0;
let checkTimer = null;

// One request at a time: a key that is pressed while the screen changes must not decide the next value unseen.
async function act(request, { keepPlace = false } = {}) {
  if (busy) return;
  busy = true;
  byId("desk").ariaBusy = "true";
  try {
    const answer = await request();
    if (answer.event) undoable.push(answer.event);
    await show(answer, keepPlace);
  } catch (refusal) {
    if (refusal.overtaken && shown) await ask(`${packet}/values/${shown.id}${shown.sign ? "?with-sign" : ""}`).then((answer) => show(answer, true), () => {});
    insisting = refusal.may_insist ? input.value : null;
    complain(refusal.message + (insisting ? " Press Enter again to use it." : ""));
  } finally {
    busy = false;
    byId("desk").ariaBusy = "false";
  }
}

function complain(message) {
  byId(shown?.sign ? "sign-problem" : shown ? "problem" : "saved").textContent = message;
  input.ariaInvalid = String(Boolean(message));
  if (message) focus();
}

function focus() {
  (shown?.sign ? byId(editable ? "keep" : "sign-name") : shown ? input : byId("go-on")).focus({ preventScroll: true });
}

function fill(text) {
  input.value = text;
  input.classList.toggle("long", text.length > 20);
  input.select();
  typing = false;
}

async function show({ value, ahead, ...counts }, keepPlace) {
  const image = value && (await picture(value.image));
  shown = value;
  if (value && !keepPlace) place = value.place;
  byId("decision").hidden = !value || Boolean(value.sign);
  byId("sign").hidden = !value?.sign;
  byId("finished").hidden = Boolean(value);
  count(counts);
  if (editable) byId("undo").disabled = !undoable.length;
  completion.close();
  if (value) describe(value, image);
  if (value?.sign) describeSign(value, image, pick);
  focus();
  const page = value?.page ?? viewer.page?.id ?? firstPage;
  if (page) viewer.show(Number(page), value?.sign?.box ?? value?.box, value?.image).catch(() => {});
  if (ahead) picture(ahead);
  scheduleChecks();
}

function count({ remaining, confidential, reconciling }) {
  const done = confidential ? "Your part is done" : "Every doubt is settled";
  byId("finished-title").textContent = reconciling ? "This packet is still being reconciled" : remaining ? "No field is chosen" : done;
  byId("go-on").href = remaining ? `${packet}/review` : packet;
  byId("go-on").firstChild.textContent = remaining ? "Go to the doubts " : "Go to the summary ";
  const others = `Left for someone who may see confidential pages: ${counted(confidential, "doubt")}.`;
  Object.assign(byId("finished-confidential"), { hidden: !confidential, textContent: others });
  mostDoubts = Math.max(mostDoubts, remaining);
  byId("remaining").textContent = `${counted(remaining, "doubt")} left`;
  Object.assign(byId("progress"), { max: mostDoubts || 1, value: (mostDoubts || 1) - remaining });
}

function describe(value, image) {
  byId("decision").dataset.value = value.id;
  byId("owner").textContent = value.owner;
  byId("name").textContent = value.name;
  const settled = value.removed ? `${value.decided_by} removed this row.` : value.decided_by ? `Decided by ${value.decided_by}.` : "This was read without doubt.";
  explain(value.is_doubt ? value.reasons.join(" ") : settled, value.is_doubt);
  byId("crop").hidden = !value.box;
  if (value.box && !value.sign) drawCrop(image, value.box);
  byId("meaning").textContent = ADVICE[value.role] ?? value.meaning;
  byId("facts").hidden = value.role !== "field";
  for (const name of ["prior", "printed", "written"]) byId(name).textContent = value[name] || "–";
  const choices = value.alternatives.map((each, index) => choice(`F${index + 1}`, each.value, each.name));
  if (value.print_stands) choices.push(choice("=", value.printed, "keep the print"));
  byId("choices").replaceChildren(...choices);
  if (editable) {
    byId("accept").firstChild.textContent = `${CALLS[value.role]} `;
    byId("row-tools").hidden = !value.in_a_row || value.removed;
    byId("rename").hidden = !value.can_rename_row;
  }
  complain("");
  insisting = null;
  fill(value.value);
}

function explain(text, isDoubt) {
  byId("reasons").replaceChildren(element("li", {}, text));
  byId("reasons").className = isDoubt ? "" : "calm";
}

function choice(key, text, name) {
  const parts = [element("kbd", {}, key), " ", element("strong", {}, text || "empty"), " ", element("span", { className: "quiet" }, name)];
  return element("button", { type: "button", onclick: () => decide(() => text) }, ...parts);
}

function change(verb, fields = {}) {
  // A field that was picked on the page is a detour: afterwards the round goes on with the doubt that was left.
  const after = shown.place === place ? place : place - 1;
  return ask(`${packet}/values/${shown.id}/${verb}`, { revision: shown.revision, after, ...fields });
}

function decide(chosenText) {
  if (!editable || !shown || shown.sign) return;
  act(async () => {
    const [text, { name, role }] = [await chosenText(), shown];
    const answer = await change("decide", { text, ...(text === insisting && { insist: 1 }) });
    byId("saved").textContent = role in ADVICE ? "Saved as seen." : `Saved ${answer.saved || "as empty"}: ${name}`;
    return answer;
  });
}

function decideSign(answer) {
  if (!editable || !shown?.sign || (answer === "take" && !shown.sign.has_an_offer)) return;
  act(async () => {
    const { fields } = shown.sign;
    const seen = fields.map(({ id, revision }) => `${id}:${revision}`).join();
    const saved = await ask(`${packet}/sign`, { fields: seen, answer, after: shown.place === place ? place : place - 1 });
    byId("saved").textContent = `Saved ${counted(fields.length, "field")} ${answer === "take" ? "with the likely meaning" : "as proposed"}.`;
    return saved;
  });
}

function undo() {
  if (!undoable.length) return;
  act(async () => {
    const answer = await ask(`${packet}/undo`, { event: undoable.pop() });
    byId("saved").textContent = "Undone.";
    return answer;
  });
}

const skip = () => act(() => ask(`${packet}/next?after=${place}`));
const back = () => act(() => ask(`${packet}/next?after=${place}&back`));

function stepThroughChoices(step) {
  const texts = [shown.value, ...shown.alternatives.map(({ value }) => value)];
  fill(texts[(Math.max(texts.indexOf(input.value), 0) + step + texts.length) % texts.length]);
}

// The server weighs and checks in the background. What is on screen never moves on by itself: Enter may be on its way.
function scheduleChecks(delay = 500) {
  clearTimeout(checkTimer);
  const timer = (checkTimer = setTimeout(async () => {
    const answer = await ask(`${packet}/checks?shown=${shown?.id ?? ""}`).catch(() => null);
    if (!answer || timer !== checkTimer) return;
    const { errors, others, current } = answer;
    count(answer);
    if (shown?.is_doubt && !shown.sign && !answer.still_in_doubt) explain("This has been settled meanwhile. You can skip it.", false);
    Object.assign(byId("errors"), { hidden: !errors, textContent: `${counted(errors, "error")} found` });
    Object.assign(byId("others"), { hidden: !others.length, textContent: `Also working on this packet: ${others.join(", ")}.` });
    if (!current) scheduleChecks(Math.min(1.3 * delay, 10_000));
  }, delay));
}

function commandFor(event) {
  if (shown?.sign && event.key === "F1") return () => decideSign("take");
  const alternative = /^F[1-3]$/.test(event.key) && (() => shown?.alternatives[event.key[1] - 1] && decide(() => shown.alternatives[event.key[1] - 1].value));
  const always = { F4: () => viewer.toggleZoom(), PageDown: () => viewer.leaf("next"), PageUp: () => viewer.leaf("previous") };
  const inTheBox = { ArrowDown: () => stepThroughChoices(1), ArrowUp: () => stepThroughChoices(-1) };
  const beforeTyping = {
    "=": () => shown?.print_stands && decide(() => shown.printed),
    "]": skip,
    "[": back,
    "\\": undo,
    "?": () => byId("keys").showModal(),
  };
  const escape = event.key === "Escape" && shown && (() => [complain(""), fill(shown.value), focus()]);
  return alternative || escape || always[event.key] || (event.target === input && inTheBox[event.key]) || (!typing && beforeTyping[event.key]);
}

addEventListener("keydown", (event) => {
  if (document.querySelector("dialog[open]")) return;
  // Holding Enter down must not accept a run of values unseen.
  if (event.repeat && (event.key === "Enter" || event.key === "=" || /^F\d$/.test(event.key))) return event.preventDefault();
  const isChord = (event.ctrlKey || event.altKey || event.metaKey) && !event.getModifierState("AltGraph");
  const command = !isChord && commandFor(event);
  if (!command) return;
  event.preventDefault();
  command();
});
input.addEventListener("input", () => {
  typing = true;
  byId("meaning").textContent = ADVICE[shown.role] ?? "";
  complain("");
});
byId("decision").onsubmit = (event) => {
  event.preventDefault();
  decide(() => completion.value());
};
byId("keep").onclick = () => decideSign("keep");
byId("take").onclick = () => decideSign("take");
byId("skip").onclick = skip;
byId("back").onclick = back;
if (editable) {
  byId("undo").onclick = undo;
  byId("remove").onclick = () => act(() => change("remove"));
  byId("rename").onclick = () => act(() => change("rename"), { keepPlace: true });
}
setUpDialogs(
  () => viewer.page,
  ({ first, moved }) => {
    byId("saved").textContent = moved ?? "";
    const { id, next, previous } = viewer.page;
    if (moved) viewer.page = { ...viewer.page, id: next ?? previous };
    // After a page is read again it stays on view, even if it now has no doubt.
    act(() => ask(first ? `${packet}/values/${first}` : moved ? `${packet}/next?after=${place - 1}` : `${packet}/next?page=${id}`));
  },
  focus,
);

const wanted = new URLSearchParams(location.search);
await act(async () => {
  const answer = await ask(wanted.has("value") ? `${packet}/values/${Number(wanted.get("value"))}` : `${packet}/next`);
  return wanted.has("page") ? { ...answer, value: null } : answer;
});
if (wanted.has("page")) viewer.show(Number(wanted.get("page")), wanted.get("spot") ? wanted.get("spot").split(",").map(Number) : null);
