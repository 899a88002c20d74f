"use strict";
const page = document.getElementById("review");
let deciding = false;

async function decide(verdict, doi, key = page.dataset.key) {
  if (deciding) return;
  deciding = true;
  const { job, next } = page.dataset;
  try {
    const { status } = await post("/review", { job, key, verdict, doi });
    // After a refusal the same manuscript may have another candidate to decide.
    const stays = verdict === "undo" || status === "review";
    location.search = new URLSearchParams(stays ? { job, key } : { job, key: next });
  } catch (error) {
    complain(error.message);
    deciding = false;
  }
}

for (const button of page.querySelectorAll("[data-verdict]")) {
  button.addEventListener("click", () => decide(button.dataset.verdict, page.dataset.doi, button.dataset.of));
}
page.querySelector("form")?.addEventListener("submit", (event) => {
  event.preventDefault();
  decide("accept", event.target.elements.doi.value);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") document.activeElement.blur();
  if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input")) return;
  const control = [...page.querySelectorAll("[data-key]")].find((one) => one.dataset.key === event.key.toLowerCase());
  if (!control) return;
  event.preventDefault();
  if (control.matches("input")) control.focus();
  else control.click();
});
window.focus(); // inside Airflow's frame, or the keys go to the page around it
