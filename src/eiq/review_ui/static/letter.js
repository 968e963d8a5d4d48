// Saves the deficiency letter without leaving the page, so that a refusal loses no edit, and prints it.
import { ask, byId } from "./common.js";

const form = byId("letter");
const { text, revision } = form.elements;
let saved = text.value;

form.onsubmit = async (event) => {
  event.preventDefault();
  try {
    revision.value = (await ask(form.action, { revision: revision.value, text: text.value })).revision;
    saved = text.value;
    Object.assign(byId("saved"), { className: "quiet", textContent: "Saved." });
    if (event.submitter?.name === "print") print();
  } catch (refusal) {
    Object.assign(byId("saved"), { className: "bad", textContent: refusal.message });
  }
};
text.oninput = () => (byId("saved").textContent = "");
// A text box prints only what is in sight.
addEventListener("beforeprint", () => (byId("to-print").textContent = text.value));
addEventListener("beforeunload", (event) => text.value !== saved && event.preventDefault());
