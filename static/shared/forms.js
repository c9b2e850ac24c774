// Comforts only: every form works without them.
document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = event.submitter?.dataset.confirm ?? form.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
  if (event.defaultPrevented || form.method !== "post") return;
  // A second tap on a slow network would otherwise send the form again.
  if (form.ariaBusy === "true") return event.preventDefault();
  form.ariaBusy = "true";
  setTimeout(() => (form.ariaBusy = null), 8000);
});

addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

for (const tab of document.querySelectorAll(".tabs [aria-current]")) {
  const [own, bar] = [tab, tab.parentNode].map((each) => each.getBoundingClientRect());
  tab.parentNode.scrollLeft += document.dir === "rtl" ? own.right - bar.right + 80 : own.left - bar.left - 80;
}

document.querySelector("[aria-invalid=true]")?.focus();

for (const button of navigator.clipboard ? document.querySelectorAll("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = button.dataset.done;
  });
}
