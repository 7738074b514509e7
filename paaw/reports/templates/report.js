// Sections open without this. It draws the charts that are in view, and follows an address.
"use strict";

const folds = [...document.querySelectorAll(".fold")];
const unfold = document.querySelector(".unfold");
const drawings = new Map();

// A chart takes its width from the page, so it waits until its section is open.
function drawCharts() {
  for (const chart of document.querySelectorAll(".chart")) {
    if (drawings.has(chart) || chart.closest(".fold:not([open])")) continue;
    const spec = JSON.parse(chart.nextElementSibling.textContent);
    drawings.set(chart, vegaEmbed(chart, spec, { renderer: "svg", actions: false }));
  }
  return Promise.all(drawings.values());
}

async function followAddress() {
  const target = document.querySelector(":target");
  target?.closest(".fold")?.setAttribute("open", "");
  await drawCharts();
  target?.scrollIntoView();
}

const allOpen = () => folds.every((fold) => fold.open);

for (const fold of folds) {
  fold.addEventListener("toggle", () => {
    unfold.textContent = `${allOpen() ? "Close" : "Open"} every section`;
    // The window may have changed its width while the section was closed.
    if (fold.open && fold.querySelector(".chart svg")) dispatchEvent(new Event("resize"));
    drawCharts();
  });
}

unfold.hidden = !folds.length;
unfold.addEventListener("click", () => {
  const open = !allOpen();
  for (const fold of folds) fold.open = open;
});

// On paper the brief's charts are narrower. Drawn again, their lettering does not shrink.
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    document.body.classList.toggle("printing", event === "beforeprint");
    dispatchEvent(new Event("resize"));
  });
}

addEventListener("hashchange", followAddress);
followAddress();
