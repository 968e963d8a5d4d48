// Sending one form loads the page again. What was typed in its other forms is put back, and marked as not saved.

const KEPT = "eiq.drafts";
const isATick = (control) => control.matches("[type=checkbox], [type=radio]");
const stateOf = (control) => (isATick(control) ? control.checked : control.value);

function isEdited(control) {
  if (control.options) return control.selectedIndex !== Math.max(0, [...control.options].findIndex((option) => option.defaultSelected));
  return stateOf(control) !== (isATick(control) ? control.defaultChecked : control.defaultValue);
}

// Each has a name that outlasts a load. Several forms may share an address, and differ in their hidden fields.
function controls() {
  return [...document.querySelectorAll("main form[method=post]")].flatMap((form) => {
    const hidden = [...form.querySelectorAll("[type=hidden]:not([name=csrfmiddlewaretoken])")].map(({ value }) => value);
    const own = [...form.elements].filter((control) => control.name && !control.matches("button, fieldset, [type=hidden], [type=password], [type=file]"));
    return own.map((control) => [JSON.stringify([form.getAttribute("action"), hidden, control.name, isATick(control) && control.value]), control]);
  });
}

function putBack(drafts) {
  for (const [name, control] of controls()) {
    if (!drafts.has(name) || drafts.get(name) === stateOf(control)) continue;
    control[isATick(control) ? "checked" : "value"] = drafts.get(name);
    control.classList.add("draft");
    control.title = "Not saved yet";
    control.closest("details")?.setAttribute("open", "");
  }
}

export function keepDrafts() {
  const kept = JSON.parse(sessionStorage.getItem(KEPT));
  sessionStorage.removeItem(KEPT);
  if (kept?.path === location.pathname) putBack(new Map(kept.drafts));
  addEventListener("submit", ({ target, defaultPrevented }) => {
    const others = defaultPrevented ? [] : controls().filter(([, control]) => control.form !== target && isEdited(control));
    const drafts = others.map(([name, control]) => [name, stateOf(control)]);
    if (drafts.length) sessionStorage.setItem(KEPT, JSON.stringify({ path: location.pathname, drafts }));
  });
}
