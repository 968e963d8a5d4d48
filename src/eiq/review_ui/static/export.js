// Says what a download held and left out once it has ended, and offers a large workbook once it is made.
import { ask, byId } from "./common.js";

const outcome = byId("outcome");
let isDownloading = false;

byId("export").addEventListener("submit", () => {
  isDownloading = true;
  outcome.textContent = "Exporting…";
});

byId("export").addEventListener("change", ({ target }) => {
  if (target.name === "what" && target.value === "all") target.form.elements.format.value = "xlsx";
});

async function lookAtTheDownload() {
  const { id, note } = await ask("/export/outcome");
  if (!id || String(id) === outcome.dataset.last) return;
  isDownloading = false;
  outcome.dataset.last = id;
  outcome.textContent = note;
}

async function lookAtTheWorkbooks() {
  const page = new DOMParser().parseFromString(await (await fetch("/export")).text(), "text/html");
  const now = page.getElementById("workbooks");
  if (now && now.innerHTML !== byId("workbooks").innerHTML) byId("workbooks").replaceWith(now);
}

setInterval(() => {
  if (isDownloading) lookAtTheDownload().catch(() => {});
  if (document.querySelector("[data-being-made]")) lookAtTheWorkbooks().catch(() => {});
}, 1000);
