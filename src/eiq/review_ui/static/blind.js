// The keys of the blind check.
addEventListener("keydown", (event) => {
  const button = /^F\d$/.test(event.key) && document.querySelector(`[aria-keyshortcuts="${event.key}"]`);
  if (button || (event.repeat && event.key === "Enter")) event.preventDefault();
  if (button && !event.repeat) button.click();
});
