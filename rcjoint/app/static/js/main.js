/* Shows the view that the address names, and keeps the header up to date. */
import * as compare from "./compare-view.js";
import { byId, fill } from "./dom.js";
import { anyUnsaved, draft, isDirty, open, save, settle } from "./draft.js";
import { folder, isActive, pulse, relist } from "./folder.js";
import * as model from "./model-view.js";
import * as run from "./run-view.js";
import { address, attempt, call, go, on } from "./shell.js";
import * as start from "./start-view.js";
import * as study from "./study-view.js";

const VIEWS = { start, model, run, compare, study };
const asked = () => new URLSearchParams(location.hash.slice(1));

const route = attempt(async () => {
  const key = Object.hasOwn(VIEWS, asked().get("view")) ? asked().get("view") : "start";
  const name = asked().get("name") ?? (key === "model" ? draft.name : "");
  for (const each of Object.keys(VIEWS)) byId(`to-${each}`).setAttribute("aria-current", each === key && "page");
  fill(document.querySelector("main"), VIEWS[key].element);
  await Promise.all([relist(), settle()]);
  if (VIEWS[key].element.isConnected) await VIEWS[key].show(name);
});

let starting = false;

const solve = attempt(async () => {
  if (starting || !draft.name) return;
  starting = true;
  try {
    await settle();
    if (draft.mistakes.length) {
      go("model", draft.name);
      throw new Error("Mend the model's mistakes before you run it.");
    }
    if (!await save()) return;
    const name = await call("run", { name: draft.name, text: draft.text });
    await pulse();
    go("run", name);
  } finally {
    starting = false;
  }
});

on("text", () => {
  byId("file").hidden = false;
  byId("file-name").textContent = draft.name;
  byId("file-state").textContent = isDirty() ? "not saved" : "saved";
  byId("run").textContent = isDirty() ? "Save and run" : "Run";
  document.title = `${draft.name} - rcjoint`;
});
on("pulse", () => {
  const [job, shown] = [folder.jobs.find(isActive), byId("solving")];
  shown.hidden = !job;
  if (job) Object.assign(shown, { href: address(job.kind, job.name), textContent: `Solving: ${Math.round(100 * job.share)} %` });
});

byId("save").addEventListener("click", attempt(save));
byId("run").addEventListener("click", solve);
addEventListener("keydown", (event) => {
  const action = (event.ctrlKey || event.metaKey) && draft.name && { s: attempt(save), enter: solve }[event.key?.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("beforeunload", (event) => anyUnsaved() && event.preventDefault());
addEventListener("hashchange", route);

// After a reload, the model that was open is open again, whichever view is shown.
const before = sessionStorage.getItem("model");
if (before && !(asked().get("view") === "model" && asked().has("name"))) await open(before).catch(() => {});
await pulse();
route();
