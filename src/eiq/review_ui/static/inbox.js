// Uploads with progress, and keeps the list current while files are read.
import { ask, byId, csrfToken, element } from "./common.js";

let filesDone = null;
let queue = Promise.resolve();

function upload(file, delivery, line) {
  const bar = line.querySelector("progress");
  const request = new XMLHttpRequest();
  const form = new FormData();
  for (const [name, value] of [...delivery, ["file", file]]) form.append(name, value);
  request.open("POST", "/uploads");
  request.responseType = "json";
  request.setRequestHeader("Accept", "application/json");
  request.setRequestHeader("X-CSRFToken", csrfToken);
  request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
  return new Promise((resolve) => {
    request.onloadend = () => {
      const failure = request.status === 413 ? "Refused: the file is too large." : "It was not received. Load the page and try again.";
      const { message, error = message ? "" : failure, problems = [] } = request.response ?? {};
      const lines = [error, ...problems].filter(Boolean).map((text) => element("span", { className: "bad" }, text));
      bar.replaceWith(...(message ? [element("span", {}, message)] : []), ...lines);
      resolve(refreshList().catch(() => {}));
    };
    request.send(form);
  });
}

function take(files) {
  const delivery = ["label", "received", "password"].map((name) => [name, byId(name).value]);
  for (const file of files) {
    const bar = element("progress", { value: 0, ariaLabel: `Sending ${file.name}` });
    const line = element("li", {}, element("strong", {}, file.name), bar);
    byId("uploads").prepend(line);
    queue = queue.then(() => upload(file, delivery, line));
  }
}

async function refreshList() {
  const fresh = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  for (const id of ["packets", "refused", "tray-link"]) {
    const part = fresh.getElementById(id);
    if (part && part.textContent !== byId(id).textContent) byId(id).replaceWith(part);
  }
}

async function watchReading() {
  try {
    const { reading, more, done } = await ask("/uploads/progress");
    const lines = reading.map(({ name, read, pages }) =>
      element("li", {}, element("span", {}, `Reading ${name}: ${read} of ${pages} pages`), element("progress", { value: read, max: pages || 1, ariaLabel: `Reading ${name}` })),
    );
    if (more) lines.push(element("li", {}, element("span", {}, `Waiting: ${more} more`)));
    byId("reading").replaceChildren(...lines);
    if ((filesDone !== null && done !== filesDone) || document.querySelector("[data-checking]")) await refreshList();
    filesDone = done;
  } catch {
    // The next look may find the server again.
  }
  setTimeout(watchReading, document.hidden ? 5000 : 1000);
}

if (byId("drop")) {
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
watchReading();
