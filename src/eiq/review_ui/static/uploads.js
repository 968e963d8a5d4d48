// Sends files one after another. None is dropped unseen: while any waits, the page stays, or says which were not sent.
import { byId, counted, csrfToken, element } from "./common.js";

const waiting = new Set();
let queue = Promise.resolve();

// Both are kept for this tab alone, and outlast a reload.
const recalled = (name) => JSON.parse(sessionStorage.getItem(name));
const remember = (name, value) => sessionStorage.setItem(name, JSON.stringify(value));
const bad = (text) => element("span", { className: "bad" }, text);

function showWaiting() {
  const note = byId("sending");
  note.hidden = !waiting.size;
  note.textContent = `Sending ${counted(waiting.size, "file")}. Until that is done, links open in a new tab.`;
  remember("unsent", [...waiting].map(({ file }) => file.name));
}

function send(job) {
  const [request, form, bar] = [new XMLHttpRequest(), new FormData(), element("progress", { value: 0, ariaLabel: `Sending ${job.file.name}` })];
  job.line.replaceChildren(job.line.firstChild, bar);
  for (const [name, value] of [...job.delivery, ["file", job.file]]) form.append(name, value);
  request.open("POST", "/uploads");
  request.responseType = "json";
  request.setRequestHeader("Accept", "application/json");
  request.setRequestHeader("X-CSRFToken", csrfToken);
  request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
  return new Promise((resolve) => {
    request.onloadend = () => resolve(request);
    request.send(form);
  });
}

function enqueue(file, line, sent) {
  const job = { file, line, delivery: ["label", "received", "password"].map((name) => [name, byId(name).value]) };
  line.replaceChildren(element("strong", {}, file.name), element("span", {}, "Waiting"));
  waiting.add(job);
  showWaiting();
  queue = queue.then(async () => {
    const { status, response } = await send(job);
    const failure = status === 413 ? "Refused: the file is too large." : "It was not received. If you were signed out, sign in again.";
    const { message, error = message ? "" : failure, problems = [] } = response ?? {};
    line.replaceChildren(line.firstChild, ...(message ? [element("span", {}, message)] : []), ...[error, ...problems].filter(Boolean).map(bad));
    if (error) line.append(element("button", { ariaLabel: `Send ${file.name} again`, onclick: () => enqueue(file, line, sent) }, "Send it again"));
    waiting.delete(job);
    showWaiting();
    await sent().catch(() => {});
  });
}

function keepTheBatch() {
  const today = byId("received").defaultValue;
  const { label, received, on } = recalled("batch") ?? {};
  if (on === today) [byId("label").value, byId("received").value] = [label, received];
  for (const name of ["label", "received"]) {
    byId(name).addEventListener("input", () => remember("batch", { label: byId("label").value, received: byId("received").value, on: today }));
  }
}

function stayWhileFilesWait() {
  for (const name of recalled("unsent") ?? []) {
    byId("uploads").append(element("li", {}, element("strong", {}, name), bad("The page was left before this was sent. Drop it here again.")));
  }
  showWaiting();
  const elsewhere = (from) => {
    if (!waiting.size || !from || from.target) return;
    from.target = "_blank";
    setTimeout(() => from.removeAttribute("target"));
  };
  addEventListener("click", ({ target }) => elsewhere(target.closest("a[href]")));
  // Signing out would refuse the files that wait, so that is left to the question below.
  addEventListener("submit", ({ target }) => elsewhere(target.action.endsWith("/sign-out") ? null : target));
  addEventListener("beforeunload", (event) => waiting.size && event.preventDefault());
}

// `sent` is called after each file.
export function takeUploads(sent) {
  const take = (files) => {
    for (const file of files) {
      const line = element("li");
      byId("uploads").prepend(line);
      enqueue(file, line, sent);
    }
  };
  keepTheBatch();
  stayWhileFilesWait();
  byId("files").addEventListener("change", ({ target }) => {
    take([...target.files]);
    target.value = "";
  });
  // The whole window takes a drop: a near miss would otherwise open the file in place of the site.
  for (const name of ["dragover", "dragleave", "drop"]) {
    addEventListener(name, (event) => {
      event.preventDefault();
      byId("drop").classList.toggle("over", name === "dragover");
      if (name === "drop") take([...event.dataTransfer.files]);
    });
  }
}
