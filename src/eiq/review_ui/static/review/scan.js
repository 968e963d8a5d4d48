// The scanned page: its picture, the boxes and values of its fields, and the marked spot.
import { byId, element } from "../common.js";
import { STATES } from "./table.js";

const ZOOMS = [0.6, 0.8, 1, 1.4, 2, 3];
const NEAR_THE_EDGE = 0.9;
const SHOWS_VALUES = "eiq.values-on-the-scan";

export function put(node, [left, top, right, bottom]) {
  const percent = (share) => `${100 * share}%`;
  Object.assign(node.style, { left: percent(left), top: percent(top), width: percent(right - left), height: percent(bottom - top) });
  return node;
}

const area = ({ box: [left, top, right, bottom] }) => (right - left) * (bottom - top);

export class Scan {
  #zoom = ZOOMS.indexOf(1);
  #outline = null;
  #boxes = new Map();

  constructor() {
    this.showValues(localStorage.getItem(SHOWS_VALUES) === "true");
    byId("scroller").addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(-Math.sign(event.deltaY));
    });
  }

  show(page) {
    if (page.picture && page.picture !== byId("scan")) byId("scan").replaceWith(page.picture);
    byId("paper").hidden = !page.picture;
    byId("no-picture").hidden = Boolean(page.picture || !page.image);
    // A small box must not lie under a large one.
    const placed = page.fields.filter((field) => field.box && field.was_found).sort((one, other) => area(other) - area(one));
    const outline = JSON.stringify([page.id, page.position, page.count, page.about, page.image, page.confidential, placed.map(({ id, box }) => [id, box])]);
    if (outline !== this.#outline) this.#build(page, placed);
    this.#outline = outline;
    for (const field of placed) paint(this.#boxes.get(field.id), field);
  }

  mark(box) {
    byId("spot").hidden = !box;
    if (box) put(byId("spot"), box);
  }

  scrollToSpot() {
    const scroller = byId("scroller");
    const [spot, frame] = [byId("spot").getBoundingClientRect(), scroller.getBoundingClientRect()];
    const inSight = spot.top > frame.top + 40 && spot.bottom < frame.bottom - 60 && spot.left > frame.left && spot.right < frame.right;
    if (byId("spot").hidden || inSight) return;
    scroller.scrollBy((spot.left + spot.right - frame.left - frame.right) / 2, (spot.top + spot.bottom - frame.top - frame.bottom) / 2);
  }

  zoomBy(steps) {
    this.#zoom = Math.max(0, Math.min(ZOOMS.length - 1, this.#zoom + steps));
    byId("paper").style.width = `${100 * ZOOMS[this.#zoom]}%`;
    this.scrollToSpot();
  }

  toggleZoom() {
    this.zoomBy(ZOOMS.indexOf(ZOOMS[this.#zoom] > 1 ? 1 : 2) - this.#zoom);
  }

  showValues(shown = !byId("boxes").classList.contains("with-values")) {
    byId("boxes").classList.toggle("with-values", shown);
    byId("values").ariaPressed = String(shown);
    localStorage.setItem(SHOWS_VALUES, shown);
  }

  #build(page, placed) {
    this.#boxes = new Map(placed.map((field) => [field.id, put(element("button", { type: "button", tabIndex: -1 }, element("span")), field.box)]));
    for (const [id, box] of this.#boxes) box.dataset.id = id;
    byId("boxes").replaceChildren(...this.#boxes.values());
    byId("marked").hidden = !page.confidential;
    byId("marked").textContent = `This page is marked CONFIDENTIAL${page.image ? "" : ", and you do not have the permission to see it"}.`;
    for (const tool of document.querySelectorAll(".viewer [data-opens]")) tool.disabled = !page.image;
    byId("page-name").replaceChildren(element("strong", {}, `Page ${page.position} of ${page.count}`), ` ${page.about}`);
    byId("page-name").title = page.source;
    byId("next-page").disabled = !page.next;
    byId("previous-page").disabled = !page.previous;
  }
}

function paint(box, field) {
  const title = `${field.owner}: ${field.name}: ${field.value || "empty"} (${STATES[field.state]})`;
  if (box.title === title) return;
  Object.assign(box, { title, ariaLabel: title, className: `${field.state} ${field.role}${field.value ? "" : " blank"}${field.box[2] > NEAR_THE_EDGE ? " at-the-edge" : ""}` });
  box.firstChild.textContent = field.role === "field" && !field.removed && (field.state !== "stands" || field.written !== null) ? field.value : "";
}
