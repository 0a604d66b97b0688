// Draws a document's charts.
"use strict";

const { figures, config } = JSON.parse(document.getElementById("charts").textContent);

for (const [id, { data, layout }] of Object.entries(figures)) {
  if (document.getElementById(id)) Plotly.newPlot(id, data, layout, config);
}
