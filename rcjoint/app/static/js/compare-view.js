/* Several runs: their curves, their crack maps at one displacement, and the keys that differ. */
import { COLOURS, makeChart } from "./chart.js";
import { badge, empty, fill, h, labelled, legend, problem, setChoices, table } from "./dom.js";
import { folder, isActive, jobOf } from "./folder.js";
import { call, latest, link, on, showCommands } from "./shell.js";
import { SURFACES } from "./stepper.js";

const [choices, body, chart, frame, caption] = [h("div.index"), h("div.body.scrolls"), makeChart(), h("div.frame"), h("output")];
const surface = setChoices(h("select", { onchange: () => drawCracks() }), SURFACES);
const slider = h("input", { type: "range", min: 0, oninput: () => drawCracks() });
let [chosen, extra, displacements, known] = [[], [], [], new Set()];

export const element = h("div.view.listing", {},
  h("div.scrolls", { role: "group", "aria-label": "Runs to compare" }, h("h2", {}, "Runs to compare"), choices), body);

const labelsOf = (names) => names.map((name) => extra.find((run) => run.name === name)?.label ?? name);

const drawCracks = latest(async (outdated) => {
  const [names, displacement] = [[...chosen], displacements[slider.value] ?? null];
  if (names.length < 2) return;
  caption.textContent = displacement ?? "Each at its last step";
  slider.setAttribute("aria-valuetext", caption.textContent);
  if (element.isConnected) {
    showCommands(["compare", ...names], ["plot", ...names, "--kind", "curve", "--kind", "cracks", "--on", surface.value,
      ...(displacement ? ["--displacement", displacement] : [])]);
  }
  frame.setAttribute("aria-busy", true);
  try {
    const src = await call("compare_cracks", { names, labels: labelsOf(names), on: surface.value, displacement });
    fill(frame, h("img", { src, alt: `Crack maps of ${names.join(", ")}, on one scale` }));
  } catch (error) {
    fill(frame, problem(error.message));
  }
  frame.setAttribute("aria-busy", outdated());
});

const compare = latest(async (outdated) => {
  if (chosen.length < 2) {
    showCommands(["compare", "DIR", "DIR"]);
    return fill(body, choices.children.length > 1 ? empty("Tick two or more runs.")
      : empty("This needs two runs. Change the ", link("model", "", "model"), " and run it again, or ", link("study", "", "sweep a key"), "."));
  }
  try {
    const found = await call("compare", { names: chosen, labels: labelsOf(chosen) });
    if (outdated()) return;
    displacements = found.displacements;
    slider.value = slider.max = Math.max(displacements.length - 1, 0);
    slider.disabled = !displacements.length;
    const keys = found.curves.map(({ name, stopped }, index) => [stopped ? `${name} (stopped: not a capacity)` : name, COLOURS[index]]);
    fill(body, h("h1.unseen", {}, "Comparison"), h(chosen.length > 2 ? "div.comparison.many" : "div.comparison", {},
      h("section.curves", {}, h("h2", {}, "Load and displacement"), chart.element, h("p.legend", {}, legend(keys))),
      h("section.maps", {}, h("h2", {}, "Cracks"), frame,
        h("div.steps", {}, labelled("On", surface), labelled("At", slider), caption)),
      h("section", { id: "differences" }, h("h2", {}, "Keys that differ"),
        found.keys.rows.length ? table(found.keys) : h("p.muted", {}, "None. These are runs of the same model.")),
      h("section", {}, h("h2", {}, "Results"), table(found.figures))));
    fill(frame, empty("Drawing"));
    chart.show(found);
    drawCracks();
  } catch (error) {
    fill(body, problem(error.message));
  }
});

function toggle(name, box) {
  chosen = box.checked ? [...chosen, name] : chosen.filter((each) => each !== name);
  limit();
  compare();
}

function limit() {
  for (const box of choices.querySelectorAll("input")) box.disabled = !box.checked && chosen.length >= COLOURS.length;
}

/** Runs that are not listed, such as a study's: each a name, a label and a status. */
export function choose(runs) {
  // Variants that come to the same model share one run.
  extra = runs.filter(({ name }, index) => runs.findIndex((run) => run.name === name) === index);
  chosen = extra.slice(0, COLOURS.length).map(({ name }) => name);
  known = new Set(folder.runs.map(({ name }) => name));
}

function showChoices() {
  const stored = folder.runs.filter(({ name }) => !isActive(jobOf(name)));
  const runs = [...extra, ...stored];
  // After a new run, the question is nearly always what it changed.
  if (stored.some(({ name }) => !known.has(name))) chosen = stored.slice(0, 2).map(({ name }) => name).reverse();
  chosen = chosen.filter((name) => runs.some((run) => run.name === name));
  known = new Set(stored.map(({ name }) => name));
  fill(choices, runs.map(({ name, label, title, status }) => h("label", {},
    h("input", { type: "checkbox", checked: chosen.includes(name), onchange: ({ target }) => toggle(name, target) }),
    h("strong", {}, label ?? name), status && badge(status), title && h("span.muted", { title }, title))));
  limit();
}

export function show() {
  showChoices();
  fill(body, empty("Opening the runs"));
  return compare();
}

on("listed", () => {
  const stored = folder.runs.filter(({ name }) => !isActive(jobOf(name)));
  if (element.isConnected && stored.some(({ name }) => !known.has(name))) show();
});
