// The list of keys, and the tools that need more than a key: adding and renaming rows, and those for the whole page.
import { byId } from "../common.js";
import { Completion } from "../completion.js";
import { say } from "./progress.js";

export function setUpDialogs(desk, actions) {
  for (const opener of document.querySelectorAll("[data-opens]")) {
    opener.onclick = () => actions.leave(() => open(byId(opener.dataset.opens), desk));
  }
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.querySelector("[data-close]").onclick = () => dialog.close();
    dialog.onclose = () => desk.focus();
    if (dialog.querySelector("form")) submitFrom(dialog, desk, actions);
  }
}

function open(dialog, desk) {
  const [{ page, field }, form] = [desk, dialog.querySelector("form")];
  if (desk.box.isTyped) desk.show(page, field.id);
  if (form && page) {
    const fields = form.elements;
    form.reset();
    form.querySelector(".problem").textContent = "";
    if (fields.marked && page.confidential) fields.marked.value = "no";
    // A new row is likeliest to be for the table that the cursor is in.
    const inATable = field?.in_a_row && field.outline ? field : page.fields.findLast(({ in_a_row, outline }) => in_a_row && outline);
    const { owner, sections } = dialog.id === "add-row" && inATable ? { owner: inATable.names, sections: [inATable.outline] } : page;
    for (const [name, value] of Object.entries(owner)) if (fields[name]) fields[name].value = value;
    const options = [...(fields.section?.options ?? [])];
    const own = options.find(({ value }) => sections.includes(value));
    if (own) own.selected = true;
    for (const select of form.querySelectorAll("select")) select.dispatchEvent(new Event("change"));
  }
  dialog.showModal();
}

function submitFrom(dialog, desk, actions) {
  const form = dialog.querySelector("form");
  const item = form.querySelector('[name="item"]');
  const { section } = form.elements;
  const table = () => (section ? section.selectedOptions[0].dataset.codes : desk.field.record === "emission" ? "contaminants" : "characteristics");
  // A table whose rows go by their number needs no name for the new one.
  if (item && section) section.onchange = () => (item.closest(".entry").hidden = !table());
  if (form.elements.to) form.elements.to.onchange = () => (form.elements.rn.closest(".tools").hidden = Boolean(form.elements.to.value));
  const completion = item && new Completion(item, form.querySelector('[role="listbox"]'), table);
  const button = form.querySelector(".primary");
  // A dialog opens on its list, where a browser would not take Enter for the form's.
  form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("select") && (event.preventDefault(), form.requestSubmit()));
  let asked = null;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (button.disabled) return;
    button.disabled = true;
    await completion?.value();
    const fields = Object.fromEntries(new FormData(form));
    const request = JSON.stringify(fields);
    try {
      const answer = await send(dialog.id, { ...fields, ...(request === asked && { insist: 1 }) }, desk, actions);
      asked = null;
      dialog.close();
      desk.work.hold(() => goOn(dialog.id, answer, desk));
    } catch (refusal) {
      asked = refusal.may_insist ? request : null;
      form.querySelector(".problem").textContent = refusal.message + (asked ? " Press Enter again to go ahead." : "");
    } finally {
      button.disabled = false;
    }
  };
  dialog.addEventListener("close", () => (asked = null));
}

async function send(tool, fields, desk, actions) {
  if (tool !== "rename-row") return actions.now(`/pages/${desk.page.id}/${tool}`, fields);
  await desk.work.outbox.drained();
  const { id, revision } = desk.field;
  return actions.now(`${desk.packet}/values/${id}/rename`, { ...fields, revision: desk.work.outbox.revisionOf(id, revision) });
}

// A page that has been read again stays on view, even if it now has no doubt.
async function goOn(tool, { first, moved }, desk) {
  const { pages } = desk.work;
  const { id, next, previous } = desk.page;
  const row = desk.field && desk.page.spot(desk.field.id)?.row;
  say(moved ?? (tool === "rename-row" ? "The row is renamed." : ""));
  pages.keepOnly();
  if (moved && !next && !previous) return location.reload(); // the packet went with its last page
  const page = await pages.load(moved ? (next ?? previous) : id);
  if (first) return desk.show(page, first);
  if (tool === "rename-row") return desk.show(page, page.field(desk.field.id) ? desk.field.id : page.rows[row]?.cells.find(Boolean));
  return page.questions.length ? desk.showQuestion(page, page.questions[0]) : desk.show(page, null);
}
