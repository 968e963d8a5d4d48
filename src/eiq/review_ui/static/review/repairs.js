// What each repair would set. Each takes rows of fields, and gives cells: id, revision, text, and where the text came from.
import { Refusal } from "../common.js";
import { fieldsIn, stepOf } from "./selection.js";

const cell = (field, text, source) => [field.id, field.revision, text, ...(source ? [source.id] : [])];
const isOpen = (field) => field.role === "field" && !field.removed;
const refuse = (error, rowWithAGap) => {
  throw new Refusal({ error, rowWithAGap });
};

export function isSame(one, other) {
  return one === other || (Boolean(one && other) && Number(one) === Number(other));
}

// It holds what the filer wrote, and not its print.
function hasWriting(field) {
  return Boolean(field.value) && (!isSame(field.value, field.kept_print) || (field.written !== null && !field.decided_by));
}

// Only writing moves, and the print comes back where it leaves. Writing in the way is pushed along, never overwritten.
export function shift(page, rows, arrow) {
  const moving = new Set(fieldsIn(rows).filter((field) => isOpen(field) && hasWriting(field)));
  const cells = new Map([...moving].map((field) => [field.id, cell(field, field.kept_print ?? "")]));
  for (const field of moving) {
    const target = page.beside(field.id, ...stepOf(arrow));
    if (!target || !isOpen(target)) refuse(`${field.value} has no cell to go to. Clear it first, or shift less.`, page.rowWithAGap(field.id, ...stepOf(arrow)));
    if (hasWriting(target)) moving.add(target);
    cells.set(target.id, cell(target, field.value, field));
  }
  return moving.size ? [...cells.values()] : refuse("There is no writing here to shift.");
}

// A single row is filled from the one above it, as a ditto mark asks.
export function fillDown(page, rows) {
  const [top, ...rest] = rows.length > 1 ? rows : [rows[0].map((field) => field && page.beside(field.id, -1, 0)), rows[0]];
  const unsure = top.find((field) => field?.is_doubt);
  if (unsure) refuse(`Settle ${unsure.name} first: its value would be copied.`);
  const cells = rest.flatMap((row) => row.flatMap((field, column) => (field && isOpen(field) && top[column] ? [cell(field, top[column].value)] : [])));
  return cells.length ? cells : refuse("There is no value above to fill down.");
}

// One value fills the whole selection. A block of them goes in from its top left corner.
export function paste(page, rows, text) {
  const lines = tableIn(text);
  if (lines.length === 1 && lines[0].length === 1) return fieldsIn(rows).filter(isOpen).map((field) => cell(field, lines[0][0]));
  const corner = fieldsIn(rows)[0];
  return lines.flatMap((line, down) =>
    line.flatMap((value, across) => {
      const target = page.beside(corner.id, down, across);
      if (target && isOpen(target)) return [cell(target, value)];
      return value ? refuse(`What you pasted does not fit: there is no cell for "${value}". Nothing was changed.`, page.rowWithAGap(corner.id, down, across)) : [];
    }),
  );
}

// As spreadsheets put it on the clipboard: a cell with a tab, a line break or a quote in it is quoted.
function tableIn(text) {
  const lines = [[]];
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

export const copied = (rows) => rows.map((row) => row.map((field) => field?.value ?? "").join("\t")).join("\n");

// A field with no print is left as it is.
export function keepPrint(rows) {
  const fields = fieldsIn(rows).filter((field) => isOpen(field) && field.print_stands && (field.is_doubt || field.value !== field.kept_print));
  return fields.length ? fields.map((field) => cell(field, field.kept_print)) : refuse("There is no print here that does not already stand.");
}

export const clear = (rows) => fieldsIn(rows).filter(isOpen).map((field) => cell(field, ""));

// Junk, marks and whole pages are never accepted in passing, nor is a doubt that the scan alone cannot answer.
export const canBeAccepted = (field) => field.is_doubt && !field.is_junk && !field.is_asked_by_itself && ["field", "identifier"].includes(field.role);

export function accept(fields) {
  const fit = fields.filter(canBeAccepted);
  return fit.length ? fit.map((field) => cell(field, field.value)) : refuse("No doubt in sight can be accepted as it stands.");
}

export function dismissMarks(page) {
  const marks = page.fields.filter((field) => field.role === "mark" && field.is_doubt);
  return marks.length ? marks.map((mark) => cell(mark, mark.value)) : refuse("This page has no mark left to dismiss.");
}
