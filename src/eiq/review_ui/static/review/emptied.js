// In place of the correction screen, once a packet's last page has been moved away. That can be undone too.
import { ask, byId } from "../common.js";

const button = byId("undo");
const { packet, event } = button.dataset;

button.onclick = () =>
  ask(`${packet}/undo`, { event }).then(
    () => location.replace(`${packet}/review`),
    (refusal) => (byId("problem").textContent = refusal.message),
  );
addEventListener("keydown", ({ key, ctrlKey, metaKey, repeat, target }) => {
  if (!repeat && !target.matches("input") && (key === "\\" || (key === "z" && (ctrlKey || metaKey)))) button.click();
});
