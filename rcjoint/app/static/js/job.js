/* A run or a study while it is being solved, and the list of those in the folder. */
import { makeChart } from "./chart.js";
import { badge, button, fill, h, list } from "./dom.js";
import { listed, pulse } from "./folder.js";
import { attempt, call, link, showCommands } from "./shell.js";

export function makeJob() {
  const [title, doing, notes, chart] = [h("h1"), h("p.muted", { role: "status" }), h("div"), makeChart()];
  const bar = h("progress", { "aria-label": "Progress" });
  let name = "";
  const cancel = button("Cancel", attempt(() => call("cancel", { name }).then(pulse)));
  const top = h("div.heading", {}, h("div", {}, title, doing), bar, cancel);
  const remark = h("p.muted", {}, "Each converged step is stored as it is reached. Solving goes on if you leave or close this page.");
  const element = h("div.job");

  function show(job) {
    title.textContent = name = job.name;
    const words = job.share ? `${job.doing}: ${Math.round(100 * job.share)} %` : `${job.doing}.`;
    if (doing.textContent !== words) doing.textContent = words;
    if (job.share) bar.value = job.share;
    else bar.removeAttribute("value");
    fill(notes, list([...new Set(job.warnings)], ".note.warn"), list(job.ended));
    fill(element, top, job.kind === "run" && chart.element, notes, remark);
    chart.show({ units: job.units, curves: [{ points: job.points }], now: job.points.at(-1) });
    showCommands(job.command);
    return element;
  }

  return { show };
}

/** Links that are kept from one listing to the next, so that the focus is too. */
export function makeIndex(kind) {
  const [element, links] = [h("div.index"), new Map()];

  function show(current) {
    return fill(element, listed(kind).map(({ name, title, status }) => {
      if (!links.has(name)) links.set(name, link(kind, name));
      links.get(name).setAttribute("aria-current", name === current);
      return fill(links.get(name), h("strong", {}, name), status && badge(status), title && h("span.muted", { title }, title));
    }));
  }

  return { element, show };
}
