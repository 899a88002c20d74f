"use strict";
// The file is sent twice, to be read and then to be stored, so that the server never keeps a copy of it.
const form = document.getElementById("upload");
const reading = document.getElementById("reading");
const answers = new Map(); // what the person has said of this file's columns and decision words
let latest = 0;
let pause;

function show({ html, said }) {
  const focused = document.activeElement.id;
  const wasOpen = reading.querySelector("details")?.open;
  if (html) reading.innerHTML = html; // rendered, and escaped, by the server
  else reading.replaceChildren(Object.assign(document.createElement("p"), { className: "news", textContent: said, tabIndex: -1 }));
  if (wasOpen) reading.querySelector("details")?.toggleAttribute("open", true);
  (said ? reading.firstChild : document.getElementById(focused))?.focus();
  if (said) document.dispatchEvent(new Event("changed"));
}

async function sendFile(step) {
  const [file] = form.querySelector("[type=file]").files;
  const turn = ++latest;
  complain("");
  reading.querySelector("#confirm")?.remove(); // nobody may confirm a reading that is outdated, or confirm twice
  if (!reading.querySelector("select:focus")) reading.textContent = file ? "Reading…" : "";
  if (!file) return;
  try {
    if (file.size > Number(form.dataset.limit)) throw new Error("That file is too large to upload. Put it into the inbox instead.");
    const query = new URLSearchParams([...new FormData(form), ["name", file.name]]);
    if (answers.size) query.set("words", JSON.stringify([...answers.values()]));
    const reply = await ask(`${form.dataset.path}/${step}?${query}`, { method: "POST", body: file });
    if (turn === latest) show(reply);
  } catch (error) {
    if (turn !== latest) return;
    if (!reading.querySelector("select")) reading.textContent = ""; // or else the answer that caused this can be changed
    complain(error.message);
  }
}

// Not on "change": a text field sends that as it loses focus, which would swallow the click on the button.
form?.addEventListener("input", ({ target }) => {
  latest++;
  if (target.type === "file") answers.clear();
  reading.textContent = "";
  clearTimeout(pause);
  pause = setTimeout(sendFile, target.type === "text" ? 600 : 0, "check");
});
form?.addEventListener("submit", (event) => event.preventDefault());
reading?.addEventListener("click", (event) => event.target.id === "confirm" && sendFile("confirm"));
reading?.addEventListener("change", ({ target }) => {
  const { kind, word } = target.dataset;
  if (target.value === "?") answers.delete(kind + word);
  else answers.set(kind + word, [kind, word, target.value]);
  sendFile("check");
});
