// Lists with a box to tick on each line. In the tray, ticking a page offers the RN and year that it seems to name.
import { byId } from "./common.js";

const ticks = document.querySelectorAll(':is(li, td) input[type="checkbox"]');

function offerGuess({ checked, form, dataset }) {
  for (const [name, guess] of checked ? Object.entries(dataset) : []) form.elements[name].value ||= guess;
}

for (const tick of ticks) tick.addEventListener("change", () => offerGuess(tick));
byId("all")?.addEventListener("change", ({ target }) => {
  for (const tick of ticks) {
    tick.checked = target.checked;
    offerGuess(tick);
  }
});
