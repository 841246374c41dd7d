// Joins the parts: choosing a container, and printing.
import { byId, html } from "./dom.js";
import { openLoad, plan } from "./model.js";
import { Viewer } from "./viewer.js";
import { sheetOf } from "./steps.js";

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;

const viewer = new Viewer();
const loadChoice = byId("load-choice");
const containerRows = [...document.querySelectorAll("#containers tbody tr")];
let printOnlyChosen = false;

const MOST_PRINTED_STEPS = 1000; // Some 250 pages. Many more would hang the browser's print preview.
const printsInParts = plan.loads.length > 1 && plan.loads.reduce((sum, load) => sum + load.steps.length, 0) > MOST_PRINTED_STEPS;

// Only the chosen container is drawn, so a plan of any size opens at once.
function choose(index) {
  const load = openLoad(index);
  loadChoice.selectedIndex = index;
  containerRows.forEach((row, place) => row.classList.toggle("chosen", place === index));
  viewer.show(load);
  byId("sheets").replaceChildren(sheetOf(load, { onPaper: false }));
}

function printSheets(onlyChosen) {
  printOnlyChosen = onlyChosen;
  window.print();
}

loadChoice.append(...plan.loads.map((load) => html("option", {}, load.title)));
loadChoice.addEventListener("change", () => choose(loadChoice.selectedIndex));
containerRows.forEach((row, index) =>
  row.addEventListener("click", () => {
    choose(index);
    byId("viewer").scrollIntoView({ block: "nearest" });
  }),
);

// Inside a notebook's frame, a link to "#search" would load the notebook's own address.
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    document.querySelector(link.getAttribute("href")).scrollIntoView();
  });
}

byId("print-all").addEventListener("click", () => printSheets(false));
byId("print-one").addEventListener("click", () => printSheets(true));
byId("print-one").hidden = plan.loads.length === 1;
byId("in-parts").hidden = !printsInParts;
addEventListener("beforeprint", () => {
  const indexes = printOnlyChosen || printsInParts ? [loadChoice.selectedIndex] : [...plan.loads.keys()];
  document.body.classList.toggle("one-container", printOnlyChosen);
  byId("sheets").replaceChildren(...indexes.map((index) => sheetOf(openLoad(index), { onPaper: true })));
});
addEventListener("afterprint", () => {
  printOnlyChosen = false;
  byId("sheets").replaceChildren(sheetOf(viewer.load, { onPaper: false }));
});

choose(0);
