// One page's fields: where each stands in the table, and which of them are questions.

export class Page {
  #fields = new Map();
  #spots = new Map();

  constructor(described) {
    Object.assign(this, described);
    this.rows = this.blocks.flatMap((block) => block.rows.map((row) => ({ ...row, block })));
    for (const field of this.fields) this.#fields.set(field.id, field);
    this.rows.forEach(({ cells }, row) => cells.forEach((id, column) => id && this.#spots.set(id, { row, column })));
  }

  field(id) {
    return this.#fields.get(id);
  }

  // Its row among all the page's, and its column.
  spot(id) {
    return this.#spots.get(id);
  }

  // Null past the edge of the block that `from` is in.
  beside(from, down, across) {
    const { row, column } = this.spot(from);
    const target = this.rows[row + down];
    return (target?.block === this.rows[row].block && this.field(target.cells[column + across])) || null;
  }

  // Where `beside` finds no field because a row lacks that cell: another of the row's fields.
  rowWithAGap(from, down, across) {
    const { row, column } = this.spot(from);
    const target = this.rows[row + down];
    return target?.block === this.rows[row].block && target.cells[column + across] === null ? this.field(target.cells.find(Boolean)) : null;
  }

  get inOrder() {
    return this.rows.flatMap(({ cells }) => cells.filter(Boolean).map((id) => this.field(id)));
  }

  // Shows a decision before the server has it.
  assume(cells) {
    for (const [id, , value] of cells) {
      if (this.field(id)) Object.assign(this.field(id), { value, default: value, carried: value ? null : this.field(id).carried, state: "decided", is_doubt: false, is_junk: false, cause: null, decided_by: "you" });
    }
  }

  // In the order in which they come up. Fields that share a cause are one question.
  get questions() {
    const members = Map.groupBy(this.fields.filter((field) => field.is_doubt), (field) => field.cause?.name ?? field.id);
    return [...members.values()].map((fields) => ({ fields, place: fields[0].place, cause: fields[0].cause })).sort((one, other) => one.place - other.place);
  }

  questionOf(id) {
    return this.questions.find(({ fields }) => fields.some((field) => field.id === id));
  }
}
