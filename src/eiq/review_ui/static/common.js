// What every page's script needs: asking the server, and making elements whose text stays text.

export const csrfToken = document.querySelector('meta[name="csrf-token"]').content;
export const byId = (id) => document.getElementById(id);

export const counted = (count, noun) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

// Names a request, so that the server knows it if it is sent again.
export const newToken = () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("-");

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export class Refusal extends Error {
  constructor(body) {
    super(body.error);
    Object.assign(this, body);
  }
}

// A GET, or with `fields` a POST. Anything but success throws a Refusal that is fit to show.
// One that `may_pass` is no verdict on the request, which can be sent again.
export async function ask(address, fields) {
  const options = { headers: { Accept: "application/json", "X-CSRFToken": csrfToken } };
  if (fields) Object.assign(options, { method: "POST", body: new URLSearchParams(fields) });
  let response;
  try {
    response = await fetch(address, options);
  } catch {
    throw new Refusal({ error: "The server cannot be reached, so this was not saved. Try again.", may_pass: true });
  }
  if (response.redirected) throw new Refusal({ error: "You are signed out, so this was not saved. Load the page again.", may_pass: true });
  const body = await response.json().catch(() => ({ error: `This was not saved: the server answered ${response.status}.`, may_pass: response.status >= 500 }));
  if (body.error) throw new Refusal(body);
  return body;
}
