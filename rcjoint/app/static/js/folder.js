/* Follows the app's folder and its jobs, which other tabs and other programs change too. */
import { call, latest, tell } from "./shell.js";

export const folder = { models: [], runs: [], studies: [], meshes: [], tables: [], jobs: [], stamps: {} };
/** The model file and the run whose stamps are wanted. */
export const watched = { model: "", run: "" };

export const isActive = (job) => job?.state === "waiting" || job?.state === "solving";
export const jobOf = (name) => folder.jobs.find((job) => job.name === name);

export async function relist() {
  Object.assign(folder, await call("contents"));
  tell("listed");
}

/** The runs or studies on disk, after those that this app has only just begun. */
export function listed(kind) {
  const stored = kind === "run" ? folder.runs : folder.studies;
  const begun = folder.jobs.filter((job) => job.kind === kind && isActive(job)).reverse();
  return [...begun.map(({ name, state }) => ({ name, status: state })),
    ...stored.filter(({ name }) => !isActive(jobOf(name)))];
}

let timer;

export const pulse = latest(async () => {
  clearTimeout(timer);
  try {
    const [asked, began] = [{ ...watched }, performance.now()];
    const { jobs, ...stamps } = await call("pulse", asked);
    const states = (all) => all.map((job) => job.name + job.state).join();
    const changed = states(jobs) !== states(folder.jobs);
    const contents = changed ? await call("contents") : {};
    Object.assign(folder, contents, { jobs, stamps: { ...stamps, asked, began } });
    if (changed) tell("listed");
    tell("pulse");
  } catch {
    // `call` has said so if the app is gone, and a view says why its own file cannot be read.
  }
  timer = setTimeout(pulse, folder.jobs.some(isActive) ? 300 : 1500);
});
