// The mouse on the scan: a click picks a field, a drag draws a box, and a stray mark can be dragged onto a field.
import { byId } from "../common.js";
import { put } from "./scan.js";

const LEAST_DRAG = 6;

export function watchTheMouse({ onPick, onBox, onGive }) {
  const [paper, band] = [byId("paper"), byId("band")];
  let start = null;
  const idAt = ({ clientX, clientY }) => Number(document.elementFromPoint(clientX, clientY)?.closest("[data-id]")?.dataset.id);
  const isDrag = ({ clientX, clientY }) => Math.hypot(clientX - start.clientX, clientY - start.clientY) > LEAST_DRAG;
  const shares = ({ clientX, clientY }) => {
    const { left, top, width, height } = paper.getBoundingClientRect();
    return [(clientX - left) / width, (clientY - top) / height].map((share) => Math.max(0, Math.min(1, share)));
  };
  const boxTo = (event) => {
    const [[x, y], [endX, endY]] = [start.at, shares(event)];
    return [Math.min(x, endX), Math.min(y, endY), Math.max(x, endX), Math.max(y, endY)];
  };
  const end = () => {
    [start, band.hidden] = [null, true];
    byId("desk").classList.remove("giving");
  };

  paper.addEventListener("mousedown", (event) => {
    const mark = event.target.closest(".mark.doubt") && idAt(event);
    if (!event.button) start = { clientX: event.clientX, clientY: event.clientY, at: shares(event), mark };
  });
  addEventListener("mousemove", (event) => {
    if (!start || !isDrag(event) || !onBox) return;
    if (start.mark) byId("desk").classList.add("giving");
    else put(band, boxTo(event)).hidden = false;
  });
  addEventListener("mouseup", (event) => {
    if (!start) return;
    const [{ mark }, target, dragged, box] = [start, idAt(event), isDrag(event), boxTo(event)];
    end();
    if (!dragged) return target && onPick(target);
    if (!mark) onBox?.(box);
    else if (target && target !== mark) onGive?.(mark, target);
  });
  addEventListener("keydown", (event) => event.key === "Escape" && end());
}
