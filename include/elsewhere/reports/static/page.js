"use strict";
const root = document.body.dataset.root;

// Airflow's frame may not open windows, so the page around it follows the link.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a.doi");
  if (!link || !window.frameElement) return;
  event.preventDefault();
  Object.assign(parent.document.createElement("a"), { href: link.href, target: "_blank", rel: link.rel }).click();
});

document.querySelectorAll("[data-submit-on-change]").forEach((form) => form.addEventListener("change", () => form.submit()));

function complain(message) {
  const box = document.querySelector("[role=alert]");
  box.textContent = message;
  box.hidden = !message;
}

// Resolves to the reply's JSON, or throws an Error that a person can read.
async function ask(path, options) {
  const reply = await fetch(root + path, options).catch(() => {
    throw new Error("The server cannot be reached. Try again.");
  });
  const body = await reply.json().catch(() => ({}));
  if (reply.status === 401) throw new Error("Your login has expired. Reload the page.");
  if (!reply.ok) throw new Error(typeof body.detail === "string" ? body.detail : `That failed (HTTP ${reply.status}).`);
  return body;
}
