/* A new study, one that is being solved, or a stored one. */
import { choose } from "./compare-view.js";
import { badge, button, empty, fill, h, list, problem, table } from "./dom.js";
import { isActive, jobOf, pulse } from "./folder.js";
import { makeIndex, makeJob } from "./job.js";
import { attempt, call, downloadReport, go, link, on, showCommands } from "./shell.js";
import { studyForms } from "./study-form.js";

const TITLES = { cracks: "Crack maps", curves: "Load and displacement" };
const [index, job, body, fresh] = [makeIndex("study"), makeJob(), h("div.body.scrolls"), link("study", "", h("strong", {}, "New study"))];
let [name, wasActive] = ["", false];

export const element = h("div.view.listing", {},
  h("nav.scrolls", { "aria-label": "Studies" }, h("h2", {}, "Studies"), h("div.index", {}, fresh), index.element), body);

function showStudy(study) {
  const [own, done] = [jobOf(name), study.rows.length > 0];
  const runs = study.rows.map(([label, status], row) => ({ name: study.runs[row], label, status }));
  const rows = study.rows.map(([label, status, ...cells], row) => [link("run", study.runs[row], label), badge(status), ...cells]);
  fill(body,
    h("div.heading", {}, h("div", {}, h("h1", {}, name)),
      (!done || study.troubles.length > 0) && study.file && button("Continue the study", attempt(() => call("resume_study", { name }).then(pulse)), ".primary"),
      runs.length > 1 && button("Compare the runs", () => { choose(runs); go("compare"); }),
      study.has_report && button("Download the report", () => downloadReport(name))),
    own?.error && problem(own.error),
    study.findings.map((finding) => h("p.note.answer", {}, finding)),
    list(study.troubles, ".note.bad"), list([...new Set(own?.warnings)], ".note.warn"),
    done ? table({ header: study.header, rows }) : empty("This study has not ended. The runs that were solved are kept."),
    Object.entries(study.pictures).map(([key, src]) => {
      const alt = TITLES[key] ?? `Every measure ${key.replace("-", " ")}`;
      return h("details.plot", { open: key === "cracks" }, h("summary", {}, alt), h("img", { src, alt }));
    }));
  showCommands(["study", study.file || "STUDY", "--out", name]);
}

async function load() {
  const asked = name;
  const study = await call("study", { name }).catch((error) => error);
  if (asked !== name || !element.isConnected || isActive(jobOf(name))) return;
  if (!(study instanceof Error)) showStudy(study);
  else if (jobOf(name)?.state === "cancelled") fill(body, empty("The study was cancelled before it had stored anything."));
  else fill(body, h("h1", {}, name), problem(jobOf(name)?.error || study.message));
}

export async function show(wanted) {
  [name, wasActive] = [wanted, isActive(jobOf(wanted))];
  fresh.setAttribute("aria-current", !name);
  index.show(name);
  showCommands(["study", "STUDY"]);
  fill(body, !name ? studyForms() : wasActive ? job.show(jobOf(name)) : empty(`Opening ${name}`));
  if (name && !wasActive) await load();
}

on("pulse", () => {
  if (!element.isConnected) return;
  index.show(name);
  const active = isActive(jobOf(name));
  if (active) fill(body, job.show(jobOf(name)));
  else if (wasActive) load();
  wasActive = active;
});
