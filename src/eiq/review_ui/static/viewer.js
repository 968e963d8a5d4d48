// The scanned page: its picture, the boxes of its fields, the marked spot, and the enlarged crop.
import { ask, byId, element } from "./common.js";

const ZOOMS = [0.6, 0.8, 1, 1.4, 2, 3];
const STATES = { doubt: "in doubt", decided: "decided", changed: "changed", removed: "removed", stands: "unchanged" };
const pictures = new Map();

// A few decoded pictures are kept: this page's, the next one's, and those just left.
export function picture(address) {
  if (!pictures.has(address)) {
    const image = element("img", { src: address });
    pictures.set(address, image.decode().then(() => image, () => void pictures.delete(address)));
    if (pictures.size > 6) pictures.delete(pictures.keys().next().value);
  }
  return pictures.get(address);
}

function put(node, [left, top, right, bottom]) {
  const percent = (share) => `${100 * share}%`;
  Object.assign(node.style, { left: percent(left), top: percent(top), width: percent(right - left), height: percent(bottom - top) });
  return node;
}

export function drawCrop(image, box, canvas = byId("crop")) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  if (!image) return;
  const [left, top, right, bottom] = box.map((share, index) => share * (index % 2 ? image.naturalHeight : image.naturalWidth));
  const scale = Math.min(2, width / (right - left + 30), height / (bottom - top + 18));
  const pen = canvas.getContext("2d");
  pen.imageSmoothingQuality = "high";
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(width / 2, height / 2);
  pen.scale(scale, scale);
  pen.translate(-(left + right) / 2, -(top + bottom) / 2);
  pen.drawImage(image, 0, 0);
  // What lies around the spot is veiled, not cut away: a lost digit may be just outside.
  pen.fillStyle = "#ffffff73";
  pen.rect(0, 0, image.naturalWidth, image.naturalHeight);
  pen.rect(left - 8, top - 6, right - left + 16, bottom - top + 12);
  pen.fill("evenodd");
}

export class Viewer {
  page = null;
  #zoom = ZOOMS.indexOf(1);
  #asked = 0;
  #loading = null;

  constructor(onPick) {
    this.onPick = onPick;
    byId("zoom-in").onclick = () => this.zoom(this.#zoom + 1);
    byId("zoom-out").onclick = () => this.zoom(this.#zoom - 1);
    byId("next-page").onclick = () => this.leaf("next");
    byId("previous-page").onclick = () => this.leaf("previous");
    byId("scan").onload = () => this.#scrollToSpot();
    byId("scroller").addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoom(this.#zoom - Math.sign(event.deltaY));
    });
  }

  show(pageId, box, image) {
    const loading = this.#load(pageId, box, image).finally(() => {
      if (this.#loading === loading) this.#loading = null;
    });
    return (this.#loading = loading);
  }

  async #load(pageId, box, image) {
    const turn = ++this.#asked;
    if (this.page?.id !== pageId) byId("boxes").replaceChildren();
    if (image) this.#showPicture(image);
    if (image) byId("paper").hidden = false;
    byId("spot").hidden = !box;
    if (box) put(byId("spot"), box);
    this.#scrollToSpot();
    const page = await ask(`/pages/${pageId}`);
    if (turn !== this.#asked) return;
    this.page = page;
    if (page.image) this.#showPicture(page.image);
    byId("paper").hidden = !page.image;
    byId("marked").hidden = !page.confidential;
    byId("marked").textContent = `This page is marked CONFIDENTIAL${page.image ? "" : ", and you do not have the permission to see it"}.`;
    for (const tool of document.querySelectorAll(".viewer [data-opens]")) tool.disabled = !page.image;
    byId("page-name").replaceChildren(element("strong", {}, `Page ${page.position} of ${page.count}`), ` ${page.about}`);
    byId("page-name").title = page.source;
    byId("next-page").disabled = !page.next;
    byId("previous-page").disabled = !page.previous;
    byId("boxes").replaceChildren(...page.fields.filter((field) => field.box).map((field) => put(this.#button(field), field.box)));
    const unplaced = page.fields.filter((field) => !field.box).map((field) => this.#button(field, `${field.name.split(": ").at(-1)}: ${field.value || "empty"}`));
    byId("unplaced").replaceChildren(element("span", { className: "quiet" }, "Keyed in or not found:"), ...unplaced);
    byId("unplaced").hidden = !unplaced.length;
  }

  async leaf(way) {
    // A key pressed while a page loads counts from that page.
    while (this.#loading) await this.#loading.catch(() => {});
    if (this.page?.[way]) this.show(this.page[way]);
  }

  zoom(step) {
    this.#zoom = Math.max(0, Math.min(ZOOMS.length - 1, step));
    byId("paper").style.width = `${100 * ZOOMS[this.#zoom]}%`;
    this.#scrollToSpot();
  }

  toggleZoom() {
    this.zoom(ZOOMS.indexOf(ZOOMS[this.#zoom] > 1 ? 1 : 2));
  }

  #showPicture(address) {
    if (byId("scan").getAttribute("src") !== address) byId("scan").src = address;
  }

  #button(field, text = "") {
    const title = `${field.name}: ${field.value || "empty"} (${STATES[field.state]})`;
    return element("button", { type: "button", className: field.state, title, ariaLabel: title, onclick: () => this.onPick(field.id) }, text);
  }

  #scrollToSpot() {
    const scroller = byId("scroller");
    const [spot, frame] = [byId("spot").getBoundingClientRect(), scroller.getBoundingClientRect()];
    const inSight = spot.top > frame.top + 40 && spot.bottom < frame.bottom - 60 && spot.left > frame.left && spot.right < frame.right;
    if (byId("spot").hidden || inSight) return;
    scroller.scrollBy((spot.left + spot.right - frame.left - frame.right) / 2, (spot.top + spot.bottom - frame.top - frame.bottom) / 2);
  }
}
