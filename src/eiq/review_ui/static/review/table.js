// The page as a table. It only shows: the keyboard stays in the box above it.
import { byId, element } from "../common.js";
import { isSame } from "./repairs.js";

export const STATES = { doubt: "in doubt", decided: "decided", changed: "changed", removed: "removed", stands: "unchanged" };

// The print beside a total is last year's, but no record bears it out.
const hasLastYear = (page, field) => page.has_last_year && field.record !== "totals";

export class Table {
  #outline = null;
  #pageId = null;
  #isNew = false;
  #pressed = null; // what the mouse is down on. The table must not move under it.
  #cells = new Map();
  #feet = [];

  // `onPick` gets a cell's id, and whether the selection is to reach to it. `onPickAll` gets an id and an extent.
  // `onGap` gets the id of a cell in the same row, and the gap's column.
  constructor({ onPick, onPickAll, onGap }) {
    const sheet = byId("sheet");
    const idAt = ({ target }) => Number(target.closest("[data-id]")?.dataset.id);
    sheet.addEventListener("mousedown", (event) => {
      const extent = event.target.closest("[data-extent]")?.dataset.extent;
      if (event.target.matches(".gap")) onGap(Number(event.target.parentNode.firstChild.dataset.id), event.target.cellIndex - 1);
      if (event.button || !idAt(event)) return;
      this.#pressed = extent ?? "cell";
      if (extent) onPickAll(idAt(event), extent);
      else onPick(idAt(event), event.shiftKey);
    });
    sheet.addEventListener("mouseover", (event) => {
      if (this.#pressed === "cell" && event.buttons === 1 && idAt(event) && !event.target.closest("[data-extent]")) onPick(idAt(event), true);
    });
    for (const end of ["mouseup", "keydown"]) addEventListener(end, () => (this.#pressed = null), true);
  }

  // `marked` has the id of the cursor, the ids of the selection and of a shared cause's fields, and any draft.
  show(page, sums, marked) {
    const outline = JSON.stringify([page.id, page.blocks]);
    if (outline !== this.#outline) this.#build(page);
    this.#outline = outline;
    for (const [id, parts] of this.#cells) this.#paint(parts, page, page.field(id), sums, marked);
    for (const foot of this.#feet) showFoot(foot, page, sums);
  }

  // With as much of its own block as there is room for. It stays put while the cursor moves within sight.
  bringIntoSight(id) {
    const [frame, cell, isNew] = [byId("sheet"), this.#cells.get(id)?.cell, this.#isNew];
    this.#isNew = false;
    if (!cell || this.#pressed || (!isNew && this.isInSight(id, 30))) return;
    const [own, block, start] = [cell, cell.closest("table"), frame].map((each) => each.getBoundingClientRect().top);
    frame.scrollBy(0, (own - block < 0.7 * frame.clientHeight ? block : own - 0.3 * frame.clientHeight) - start);
  }

  isInSight(id, margin = 0) {
    const { cell, head } = this.#cells.get(id);
    const [own, frame] = [cell, byId("sheet")].map((each) => each.getBoundingClientRect());
    return own.top >= frame.top + head.offsetHeight - 2 && own.bottom <= frame.bottom + 2 - margin;
  }

  #build(page) {
    [this.#cells, this.#feet] = [new Map(), []];
    const tables = page.blocks.map((block, index) => this.#block(block, index, page));
    byId("sheet").replaceChildren(...(tables.length ? tables : [element("p", { className: "empty" }, "Nothing was read off this page.")]));
    this.#isNew ||= page.id !== this.#pageId;
    this.#pageId = page.id;
  }

  #block(block, index, page) {
    const first = (ids) => ids.find(Boolean);
    const picking = (extent, id, text, scope) => withData(element("th", { scope, title: text }, text), { extent, id });
    const fields = block.rows.flatMap(({ cells }) => cells.filter(Boolean).map((id) => page.field(id)));
    const earlier = fields[0].role !== "field" ? "" : hasLastYear(page, fields[0]) ? "Last year" : "Printed";
    const names = block.columns?.map(({ name }, column) => picking("column", first(block.rows.map(({ cells }) => cells[column])), name, "col"));
    const plain = [earlier, earlier ? "This year" : "As read", "State"].map((name) => element(name ? "th" : "td", {}, name));
    const title = picking("table", fields[0].id, block.title, "col");
    const heads = block.columns
      ? [element("tr", {}, Object.assign(title, { colSpan: 1 + names.length })), element("tr", {}, element("th", { className: "key" }, `Small: ${earlier.toLowerCase()}`), ...names)]
      : [element("tr", {}, title, ...plain)];
    const head = element("thead", {}, ...heads);
    const rows = block.rows.map(({ name, cells }) => element("tr", {}, picking("row", first(cells), name, "row"), ...cells.flatMap((id) => this.#cell(id, !block.columns, head))));
    const widths = block.columns?.map(({ field }) => element("col", { className: field === "method" ? "narrow-column" : "" })) ?? [];
    const foot = element("tfoot");
    this.#feet.push({ foot, index });
    const parts = [element("colgroup", {}, element("col", { className: "names" }), ...widths), head, element("tbody", {}, ...rows), foot];
    return element("table", { className: block.columns ? "columns" : "list", role: "grid", ariaLabel: block.title }, ...parts);
  }

  #cell(id, isInAList, head) {
    if (!id) return [element("td", { className: "gap", title: "Nothing was read here. Click to fill it in." })];
    const [now, note] = [element("span"), element("small", { className: "bad" })];
    const [before, state] = isInAList ? [element("td", { className: "before" }), element("td", { className: "word" })] : [element("small")];
    const cell = withData(element("td", { id: `cell-${id}` }, now, ...(isInAList ? [] : [before, note])), { id });
    this.#cells.set(id, { cell, now, before, note, state, head });
    return isInAList ? [withData(before, { id }), cell, withData(state, { id })] : [cell];
  }

  #paint(parts, page, field, sums, { cursor, selected, touched, draft }) {
    const earlier = (hasLastYear(page, field) ? field.prior : field.printed) ?? "";
    const text = draft?.id === field.id ? draft.text : field.is_junk ? `${field.value}?` : field.value || (field.carried ?? "");
    const failing = sums.all.find(({ total, holds }) => total?.value_id === field.id && !holds);
    const looks = [field.state, !text && "blank", field.carried && "carried", field.id === cursor && "cursor", selected.has(field.id) && "selected", touched.has(field.id) && "touched"];
    const shown = [text, parts.state || !isSame(earlier, field.value) ? earlier : "", failing ? `paths ${failing.sum}` : "", looks.filter(Boolean).join(" ")];
    if (String(shown) === parts.shown) return;
    parts.shown = String(shown);
    [parts.now.textContent, parts.before.textContent, parts.note.textContent, parts.cell.className] = shown;
    Object.assign(parts.cell, { title: `${field.name}: ${text || "empty"} (${STATES[field.state]})`, ariaSelected: String(selected.has(field.id) || field.id === cursor) });
    parts.cell.dataset.name = field.name;
    if (parts.state) parts.state.textContent = field.state === "stands" ? "" : STATES[field.state];
  }
}

function withData(node, data) {
  Object.assign(node.dataset, data);
  return node;
}

// A table's sums, and how each criteria pollutant's paths stand against the site's total.
function showFoot(own, page, sums) {
  const block = page.blocks[own.index];
  const verdict = (sum) => (sum ? [sum.holds ? "✓" : sum.off, sum.holds ? "good" : "bad"] : [""]);
  const lines = sums.all.filter((sum) => sum.block === block).map((sum) => ["Seasons", [""], [sum.sum], verdict(sum)]);
  if (block.columns?.some(({ adds_up }) => adds_up)) {
    const ids = new Set(block.rows.flatMap(({ cells }) => cells));
    lines.push(["Sum", ...block.columns.map(({ adds_up }, column) => [adds_up ? sums.ofColumn(block, column) : ""])]);
    for (const [pollutant, rates] of Map.groupBy(sums.all.filter((sum) => sum.pollutant && sum.ids.some((id) => ids.has(id))), (sum) => sum.pollutant)) {
      lines.push([`${pollutant} against its total`, ...block.columns.map(({ field }) => verdict(rates.find(({ rate }) => rate === field)))]);
    }
  }
  if (JSON.stringify(lines) === own.shown) return;
  own.shown = JSON.stringify(lines);
  const row = ([name, ...cells]) => element("tr", {}, element("th", { scope: "row" }, name), ...cells.map(([text, className = ""]) => element("td", { className }, text)));
  own.foot.replaceChildren(...lines.map(row));
}
