// Where the cursor goes in a page's table, and which cells lie between two.

const STEPS = { ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] };
export const ARROWS = Object.keys(STEPS);
export const stepOf = (arrow) => STEPS[arrow];

// Over gaps, and up or down into the next block. Undefined at the page's edge.
export function moved(page, id, arrow) {
  const [[down, across], { row, column }] = [STEPS[arrow], page.spot(id)];
  if (across) {
    const { cells } = page.rows[row];
    return (across > 0 ? cells.slice(column + 1) : cells.slice(0, column).reverse()).find(Boolean);
  }
  const rows = down > 0 ? page.rows.slice(row + 1) : page.rows.slice(0, row).reverse();
  const next = rows.find(({ block, cells }) => block !== page.rows[row].block || cells[column]);
  return next && (next.cells[column] ?? next.cells.findLast(Boolean));
}

// The farthest cell of its own block that way.
export function atTheEdge(page, id, arrow) {
  const next = moved(page, id, arrow);
  return next && page.rows[page.spot(next).row].block === page.rows[page.spot(id).row].block ? atTheEdge(page, next, arrow) : id;
}

export function following(page, id, step) {
  const fields = page.inOrder;
  return fields[fields.findIndex((field) => field.id === id) + step]?.id;
}

// The rectangle between two cells of one block, as rows of fields. A gap is null.
export function between(page, one, other) {
  const [a, b] = [page.spot(one), page.spot(other)];
  if (!a || !b || page.rows[a.row].block !== page.rows[b.row].block) return [[page.field(other)]];
  const rows = page.rows.slice(Math.min(a.row, b.row), Math.max(a.row, b.row) + 1);
  return rows.map(({ cells }) => cells.slice(Math.min(a.column, b.column), Math.max(a.column, b.column) + 1).map((id) => page.field(id) ?? null));
}

// The row, column, table or page that a cell is in, as rows of fields.
export function around(page, id, extent) {
  const { row, column } = page.spot(id);
  const own = page.rows[row];
  const rows = extent === "row" ? [own] : page.rows.filter(({ block }) => extent === "page" || block === own.block);
  return rows.map(({ cells }) => (extent === "column" ? [cells[column]] : cells).map((each) => page.field(each) ?? null));
}

export const fieldsIn = (rows) => rows.flat().filter(Boolean);
