// The pages at hand: the one on view, those just left, and the next, which is fetched ahead.
import { ask } from "../common.js";
import { Page } from "./page.js";
import { picture } from "./pictures.js";

const MOST_KEPT = 8;

export class Pages {
  #kept = new Map();
  #sums = new Map();

  // `unsaved` gives the cells of a page that are decided, and still on their way to the server.
  constructor(unsaved) {
    this.unsaved = unsaved;
  }

  atHand(id) {
    return this.#kept.get(id);
  }

  put(described, image = this.atHand(described.id)?.picture) {
    const page = new Page(described);
    page.assume(this.unsaved(page.id));
    page.picture = image?.getAttribute("src") === page.image ? image : null;
    page.sums = this.#sums.get(page.id) ?? [];
    this.#kept.delete(page.id);
    this.#kept.set(page.id, page);
    if (this.#kept.size > MOST_KEPT) this.#forget(this.#kept.keys().next().value);
    return page;
  }

  // With its picture: nothing is put to the reviewer before the paper can be seen.
  async load(id) {
    const before = this.atHand(id);
    const described = await ask(`/pages/${id}`);
    // The answer to a save has come meanwhile, and is newer.
    if (this.atHand(id) === before || !this.atHand(id)) this.put(described);
    const image = described.image && (await picture(described.image));
    const page = this.atHand(id) ?? this.put(described);
    if (page.image === described.image) page.picture = image;
    return page;
  }

  async ready(id) {
    return this.atHand(id)?.picture ? this.atHand(id) : this.load(id);
  }

  async loadSums(id) {
    const { sums } = await ask(`/pages/${id}/sums`);
    this.#sums.set(id, sums);
    if (this.atHand(id)) this.atHand(id).sums = sums;
  }

  keepOnly(...ids) {
    for (const id of this.#kept.keys()) if (!ids.includes(id)) this.#forget(id);
  }

  #forget(id) {
    this.#kept.delete(id);
    this.#sums.delete(id);
  }
}
