"use strict";
const root = document.body.dataset.root;

// Airflow's frame may not open windows, so the page around it follows the link.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a.doi, a[target=_blank]");
  if (!link || !window.frameElement) return;
  event.preventDefault();
  Object.assign(parent.document.createElement("a"), { href: link.href, target: "_blank", rel: link.rel }).click();
});
if (window.frameElement) document.querySelector(".account")?.remove(); // Airflow's side bar has all that
document.querySelector("[data-print]")?.addEventListener("click", () => window.print());

function complain(message) {
  const box = document.getElementById("complaint") ?? document.querySelector("main > [role=alert]");
  box.textContent = message;
  box.hidden = !message;
}

async function answerTo(address, options) {
  const reply = await fetch(address, options).catch(() => {
    throw new Error("The server cannot be reached. Try again.");
  });
  if (reply.ok) return reply;
  if (reply.status === 401) throw new Error("Your login has expired. Reload the page.");
  const { detail } = await reply.json().catch(() => ({}));
  const message = typeof detail === "string" ? detail : `That failed (HTTP ${reply.status}).`;
  throw Object.assign(new Error(message), { status: reply.status });
}

// Resolves to the reply's JSON, or throws an Error that a person can read.
async function ask(path, options) {
  return (await answerTo(root + path, options)).json();
}

function post(path, fields) {
  return ask(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) });
}

// Only the parts marked data-part are replaced, so the control that is in use keeps the focus.
let latestRefresh = 0;
async function refresh(address = location.href) {
  const turn = ++latestRefresh;
  try {
    const text = await (await answerTo(address)).text();
    if (turn !== latestRefresh) return;
    const fresh = new DOMParser().parseFromString(text, "text/html");
    const focused = document.activeElement.id;
    for (const part of document.querySelectorAll("[data-part]")) {
      part.replaceWith(fresh.querySelector(`[data-part=${part.dataset.part}]`) ?? part);
    }
    if (focused) document.getElementById(focused)?.focus();
    history.replaceState(null, "", address);
    complain("");
    document.dispatchEvent(new Event("refreshed"));
  } catch (error) {
    complain(error.message);
  }
}

let typing;
function filter(form, pause) {
  clearTimeout(typing);
  const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  typing = setTimeout(refresh, pause, `${location.pathname}?${query}`);
}

document.addEventListener("input", ({ target }) => {
  if (target.form?.matches("[data-filters]")) filter(target.form, target.matches("select") ? 0 : 300);
});

function fieldsOf(form, button) {
  const sent = new FormData(form, button);
  const isList = (name) => form.querySelector(`[type=checkbox][name=${name}]`);
  return Object.fromEntries([...sent.keys()].map((name) => [name, isList(name) ? sent.getAll(name) : sent.get(name)]));
}

function go(path) {
  const here = location.pathname + location.search;
  location.href = root + path;
  if (here === root + path.split("#")[0] && path.includes("#")) location.reload();
}

function noteBelow(form, role, text) {
  form.querySelector("[data-answer]")?.remove();
  const note = Object.assign(document.createElement("p"), { role, className: role === "alert" ? "error" : "news" });
  note.dataset.answer = "";
  form.append(note);
  note.textContent = text;
}

async function send(form, button) {
  if (form.ariaBusy === "true") return;
  form.ariaBusy = "true";
  try {
    const { next, html, said } = await post(form.dataset.post, fieldsOf(form, button));
    if (next) return go(next);
    if (said) noteBelow(form, "status", said);
    if (html) {
      const card = form.closest("[data-card]");
      card.innerHTML = html; // rendered, and escaped, by the server
      card.querySelector("[tabindex]").focus();
    }
    document.dispatchEvent(new Event("changed"));
  } catch (error) {
    noteBelow(form, "alert", error.message);
  }
  form.ariaBusy = "false";
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("[data-post], [data-filters]")) return;
  event.preventDefault();
  if (form.dataset.post) send(form, event.submitter);
  else filter(form, 0);
});
