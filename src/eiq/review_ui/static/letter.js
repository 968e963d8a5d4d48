// Saves the deficiency letter without leaving the page, so that a refusal loses no edit, and prints it.
import { ask, byId } from "./common.js";

const form = byId("letter");
const { text, revision, answers, current } = form.elements;
let saved = text.value;

form.onsubmit = async (event) => {
  event.preventDefault();
  try {
    if (current?.checked) answers.value = current.value;
    const sent = text.value;
    const answer = await ask(form.action, { revision: revision.value, text: sent, answers: answers.value });
    [revision.value, saved] = [answer.revision, sent];
    const stale = "It is out of date: the findings have changed since it was written.";
    const said = answer.outdated ? { className: "bad", textContent: `Saved. ${stale}` } : { className: "quiet", textContent: "Saved." };
    Object.assign(byId("saved"), said);
    if (!answer.outdated) byId("outdated")?.remove();
    if (event.submitter?.name === "print" && (!answer.outdated || confirm(`${stale} Print it anyway?`))) print();
  } catch (refusal) {
    Object.assign(byId("saved"), { className: "bad", textContent: refusal.message });
  }
};
text.oninput = () => (byId("saved").textContent = "");
// A text box prints only what is in sight.
addEventListener("beforeprint", () => (byId("to-print").textContent = text.value));
addEventListener("beforeunload", (event) => text.value !== saved && event.preventDefault());
