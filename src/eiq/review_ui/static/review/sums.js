// A page's sums, exact to the last digit, with what is being typed taken in.

const PLACES = 8;
const UNIT = 10n ** BigInt(PLACES);
const SEASONS = ["spring", "summer", "fall", "winter"];
const SCHEDULE = ["hours_per_day", "days_per_week", "weeks_per_year"];
// Totals are compared to four decimals, as the rules compare them.
const HALF_THE_LAST_PLACE = UNIT / 20_000n;

function amount(text) {
  const [, sign, whole, part] = /^(-?)(\d*)(?:\.(\d*))?$/.exec(text?.trim() ?? "") ?? [];
  return whole || part ? BigInt(`${sign}${whole}${(part ?? "").padEnd(PLACES, "0").slice(0, PLACES)}`) : 0n;
}

function spelt(units) {
  const digits = (units < 0n ? -units : units).toString().padStart(PLACES + 1, "0");
  return `${units < 0n ? "−" : ""}${digits.slice(0, -PLACES)}${`.${digits.slice(-PLACES)}`.replace(/\.?0*$/, "")}`;
}

const added = (texts) => texts.reduce((sum, text) => sum + amount(text), 0n);

function compared(sum, target) {
  const off = sum - amount(target);
  const holds = (off < 0n ? -off : off) < HALF_THE_LAST_PLACE;
  return { sum: spelt(sum), target, holds, off: `${off > 0n ? "+" : ""}${spelt(off)}` };
}

export class Sums {
  // `draft` is the id and text of the cell that is being typed in.
  constructor(page, draft) {
    Object.assign(this, { page, draft });
  }

  ofColumn(block, column) {
    return spelt(added(block.rows.map(({ cells }) => this.#valueOf(cells[column]))));
  }

  // Each has a name, terms, their sum, its target, and the ids of the page's fields that are in it.
  get all() {
    return (this.known ??= [...this.page.sums.filter(({ total }) => total).map((each) => this.#criteria(each)), ...this.page.blocks.flatMap((block) => this.#ofASchedule(block))]);
  }

  about(id) {
    return this.all.filter(({ ids }) => ids.includes(id));
  }

  // Ozone ÷ annual is mostly one figure all down a path.
  ratios(id) {
    const { block, cells: own } = this.page.rows[this.page.spot(id).row];
    const [annual, ozone] = ["annual", "ozone"].map((name) => block.columns?.findIndex(({ field, adds_up }) => adds_up && field === name) ?? -1);
    if (annual < 0 || ozone < 0 || ![own[annual], own[ozone]].includes(id)) return null;
    const ratio = (cells) => Number(this.#valueOf(cells[ozone])) / Number(this.#valueOf(cells[annual]));
    const others = block.rows.filter(({ cells }) => cells !== own).map(({ cells }) => ratio(cells)).filter((each) => each > 0 && each < Infinity);
    const usual = others.sort((one, other) => one - other)[others.length >> 1];
    return others.length > 1 && ratio(own) >= 0 && ratio(own) < Infinity ? { own: ratio(own).toPrecision(4), usual: usual.toPrecision(4) } : null;
  }

  #valueOf(id) {
    const field = this.page.field(id);
    return id === this.draft?.id ? this.draft.text : field && !field.removed ? field.value || (field.carried ?? "") : "";
  }

  #term(id) {
    return { value_id: id, page_id: this.page.id, name: this.page.field(id)?.name, value: this.#valueOf(id) };
  }

  #criteria({ name, pollutant, rate, total, here, elsewhere, rest }) {
    const terms = [...here.map((id) => this.#term(id)), ...elsewhere, { name: "all the others", value: rest }].filter(({ value }) => amount(value));
    const target = this.page.field(total.value_id) ? this.#valueOf(total.value_id) : total.value;
    return { name, pollutant, rate, terms, joint: "+", total, ids: [total.value_id, ...here], ...compared(added(terms.map(({ value }) => value)), target) };
  }

  #ofASchedule(block) {
    const ids = new Map(block.columns ? [] : block.rows.map(({ cells: [id] }) => [this.page.field(id).field, id]));
    const has = (names) => names.every((name) => ids.has(name) && this.#valueOf(ids.get(name)));
    const terms = (names) => names.map((name) => this.#term(ids.get(name)));
    const found = [];
    if (has(SEASONS)) {
      const sum = added(terms(SEASONS).map(({ value }) => value));
      found.push({ name: "whole year", block, terms: terms(SEASONS), joint: "+", ids: SEASONS.map((name) => ids.get(name)), ...compared(sum, "100") });
    }
    if (has([...SCHEDULE, "annual_hours"])) {
      const product = terms(SCHEDULE).reduce((own, { value }) => (own * amount(value)) / UNIT, UNIT);
      const own = compared(product, this.#valueOf(ids.get("annual_hours")));
      own.holds ||= own.sum === "8736" && amount(own.target) === amount("8760"); // a year has a day more than 52 weeks
      found.push({ name: "number of annual hours", terms: terms(SCHEDULE), joint: "×", ids: [...SCHEDULE, "annual_hours"].map((name) => ids.get(name)), ...own });
    }
    return found;
  }
}
