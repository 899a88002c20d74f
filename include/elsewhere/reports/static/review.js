"use strict";
const page = document.getElementById("review");
let deciding = false;

function show(query) {
  location.search = new URLSearchParams({ job: page.dataset.job, ...query });
}

// `seen` names the verdict that stood when the page was made, so that nobody overrules a colleague unawares.
async function decide({ verdict, of: key = page.dataset.key, seen }) {
  if (deciding) return;
  deciding = true;
  const { job, doi, next } = page.dataset;
  try {
    const { status } = await post("/review", { job, key, verdict, doi, seen });
    // After a refusal the same manuscript may have another candidate to decide.
    const stays = verdict === "undo" || status === "review";
    show({ key: stays ? key : next });
  } catch (error) {
    if (error.status === 409) return show(verdict === "undo" ? { key, overtaken: 1 } : { key, pasted: doi, overtaken: 1 });
    complain(error.message);
    deciding = false;
  }
}

for (const button of page.querySelectorAll("[data-verdict]")) {
  button.addEventListener("click", () => decide(button.dataset));
}
page.querySelector("form")?.addEventListener("submit", (event) => {
  event.preventDefault();
  show({ key: page.dataset.key, pasted: event.target.elements.pasted.value });
});
