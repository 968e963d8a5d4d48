// One mark over several fields, shown as one doubt.
import { byId, counted, element } from "./common.js";
import { drawCrop } from "./viewer.js";

export function describeSign({ owner, sign }, image, onPick) {
  byId("sign-owner").textContent = owner;
  byId("sign-name").textContent = `One mark touches ${counted(sign.fields.length, "field")}`;
  byId("sign-reason").textContent = sign.message;
  drawCrop(image, sign.box, byId("sign-crop"));
  byId("take").hidden = byId("offered-heading").hidden = !sign.has_an_offer;
  byId("sign-fields").replaceChildren(...sign.fields.map((field) => row(field, sign.has_an_offer, onPick)));
}

function row(field, hasAnOffer, onPick) {
  const pick = element("button", { type: "button", title: "Set this one by itself", onclick: () => onPick(field.id) }, field.name);
  const cell = (text) => element("td", { className: text ? "" : "quiet" }, text || "empty");
  const also = field.also ? [element("p", {}, field.also)] : [];
  const offer = hasAnOffer ? [cell(field.offered ?? field.value)] : [];
  return element("tr", {}, element("th", { scope: "row" }, pick, ...also), cell(field.value), ...offer);
}
