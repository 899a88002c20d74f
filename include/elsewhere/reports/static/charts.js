"use strict";
const chartBoxes = () => [...document.querySelectorAll("[data-chart]")];

function drawChart(box, { data: traces, layout, links }) {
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
  if (!root || !links) return;
  box.classList.add("leads");
  box.on("plotly_click", ({ points: [point] }) => {
    if (point.customdata !== undefined) location.href = `${root}/list?${point.customdata}`;
  });
}

function drawCharts() {
  const { charts } = JSON.parse(document.getElementById("data").textContent);
  for (const box of chartBoxes()) drawChart(box, charts[box.dataset.chart]);
}

drawCharts();
document.addEventListener("refreshed", drawCharts);
// Paper is not as wide as the screen that the charts were drawn for.
addEventListener("beforeprint", () => chartBoxes().forEach((box) => Plotly.relayout(box, { width: 660 })));
addEventListener("afterprint", () => chartBoxes().forEach((box) => Plotly.relayout(box, { width: null, autosize: true })));
