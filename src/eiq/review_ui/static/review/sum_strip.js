// Under the table: each sum that the current field is part of, with its terms.
import { byId, element } from "../common.js";

export function showSums(sums, field, onPick) {
  const lines = field ? sums.about(field.id).map((sum) => line(sum, field, onPick)) : [];
  const ratios = field && sums.ratios(field.id);
  if (ratios) lines.push(element("p", { className: "quiet" }, `Ozone ÷ annual is ${ratios.own} in this row, and about ${ratios.usual} in the others.`));
  byId("sums").replaceChildren(...lines);
}

function line({ name, terms, joint, sum, target, total, holds, off }, field, onPick) {
  const figure = ({ value_id, page_id, name: title, value }) => {
    if (!value_id || value_id === field.id) return element(value_id ? "mark" : "span", { title }, value);
    return element("button", { type: "button", className: "link", tabIndex: -1, title, onclick: () => onPick(page_id, value_id) }, value);
  };
  const verdict = element("strong", { className: holds ? "good" : "bad" }, holds ? "✓" : `Off by ${off}.`);
  const stated = total ? figure({ ...total, name, value: target || "left empty" }) : target;
  const parts = terms.flatMap((term, index) => [index ? ` ${joint} ` : "", figure(term)]);
  return element("p", {}, verdict, ` The ${name} is `, stated, `, and its terms come to ${sum}`, parts.length ? ": " : ".", ...parts);
}
