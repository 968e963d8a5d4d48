// The card above the table: the current field, a cause that several fields share, or the end of the doubts.
import { byId, counted, element } from "../common.js";

const CALLS = { field: "Accept", identifier: "Accept", mark: "Dismiss", page: "Seen" };
export const ADVICE = {
  mark: "If it is a field's value, drag it onto that field. The box is for a note.",
  page: "Correct, key in, turn or move the page as it needs. The box is for a note.",
};
const SHORT = 7;
const CAUSES = { hidden: "Something covers", "not-found": "A row was not found:", "bad-fit": "Check the print of", "mark-beside": "A mark was beside" };

function only(shown) {
  for (const id of ["decision", "sign", "finished"]) byId(id).hidden = id !== shown;
}

// What F1, F2 and F3 stand for: a value, or for a stray mark a field to give it to.
export function offersFor(field, page) {
  if (field.role === "mark") return (field.owners ?? []).map((id) => ({ owner: id, value: "Give it to", name: page.field(id).name }));
  const asRead = field.is_junk && !field.default ? [{ value: field.value, name: "as read", insist: true }] : [];
  return [...asRead, ...field.alternatives].slice(0, 3);
}

export function showField(field, page, { onOffer, onKeepPrint }) {
  only("decision");
  byId("decision").dataset.value = field.id;
  byId("owner").textContent = field.owner;
  byId("name").textContent = field.name;
  const settled = field.removed ? `${field.decided_by} removed this row.` : field.decided_by ? `Decided by ${field.decided_by}.` : "This was read without doubt.";
  explain(field.is_doubt ? field.reasons.join(" ") : settled, field.is_doubt);
  byId("meaning").textContent = ADVICE[field.role] ?? field.meaning;
  byId("facts").hidden = field.role !== "field";
  for (const name of ["prior", "printed", "written"]) Object.assign(byId(name), { textContent: field[name] || "–", title: field[name] ?? "" });
  const choices = offersFor(field, page).map((offer, index) => choice(`F${index + 1}`, offer.value, offer.name, () => onOffer(index)));
  if (field.print_stands && (field.is_doubt || field.value !== field.kept_print)) choices.push(choice("=", field.kept_print, "the print", onKeepPrint));
  byId("choices").replaceChildren(...(field.removed ? [] : choices));
  byId("text").placeholder = field.is_junk ? "Type what the page says" : field.carried ? `Last year's ${field.carried} stands` : "";
  byId("accept").firstChild.textContent = `${CALLS[field.role]} `;
  showRowTools(field);
}

function showRowTools({ in_a_row: isInARow, can_rename_row: canBeRenamed, removed = false }) {
  Object.assign(byId("remove"), { disabled: !isInARow, hidden: removed });
  byId("restore").hidden = !removed;
  byId("rename").disabled = !canBeRenamed;
}

export function explain(text, isDoubt) {
  Object.assign(byId("reasons"), { textContent: text, title: text, className: isDoubt ? "" : "calm" });
}

function choice(key, text, name, onclick) {
  const value = element("strong", {}, text || "empty");
  const button = element("button", { type: "button", tabIndex: -1, title: `${text} ${name}`, onclick }, element("kbd", {}, key), " ", value, " ", element("span", { className: "quiet" }, name));
  // Beside a long name, a short value must not be the one that is cut.
  if (text.length <= SHORT) {
    value.style.flexShrink = 0;
    Object.assign(button.style, name ? { minWidth: `${value.textContent.length + 7}ch` } : { flexShrink: 0 });
  }
  return button;
}

export const hasAnOffer = (fields) => fields.some(({ cause, value }) => ![null, value].includes(cause.offered));

export function showCause({ fields, cause }, page, onPick) {
  only("sign");
  const owners = new Set(fields.map(({ owner }) => owner));
  byId("sign-owner").textContent = owners.size > 1 ? "This page" : fields[0].owner;
  byId("sign-name").textContent = `${CAUSES[cause.code] ?? "One mark touches"} ${counted(fields.filter(({ role }) => role === "field").length, "field")}`;
  byId("sign-reason").textContent = cause.message;
  byId("take").hidden = byId("offered-heading").hidden = !hasAnOffer(fields);
  showRowTools(fields.every(({ id }) => page.spot(id).row === page.spot(fields[0].id).row) ? { in_a_row: fields[0].in_a_row } : {});
  byId("sign-fields").replaceChildren(...fields.map((field) => member(field, hasAnOffer(fields), onPick)));
  byId("sign-crop").hidden = !cause.box;
}

function member(field, withOffer, onPick) {
  const pick = element("button", { type: "button", className: "link", title: "Set this one by itself", onclick: () => onPick(field.id) }, field.name);
  const cell = (text) => element("td", { className: text ? "" : "quiet" }, text || "empty");
  const also = field.cause.also ? [element("p", {}, field.cause.also)] : [];
  const proposed = field.is_junk ? element("td", { className: "quiet" }, "asked next") : cell(field.value || field.carried);
  return element("tr", {}, element("th", { scope: "row" }, pick, ...also), proposed, ...(withOffer ? [cell(field.cause.offered ?? field.value)] : []));
}

export function showRest() {
  only("finished");
  showRowTools({});
  delete byId("decision").dataset.value;
}
