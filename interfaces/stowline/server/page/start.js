// The first view: ways to give a file, and the latest jobs.

import { boxCount, byId, html } from "../shared/dom.js";
import { Problem, call } from "./api.js";
import { guarded, show } from "./frame.js";
import { STATES, counted, percent } from "./wording.js";

const WHEN = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

export function offerFiles(take) {
  byId("choose").onclick = byId("replace").onclick = () => byId("file").click();
  byId("file").onchange = guarded(async () => {
    const [file] = byId("file").files;
    byId("file").value = ""; // Or the same file, mended, could not be chosen again.
    if (file) await take(file);
  });
  byId("example").onclick = guarded(async () => {
    const response = await fetch("page/example.csv");
    await take(new File([await response.blob()], "example.csv"));
  });
  const dragging = (on) => document.body.classList.toggle("dragging", on);
  document.ondragover = (event) => {
    event.preventDefault();
    dragging(event.dataTransfer.types.includes("Files"));
  };
  document.ondragleave = () => dragging(false);
  document.ondrop = guarded(async (event) => {
    event.preventDefault();
    dragging(false);
    const { files } = event.dataTransfer;
    if (files.length > 1) throw new Problem(422, "Drop one file at a time.");
    if (files.length) await take(files[0]);
  });
}

export async function showStart() {
  show("start");
  const { jobs } = await call("v1/jobs?limit=8");
  byId("recent").hidden = !jobs.length;
  byId("recent-jobs").replaceChildren(...jobs.map(entry));
}

function entry(job) {
  const best = job.summary ?? job.progress;
  const parts = [
    html("b", {}, boxCount(job.boxes)),
    html("span", {}, best ? `${counted(best.containers, "container")}, ${percent(best.fill)} full` : ""),
    html("small", {}, WHEN.format(new Date(job.submitted_at))),
    html("span", { class: `pill ${job.state}` }, STATES[job.state]),
  ];
  return html("li", {}, html("a", { href: `#job/${job.id}` }, parts));
}
