// Keeps the inbox current while files are read.
import { ask, byId, element } from "./common.js";
import { takeUploads } from "./uploads.js";

let filesDone = null;

async function refreshList() {
  const fresh = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
  for (const id of ["packets", "refused", "tray-link", "no-records"]) {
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

if (byId("drop")) takeUploads(refreshList);
// Loading the page again would drop the files that wait.
addEventListener("submit", async (event) => {
  if (!event.target.matches(".dismiss")) return;
  event.preventDefault();
  await ask(event.target.action, {}).catch(({ message }) => event.target.after(element("span", { className: "bad" }, message)));
  await refreshList().catch(() => {});
});
watchReading();
