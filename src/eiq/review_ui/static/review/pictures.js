// Pages' pictures, and the enlarged crop.
import { element } from "../common.js";

const MOST_KEPT = 6;
const kept = new Map();

// Decoded, and ready to be put on the screen. Undefined if there is none to be had.
export function picture(address) {
  if (!kept.has(address)) {
    const image = element("img", { src: address, id: "scan", alt: "The scanned page", draggable: false });
    kept.set(address, image.decode().then(() => image, () => void kept.delete(address)));
    if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value);
  }
  return kept.get(address);
}

export function drawCrop(canvas, image, box) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  if (!image || !box) return;
  const [left, top, right, bottom] = box.map((share, index) => share * (index % 2 ? image.naturalHeight : image.naturalWidth));
  const scale = Math.min(1.6, width / (right - left + 30), height / (bottom - top + 18));
  const pen = canvas.getContext("2d");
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
