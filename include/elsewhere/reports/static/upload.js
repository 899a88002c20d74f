"use strict";
// The file is sent twice, to be read and then to be stored, so that the server never keeps a copy of it.
const form = document.getElementById("upload");
const reading = document.getElementById("reading");
let latest = 0;
let pause;

async function send(step) {
  const [file] = form.querySelector("[type=file]").files;
  const turn = ++latest;
  complain("");
  reading.textContent = file ? "Reading…" : "";
  if (!file) return;
  try {
    if (file.size > Number(form.dataset.limit)) throw new Error("That file is too large to upload. Put it into the inbox instead.");
    const query = new URLSearchParams([...new FormData(form), ["name", file.name]]);
    const { html, said } = await ask(`${form.dataset.path}/${step}?${query}`, { method: "POST", body: file });
    if (turn !== latest) return;
    if (html) reading.innerHTML = html; // rendered, and escaped, by the server
    else reading.replaceChildren(Object.assign(document.createElement("p"), { className: "news", textContent: said }));
  } catch (error) {
    if (turn !== latest) return;
    reading.textContent = "";
    complain(error.message);
  }
}

// Not on "change": a text field sends that as it loses focus, which would swallow the click on the button.
form?.addEventListener("input", (event) => {
  latest++;
  reading.textContent = ""; // nobody may confirm a reading that the form has outdated
  clearTimeout(pause);
  pause = setTimeout(send, event.target.type === "text" ? 600 : 0, "check");
});
form?.addEventListener("submit", (event) => event.preventDefault());
reading?.addEventListener("click", (event) => event.target.id === "confirm" && send("confirm"));
