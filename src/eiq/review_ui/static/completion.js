// Completes a code in an input, by code, name or CAS number.
import { ask, element } from "./common.js";

export class Completion {
  #codes = [];
  #chosen = -1;
  #asked = 0;
  #answer = Promise.resolve();

  // `table` gives the name of the code table that applies now, if any.
  constructor(input, list, table) {
    Object.assign(this, { input, list, table });
    input.addEventListener("input", () => (this.#answer = this.#look()));
    input.addEventListener("blur", () => this.close());
    input.addEventListener("keydown", (event) => this.#onKey(event));
  }

  // What Enter means: the marked code if there is one, else the text as typed.
  async value() {
    await this.#answer;
    if (this.#chosen >= 0) this.input.value = this.#codes[this.#chosen].value;
    this.close();
    return this.input.value;
  }

  close() {
    this.#asked += 1;
    this.#show([], -1);
  }

  async #look() {
    const [turn, typed, table] = [++this.#asked, this.input.value.trim(), this.table()];
    if (!table || !typed) return this.#show([], -1);
    const { codes } = await ask(`/codes/${table}?${new URLSearchParams({ q: typed })}`).catch(() => ({ codes: [] }));
    if (turn !== this.#asked) return;
    // Only a name or CAS number that leads to a number or a letter is marked for the reviewer; a word stays as typed.
    const isNumericTable = /^\d+$/.test(codes[0]?.value ?? "");
    const isTypedAsCode = /^\d+$/.test(typed) && !codes[0]?.name.endsWith(`CAS ${typed}`);
    const namesALetter = codes[0]?.value.length === 1 && typed.length > 1;
    this.#show(codes, (isNumericTable || namesALetter) && !isTypedAsCode ? 0 : -1);
  }

  #onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (this.list.hidden || (!step && event.key !== "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    if (step) this.#show(this.#codes, ((this.#chosen < 0 && step < 0 ? 0 : this.#chosen) + step + this.#codes.length) % this.#codes.length);
    else this.close();
  }

  #show(codes, chosen) {
    [this.#codes, this.#chosen] = [codes, chosen];
    const options = codes.map(({ value, name }, index) => {
      const about = { id: `${this.list.id}-${index}`, role: "option", ariaSelected: String(index === chosen) };
      const option = element("li", about, element("strong", {}, value), ` ${name}`);
      option.addEventListener("mousedown", (event) => {
        event.preventDefault();
        this.input.value = value;
        this.close();
      });
      return option;
    });
    this.list.replaceChildren(...options);
    this.list.hidden = !codes.length;
    this.input.ariaExpanded = String(codes.length > 0);
    if (chosen >= 0) this.input.setAttribute("aria-activedescendant", options[chosen].id);
    else this.input.removeAttribute("aria-activedescendant");
  }
}
