"use strict";
// The list of manuscripts in a report that is a file, and so holds every row.
const data = JSON.parse(document.getElementById("data").textContent);
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function manuscriptRow(row) {
  const doi = row.doi ?? row.preprint_doi;
  const href = doi && `https://doi.org/${doi.split("/").map(encodeURIComponent).join("/")}`;
  const flags = (row.flags ?? "").split(" ").filter(Boolean);
  return element("tr", {},
    element("td", { className: "wide" }, row.title,
      element("small", {}, [row.manuscript_id, row.authors?.slice(0, 90)].filter(Boolean).join(" · "))),
    element("td", { className: "tight" }, row.decided),
    element("td", {}, element("span", { className: `status ${row.status}` }, data.statuses[row.status]), " ",
      ...flags.map((flag) => element("span", { className: `flag ${flag}` }, data.flags[flag]))),
    element("td", {}, doi && element("a", { className: "doi", href, target: "_blank", rel: "noopener noreferrer" }, row.match_journal ?? doi),
      element("small", {}, row.published_on)),
    element("td", {}, row.reason));
}

const list = document.getElementById("manuscripts");
if (list) {
  const [search, status, count, body, more] = ["input", "select", "[role=status]", "tbody", "button"].map((s) => list.querySelector(s));
  const texts = data.manuscripts.map((row) => folded([row.manuscript_id, row.title, row.authors, row.match_journal, row.doi].join(" ")));

  function show(start) {
    const words = folded(search.value).split(/\s+/);
    const rows = data.manuscripts.filter((row, at) => (!status.value || row.status === status.value) && words.every((word) => texts[at].includes(word)));
    if (!start) body.replaceChildren();
    body.append(...rows.slice(start, start + 50).map(manuscriptRow));
    count.textContent = `${body.rows.length.toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
    more.hidden = body.rows.length >= rows.length;
  }

  search.addEventListener("input", () => show(0));
  status.addEventListener("change", () => show(0));
  more.addEventListener("click", () => show(body.rows.length));
  show(0);
}
