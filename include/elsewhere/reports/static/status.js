"use strict";
const runs = document.getElementById("runs");
let wasGoing = runs.dataset.going === "True";
let shownRuns;
let nextLook;

async function lookAtRuns() {
  clearTimeout(nextLook);
  try {
    const { html, going } = await ask("/runs");
    if (html !== shownRuns) runs.innerHTML = shownRuns = html; // rendered, and escaped, by the server
    if (wasGoing && !going && document.querySelector("[data-follows-runs]")) refresh();
    wasGoing = going;
  } catch {
    // The line stays as it was, and the next look may succeed.
  }
  clearTimeout(nextLook);
  nextLook = setTimeout(lookAtRuns, wasGoing ? 2000 : 30000);
}

document.addEventListener("changed", lookAtRuns);
nextLook = setTimeout(lookAtRuns, wasGoing ? 2000 : 30000);
