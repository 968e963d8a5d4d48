// The correction screen. This file joins its parts, which are in review/, and gives each button its job.
import { ask, byId } from "./common.js";
import { Actions } from "./review/actions.js";
import { Desk } from "./review/desk.js";
import { setUpDialogs } from "./review/dialogs.js";
import { watchTheMouse } from "./review/dragging.js";
import { Keys } from "./review/keys.js";
import { say } from "./review/progress.js";
import { copied } from "./review/repairs.js";
import { Table } from "./review/table.js";
import { Work } from "./review/work.js";

const { packet, user } = byId("desk").dataset;
const editable = "editable" in byId("desk").dataset;

// The mouse does nothing while the screen waits, and never drops what has been typed.
const ifFree = (task) => (...details) => !work.isHeld && task(...details);
const leaving = (task) => ifFree((...details) => actions.leave(() => task(...details)));
const pick = leaving((id, extending) => desk.show(desk.page, id, extending ? (desk.anchor ?? id) : id));

const work = new Work(packet, user);
const table = new Table({ onPick: pick, onPickAll: leaving((id, extent) => desk.select(id, extent)), onGap: leaving((id, column) => editable && actions.fillGap(id, column)) });
const desk = new Desk(packet, work, table, {
  onOffer: ifFree((index) => actions.takeOffer(index)),
  onKeepPrint: ifFree(() => actions.keepPrint()),
  onTerm: leaving((pageId, id) => desk.goTo(pageId, id)),
});
const actions = new Actions(desk, work);
work.desk = desk;
new Keys(desk, actions, work, editable);
setUpDialogs(desk, actions);
watchTheMouse({ onPick: pick, ...(editable && { onBox: ifFree((box) => actions.readBox(box)), onGive: leaving((mark, id) => actions.giveMark(mark, id)) }) });

const jobs = {
  accept: () => actions.enter(),
  keep: () => actions.answerCause("keep"),
  take: () => actions.answerCause("take"),
  remove: () => actions.changeRow("remove"),
  restore: () => actions.changeRow("restore"),
  "fill-down": () => actions.fillDown(),
  "accept-all": () => actions.acceptAll(),
  "dismiss-marks": () => actions.dismissMarks(),
  "keying-done": () => actions.acceptAll(desk.page.fields.filter(({ id, cause }) => cause?.code === "key-in" && (id !== desk.field?.id || !desk.box.isTyped))),
  "keying-cancel": () => actions.cancelKeying(),
  undo: () => actions.undo(),
  skip: leaving(() => desk.skip()),
  back: leaving(() => desk.back()),
  "go-to-refused": leaving(() => desk.toRefused()),
  "next-page": leaving(() => desk.leaf("next")),
  "previous-page": leaving(() => desk.leaf("previous")),
};
for (const [id, job] of Object.entries(jobs)) byId(id).onclick = ifFree(job);
for (const button of document.querySelectorAll("[data-keeps]")) button.onclick = ifFree(() => actions.keepPrint(button.dataset.keeps));
for (const button of document.querySelectorAll("[data-shifts]")) button.onclick = ifFree(() => actions.shift(button.dataset.shifts));
byId("zoom-in").onclick = () => desk.scan.zoomBy(1);
byId("zoom-out").onclick = () => desk.scan.zoomBy(-1);
byId("values").onclick = () => desk.scan.showValues();
byId("send-again").onclick = () => work.outbox.send();
byId("give-up").onclick = () => [work.outbox.giveUp(), location.reload()];
byId("go-on").onclick = (event) => {
  if (!work.progress.remaining && !desk.refused.length) return;
  event.preventDefault();
  desk.toNextDoubt();
};

// A click never takes the keyboard out of the box.
byId("desk").addEventListener("mousedown", (event) => {
  if (event.target === desk.box.input) return;
  event.preventDefault();
  desk.focus();
});
// The second click of a double click would fall on the next doubt.
const stopADoubleClick = (event) => event.detail > 1 && event.target.closest(".card-space button, #accept-all, #dismiss-marks, #keying button") && event.stopPropagation();
byId("desk").addEventListener("click", stopADoubleClick, true);

addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  const isForTheBox = !work.isHeld && !desk.hasRange && !/[\t\n]/.test(text.trim());
  if (!editable || event.target.closest?.("dialog, header") || !desk.field || isForTheBox) return;
  event.preventDefault();
  if (work.isHeld) say("The screen was busy, so nothing was pasted.");
  else actions.paste(text);
});
addEventListener("copy", (event) => {
  if (!desk.hasRange || event.target.closest?.("dialog, header")) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", copied(desk.selection));
});

// A link is followed once everything is saved.
addEventListener("click", (event) => {
  const link = !event.defaultPrevented && !event.ctrlKey && !event.metaKey && event.target.closest("a[href]");
  if (!link || (!work.outbox.jobs.length && !desk.box.isTyped)) return;
  event.preventDefault();
  actions.leave(() =>
    work.hold(async () => {
      await work.outbox.drained();
      if (!desk.refused.length) location.assign(link.href);
    }),
  );
});
addEventListener("beforeunload", (event) => work.outbox.jobs.length && event.preventDefault());

await work.hold(async () => {
  const wanted = new URLSearchParams(location.search);
  await work.outbox.send();
  if (!wanted.has("page") && !wanted.has("value")) return desk.toNextDoubt();
  const answer = await ask(wanted.has("value") ? `${packet}/values/${Number(wanted.get("value"))}` : `${packet}/checks`);
  work.hear(answer);
  if (!wanted.has("page")) return answer.value ? desk.goTo(answer.value.page, answer.value.id) : desk.toNextDoubt();
  await desk.goTo(Number(wanted.get("page")), null);
  desk.scan.mark(wanted.get("spot") && wanted.get("spot").split(",").map(Number));
  return desk.scan.scrollToSpot();
});
