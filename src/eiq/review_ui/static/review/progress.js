// What is said of the packet as a whole, and of what is not yet saved.
import { byId, counted } from "../common.js";

let mostDoubts = 0;

// `remaining` takes in the decisions that are still on their way.
export function showProgress({ remaining, confidential, reconciling, weighing, errors, others = [], undo }, outbox) {
  mostDoubts = Math.max(mostDoubts, remaining);
  byId("remaining").textContent = `${counted(remaining, "doubt")} left`;
  Object.assign(byId("progress"), { max: mostDoubts || 1, value: (mostDoubts || 1) - remaining });
  Object.assign(byId("errors"), { hidden: !errors, textContent: counted(errors, "error") });
  Object.assign(byId("others"), { hidden: !others.length, textContent: `Also working on this packet: ${others.join(", ")}.` });
  Object.assign(byId("undo"), { disabled: !undo && !outbox.jobs.length, title: undo ? `Undo: ${undo.action}` : "" });

  const done = weighing ? "No doubt is left, but the packet is still being weighed" : confidential ? "Your part is done" : "Every doubt is settled";
  byId("finished-title").textContent = reconciling ? "This packet is still being reconciled" : remaining ? "No field is chosen" : done;
  byId("go-on").firstChild.textContent = remaining ? "Go to the doubts " : "Go to the summary ";
  const left = `Left for someone who may see confidential pages: ${counted(confidential, "doubt")}.`;
  Object.assign(byId("finished-confidential"), { hidden: !confidential, textContent: left });
}

export function showUnsaved(outbox, refused) {
  const [first] = refused;
  const count = outbox.jobs.length;
  byId("unsaved").hidden = !outbox.failure && !first;
  byId("send-again").hidden = byId("give-up").hidden = !outbox.failure;
  byId("go-to-refused").hidden = Boolean(outbox.failure);
  if (outbox.failure) byId("unsaved-text").textContent = `${counted(count, "change")} not saved yet. ${outbox.failure.message}`;
  else if (first) byId("unsaved-text").textContent = `Not saved: ${first.name}. ${first.message}`;
}

export function say(text) {
  Object.assign(byId("saved"), { textContent: text, title: text });
}
