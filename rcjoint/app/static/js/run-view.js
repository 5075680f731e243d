/* One run: its growing curve while it is solved, and then its verdict, curve and pictures. */
import { makeChart } from "./chart.js";
import { badge, button, empty, fill, h, list, problem } from "./dom.js";
import { folder, isActive, jobOf, listed, pulse, watched } from "./folder.js";
import { makeIndex, makeJob } from "./job.js";
import { PAGE, attempt, call, downloadReport, latest, link, on, showCommands } from "./shell.js";
import { makeStepper } from "./stepper.js";

const [index, job, chart, body, warnings] = [makeIndex("run"), makeJob(), makeChart(), h("div.body.scrolls"), h("div", { id: "warnings" })];
let [name, run, loaded, checked] = ["", null, "", {}];

const showCurve = (step) => chart.show({
  units: run.units, curves: [{ points: run.points, stopped: run.status === "stopped" }], events: run.events, now: run.points[step],
});
const stepper = makeStepper(showCurve);

export const element = h("div.view.listing", {}, h("nav.scrolls", { "aria-label": "Runs" }, h("h2", {}, "Runs"), index.element), body);

const report = button("Download the report", attempt(async () => {
  if (report.ariaBusy === "true") return;
  const [asked, label] = [name, report.textContent];
  Object.assign(report, { textContent: "Writing the report", ariaBusy: true });
  try {
    await call("report", { name: asked });
    downloadReport(asked);
  } finally {
    Object.assign(report, { textContent: label, ariaBusy: false });
  }
}));
const resume = button("Continue the run", attempt(() => call("resume", { name }).then(pulse)), ".primary");

function showWarnings(found) {
  const all = [...new Set([...found, ...(jobOf(name)?.warnings ?? [])])];
  const cycles = run.cycles && [run.cycles.text, " To cycle it, set Cycles under Loading."];
  fill(warnings, list(cycles ? [cycles, ...all] : all, ".note.warn"));
}

function showRun() {
  const stopped = run.status === "stopped";
  const figures = run.figures.map(({ label, value, remark, change }) =>
    h("div", {}, h("dt", {}, label), h("dd", {}, value, h("small", {}, remark), change && h("small", {}, change))));
  fill(body,
    h("div.heading", {},
      h("div", {}, h("h1", {}, `${run.headline}.`), h("p.muted", {}, badge(run.status), ` ${name}. ${run.title && `${run.title}. `}${run.size}.`)),
      run.resumable && resume, report),
    jobOf(name)?.error && problem(jobOf(name).error),
    stopped && h("p.note.bad", {}, run.reason, " Its largest load is not a capacity."),
    h("dl.figures", {}, figures),
    h("div.two", {},
      h("div.account", {}, chart.element, warnings, list(stopped ? run.evidence : [run.reason, ...run.evidence]),
        h("details", {}, h("summary", {}, "Limits of this run"), list(run.limits))),
      run.steps.length ? stepper.element : empty("This run stored no cracks or stresses.")));
  showWarnings([]);
  showCurve();
  showCommands(["report", name]);
  if (run.steps.length) stepper.show(name, run);
}

const load = latest(async (outdated) => {
  const asked = name;
  const wanted = () => asked === name && !outdated() && element.isConnected && !isActive(jobOf(name));
  try {
    const answer = await call("results", { name: asked });
    if (!wanted()) return;
    run = answer;
    showRun();
    // A run that the command line is still solving is loaded again at each step.
    if (checked.name !== name) checked = { name, answer: call("warnings", { page: `${PAGE} run`, name }).catch(() => null) };
    checked.answer.then((found) => found && asked === name && showWarnings(found.warnings));
  } catch (error) {
    const ended = jobOf(name);
    if (!wanted()) return;
    fill(body, h("h1", {}, name), ended?.state === "cancelled" ? empty("The run was cancelled before it had stored anything.")
      : problem(ended?.error || error.message), h("p", {}, link("model", "", "Back to the model")));
  }
});

function update() {
  if (!element.isConnected || !name) return;
  index.show(name);
  const [own, { asked, run: stamp }] = [jobOf(name), folder.stamps];
  if (isActive(own)) {
    loaded = "";
    fill(body, job.show(own));
  } else if (asked?.run === name && loaded !== `${name} ${stamp} ${own?.state}`) {
    loaded = `${name} ${stamp} ${own?.state}`;
    load();
  }
}

export async function show(wanted) {
  name = wanted || name || listed("run")[0]?.name || "";
  [watched.run, loaded, checked, folder.stamps.asked] = [name, "", {}, null];
  index.show(name);
  showCommands(["run", "MODEL"]);
  fill(body, name ? empty(`Opening ${name}`) : empty("There are no runs yet. Open a ", link("model", "", "model"), " and press Run."));
  if (name) await pulse();
}

on("pulse", update);
