// Every page works without this. It adds charts and live progress, and saves a few round trips.
"use strict";

// Vega interprets its expressions and adds no styles, since the app's policy allows neither.
async function drawCharts(root) {
  const charts = [...root.querySelectorAll(".chart")];
  if (charts.length) await import("/static/vega.js");
  const options = { renderer: "svg", actions: false, ast: true, defaultStyle: false };
  const draw = (chart) =>
    vegaEmbed(chart, JSON.parse(chart.nextElementSibling.textContent), {
      ...options,
      tooltip: { disableDefaultStyle: true },
    });
  return Promise.all(charts.map(draw));
}

async function follow(bar) {
  const stage = document.getElementById("stage");
  try {
    const job = await (await fetch(bar.dataset.job)).json();
    if (job.state !== "running") return location.reload();
    bar.value = job.progress;
    stage.textContent = job.message;
  } catch {
    stage.textContent = "The server does not answer. Trying again.";
  }
  setTimeout(follow, 300, bar);
}

function showScenarioValues(form) {
  const values = JSON.parse(form.dataset.scenarios)[form.elements.scenario.value] ?? {};
  for (const input of form.querySelectorAll("#levers input, #levers select")) {
    const value = values[input.name] ?? "unset";
    if (input.options) input.options[0].textContent = `(${value})`;
    else input.placeholder = value;
  }
}

const firstCharts = drawCharts(document);
document.querySelectorAll("progress[data-job]").forEach(follow);
document.querySelector("[aria-invalid]")?.focus();

for (const form of document.querySelectorAll("form[data-scenarios]")) {
  form.elements.scenario.addEventListener("change", () => showScenarioValues(form));
  addEventListener("pageshow", () => showScenarioValues(form));
}

for (const form of document.querySelectorAll("form[data-waiting]")) {
  const status = form.querySelector("[role=status]");
  form.addEventListener("submit", () => (status.textContent = form.dataset.waiting));
  addEventListener("pageshow", () => (status.textContent = ""));
}

for (const input of document.querySelectorAll("input[data-most-bytes]")) {
  input.addEventListener("change", () => {
    const most = Number(input.dataset.mostBytes);
    const tooLarge = input.files[0]?.size > most;
    input.setCustomValidity(tooLarge ? `Choose a file of at most ${most / 2 ** 20} MB.` : "");
    input.reportValidity();
  });
}
