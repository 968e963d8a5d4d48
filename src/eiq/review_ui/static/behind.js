// Reloads a large packet's summary once its checks have caught up.
import { ask, byId } from "./common.js";

setInterval(async () => {
  const { current } = await ask(byId("behind").dataset.checks).catch(() => ({}));
  if (current) location.reload();
}, 2000);
