// The list of keys, and the tools that act on the whole page.
import { ask, byId } from "./common.js";
import { Completion } from "./completion.js";

// `currentPage` gives the page on view. `done` gets the server's answer, and `closed` is told when a dialog goes.
export function setUpDialogs(currentPage, done, closed) {
  for (const opener of document.querySelectorAll("[data-opens]")) {
    opener.onclick = () => open(byId(opener.dataset.opens), currentPage());
  }
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.querySelector("[data-close]").onclick = () => dialog.close();
    dialog.onclose = closed;
    const form = dialog.querySelector("form");
    if (form) submitTo(form, dialog, currentPage, done);
  }
}

function open(dialog, page) {
  const fields = dialog.querySelector("form")?.elements;
  if (fields && page) {
    dialog.querySelector("form").reset();
    dialog.querySelector(".problem").textContent = "";
    if (fields.marked && page.confidential) fields.marked.value = "no";
    for (const [name, value] of Object.entries(page.owner)) if (fields[name]) fields[name].value = value;
    const own = [...(fields.section?.options ?? [])].find(({ value }) => page.sections.includes(value));
    if (own) own.selected = true;
    fields.section?.dispatchEvent(new Event("change"));
  }
  dialog.showModal();
}

function submitTo(form, dialog, currentPage, done) {
  const item = form.querySelector('[name="item"]');
  const table = () => form.elements.section.selectedOptions[0].dataset.codes;
  // A table whose rows go by their number needs no name for the new one.
  if (item) form.elements.section.onchange = () => (item.closest(".entry").hidden = !table());
  const completion = item && new Completion(item, byId("row-codes"), table);
  const button = form.querySelector(".primary");
  let insisting = null;
  form.onsubmit = async (event) => {
    event.preventDefault();
    const code = await completion?.value();
    const fields = new FormData(form);
    if (code && code === insisting) fields.set("insist", "1");
    button.disabled = true;
    try {
      const answer = await ask(`/pages/${currentPage().id}/${dialog.id}`, fields);
      dialog.close();
      done(answer);
    } catch (refusal) {
      insisting = refusal.may_insist ? code : null;
      form.querySelector(".problem").textContent = refusal.message + (insisting ? " Press Enter again to use it." : "");
    } finally {
      button.disabled = false;
    }
  };
}
