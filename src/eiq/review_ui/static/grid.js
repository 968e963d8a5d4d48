// Settles like doubts from many packets. Each cell is saved at once, as on the correction screen.
import { ask, byId, element, newToken } from "./common.js";

const grid = byId("cells");
const cells = [...document.querySelectorAll(".cell")];
// The latest last. Those of earlier screens have no cell here.
const undoable = byId("grid").dataset.undoable.split(" ").filter(Boolean).reverse().map((each) => ({ packet: `/packets/${each.split(":")[0]}`, event: each.split(":")[1] }));
let saving = Promise.resolve();

const box = (cell) => cell.querySelector("input");
const isSettled = (cell) => cell.classList.contains("settled");
const isUntouched = (cell) => box(cell).value === box(cell).defaultValue;
const inColumnOf = ({ offsetLeft }) => cells.filter((each) => each.offsetLeft <= offsetLeft && offsetLeft < each.offsetLeft + each.offsetWidth);
const isJunk = (cell) => "junk" in cell.dataset && isUntouched(cell) && !isSettled(cell) && !("typed" in cell.dataset);
// Nothing is accepted whose crop has not been on the screen.
const hasCrop = (cell) => cell.querySelector("img").naturalWidth > 0;

function goTo(cell) {
  if (!cell) return byId("more").focus();
  box(cell).focus();
  box(cell).select();
}

function mark(cell, { value, revision, settled }, problem = "") {
  if (value !== undefined) box(cell).value = box(cell).defaultValue = value;
  if (revision !== undefined) cell.dataset.revision = revision;
  cell.classList.toggle("settled", settled);
  cell.querySelector(".done").textContent = settled ? "✓ Saved" : "";
  const why = cell.querySelector(".why");
  why.dataset.reason ??= why.textContent;
  why.textContent = problem || why.dataset.reason;
  why.classList.toggle("bad", Boolean(problem));
  box(cell).ariaInvalid = String(Boolean(problem));
}

// Saves go one after another, while the reviewer is already at the next cell.
function inTurn(task) {
  byId("grid").ariaBusy = "true";
  const mine = (saving = saving.then(task).then(() => mine === saving && (byId("grid").ariaBusy = "false")));
}

function decide(cell) {
  const { packet, id } = cell.dataset;
  const text = box(cell).value;
  const insist = cell.dataset.insisting === text;
  inTurn(async () => {
    if (isSettled(cell)) return;
    // A save whose answer was lost is sent again under the same token.
    if (cell.sent?.text !== text) cell.sent = { text, token: `grid-${newToken()}` };
    try {
      const answer = await ask(`${packet}/values/${id}/decide`, { ...cell.sent, revision: cell.dataset.revision, ...(insist && { insist: 1 }) });
      cell.sent = null;
      undoable.push({ cell, packet, event: answer.event });
      mark(cell, { value: answer.saved, revision: answer.revision, settled: true });
    } catch (refusal) {
      const now = refusal.overtaken && (await ask(`${packet}/values/${id}`).catch(() => ({}))).value;
      if (refusal.may_insist) cell.dataset.insisting = text;
      const advice = refusal.may_insist ? " Press Enter on it again to use it." : "";
      mark(cell, { ...(String(now?.id) === id && { value: now.value, revision: now.revision }), settled: false }, refusal.message + advice);
    }
  });
}

// One that fails to get through stays the latest, so that trying again takes back the same decision.
function undo() {
  inTurn(async () => {
    const { cell, packet, event } = undoable.at(-1) ?? {};
    if (!event) return;
    byId("grid-problem").textContent = "";
    try {
      const { value } = await ask(`${packet}/undo`, { event });
      undoable.pop();
      if (!cell) return void setTimeout(() => location.reload());
      delete cell.dataset.typed;
      mark(cell, { value: value.default, revision: value.revision, settled: !value.is_doubt });
      goTo(cell);
    } catch (refusal) {
      if (!refusal.may_pass) undoable.pop();
      byId("grid-problem").textContent = `Not undone. ${refusal.message}`;
    }
  });
}

function acceptAllInSight() {
  const inSight = (cell) => cell.querySelector("img").getBoundingClientRect().top >= 0 && box(cell).getBoundingClientRect().bottom <= innerHeight;
  const open = cells.filter((cell) => !isSettled(cell));
  const seen = open.filter((cell) => hasCrop(cell) && !isJunk(cell) && inSight(cell) && box(cell).ariaInvalid !== "true");
  seen.forEach(decide);
  goTo(open.find((cell) => !seen.includes(cell)));
}

async function showMore() {
  await saving;
  const refused = cells.find((cell) => box(cell).ariaInvalid === "true" && !cell.dataset.pointedOut);
  if (refused) {
    refused.dataset.pointedOut = "yes";
    return goTo(refused);
  }
  const skipped = Number(grid.dataset.skipped) + cells.filter((cell) => !isSettled(cell)).length;
  location.replace(`?${new URLSearchParams({ reason: grid.dataset.reason, skipped })}`);
}

function onKey(event) {
  const cell = event.target.closest(".cell");
  const step = cell && isUntouched(cell) && { "]": 1, "[": -1 }[event.key];
  if (event.key === "Enter" && event.repeat) event.preventDefault();
  else if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && grid) acceptAllInSight();
  else if (event.key === "\\" && (!cell || isUntouched(cell))) undo();
  else if (event.key === "Escape" && cell) [delete cell.dataset.typed, mark(cell, { value: box(cell).defaultValue, settled: isSettled(cell) }), goTo(cell)];
  else if (step) goTo(cells[Math.max(0, cells.indexOf(cell) + step)]);
  else if (event.key === "ArrowDown" && cell) goTo(inColumnOf(cell).find((each) => each.offsetTop > cell.offsetTop));
  else if (event.key === "ArrowUp" && cell) goTo(inColumnOf(cell).findLast((each) => each.offsetTop < cell.offsetTop) ?? cell);
  else return;
  event.preventDefault();
}

addEventListener("keydown", onKey);
addEventListener("beforeunload", (event) => byId("grid").ariaBusy === "true" && event.preventDefault());
if (grid) {
  for (const [index, cell] of cells.entries()) {
    box(cell).oninput = () => {
      cell.dataset.typed = "";
      mark(cell, { settled: false });
    };
    cell.onsubmit = (event) => {
      event.preventDefault();
      if (!hasCrop(cell)) return;
      if (isJunk(cell)) return mark(cell, { settled: false }, "Type what the page says.");
      if (!isSettled(cell)) decide(cell);
      goTo(cells.slice(index + 1).find((each) => !isSettled(each)));
    };
  }
  byId("accept-all").onclick = acceptAllInSight;
  byId("more").onclick = showMore;
  goTo(cells[0]);
  // The next screen's pages are rendered meanwhile, one at a time so that saving is not held up.
  await Promise.allSettled(cells.map((cell) => cell.querySelector("img").decode()));
  for (const src of grid.dataset.ahead.split(" ").filter(Boolean)) await element("img", { src }).decode().catch(() => {});
}
