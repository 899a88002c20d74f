"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const boxes = [...document.querySelectorAll("[data-chart]")];

for (const box of boxes) {
  const { data: traces, layout } = data.charts[box.dataset.chart];
  const axis = { automargin: true, fixedrange: true, gridcolor: "#e8edf0" };
  box.style.height = `${layout.height ?? 340}px`;
  Plotly.newPlot(box, traces, {
    ...layout,
    height: undefined,
    xaxis: { ...axis, ...layout.xaxis },
    yaxis: { ...axis, ticklabelstandoff: 6, ...layout.yaxis },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: "system-ui, sans-serif", color: "#1c2730" },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
  }, { displayModeBar: false, responsive: true });
}
// Paper is not as wide as the screen that the charts were drawn for.
addEventListener("beforeprint", () => boxes.forEach((box) => Plotly.relayout(box, { width: 660 })));
addEventListener("afterprint", () => boxes.forEach((box) => Plotly.relayout(box, { width: null, autosize: true })));

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function manuscriptRow(row) {
  const doi = row.doi ?? row.preprint_doi;
  const href = doi && `https://doi.org/${doi.split("/").map(encodeURIComponent).join("/")}`;
  const flags = (row.flags ?? "").split(" ").filter(Boolean);
  const review = root && element("a", { href: `${root}/review?key=${encodeURIComponent(row.manuscript_key)}` }, "Review");
  return element("tr", {},
    element("td", { className: "wide" }, row.title,
      element("small", {}, [row.manuscript_id, row.authors?.slice(0, 90)].filter(Boolean).join(" · "))),
    element("td", { className: "tight" }, row.decided),
    element("td", {}, element("span", { className: `status ${row.status}` }, data.statuses[row.status]), " ",
      ...flags.map((flag) => element("span", { className: `flag ${flag}` }, data.flags[flag]))),
    element("td", {}, doi && element("a", { className: "doi", href, target: "_blank", rel: "noopener noreferrer" }, row.match_journal ?? doi),
      element("small", {}, row.published_on)),
    element("td", {}, row.reason, " ", review));
}

const list = document.getElementById("manuscripts");
if (list) {
  const [search, status, count, body, more] = ["input", "select", "[role=status]", "tbody", "button"].map((s) => list.querySelector(s));
  let latest = 0;

  // A file holds every row. The web page asks for fifty at a time.
  async function find(start) {
    if (root) return ask(`/manuscripts?${list.dataset.query}&${new URLSearchParams({ q: search.value, status: status.value, start })}`);
    const words = search.value.toLowerCase().split(/\s+/);
    const rows = data.manuscripts.filter((row) => {
      const text = [row.manuscript_id, row.title, row.authors, row.match_journal, row.doi].join(" ").toLowerCase();
      return (!status.value || row.status === status.value) && words.every((word) => text.includes(word));
    });
    return { total: rows.length, rows: rows.slice(start, start + 50) };
  }

  async function show(start) {
    const turn = ++latest;
    try {
      const { total, rows } = await find(start);
      if (turn !== latest) return;
      if (!start) body.replaceChildren();
      body.append(...rows.map(manuscriptRow));
      count.textContent = `${body.rows.length.toLocaleString("en")} of ${total.toLocaleString("en")}`;
      more.hidden = body.rows.length >= total;
    } catch (error) {
      count.textContent = error.message;
    }
  }

  let typing;
  search.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(show, 200, 0);
  });
  status.addEventListener("change", () => show(0));
  more.addEventListener("click", () => show(body.rows.length));
  show(0);
}
