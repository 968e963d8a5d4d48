// What every page does: it puts back what was typed into a form that was refused, and sends a slow form only once.
import { keepDrafts } from "./drafts.js";

function refill({ action, fields }) {
  const sent = (control) => fields[control.name] ?? [];
  const forms = [...document.forms].filter((form) => new URL(form.getAttribute("action") ?? "", location).pathname === action);
  // Several forms may share an address, and differ in their hidden fields.
  const isTheOne = (form) => [...form.querySelectorAll("[type=hidden]")].every((each) => !fields[each.name] || sent(each).includes(each.value));
  const form = forms.length === 1 ? forms[0] : forms.find(isTheOne);
  for (const control of form?.elements ?? []) {
    if (!control.name || control.disabled || control.matches("button, [type=hidden], [type=password], [type=file]")) continue;
    if (control.matches("[type=checkbox], [type=radio]")) control.checked = sent(control).includes(control.value);
    else if (sent(control).length) [control.value] = sent(control);
  }
  form?.closest("details")?.setAttribute("open", "");
}

const typed = document.getElementById("typed");
if (typed) refill(JSON.parse(typed.textContent));
keepDrafts();

for (const form of document.querySelectorAll("form[data-slow]")) {
  form.addEventListener("submit", (event) => {
    if (form.ariaBusy) return event.preventDefault();
    form.ariaBusy = "true";
    event.submitter.textContent = "Working…";
  });
}

// A page's own keys must not act on what is typed in the search box.
document.querySelector(".top input")?.addEventListener("keydown", (event) => event.stopPropagation());
document.querySelector("[data-print]")?.addEventListener("click", () => print());
