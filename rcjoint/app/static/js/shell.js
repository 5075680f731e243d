/* What all views share: requests, addresses, notices, and the command line in the footer. */
import { button, byId, fill, h } from "./dom.js";

const GONE = "The app does not answer. If its window was closed, give the command rcjoint app again. "
  + "Saved models and converged steps are kept, and a run can be continued. Copy any unsaved text from this page.";

export const PAGE = crypto.randomUUID();
export const events = new EventTarget();
export const tell = (name) => events.dispatchEvent(new Event(name));
export const on = (name, listener) => events.addEventListener(name, listener);

async function post(address, body) {
  const response = await fetch(address, { method: "POST", body }).catch(() => null);
  if (document.body.classList.toggle("gone", response?.headers.get("content-type") !== "application/json")) {
    notify("gone", "bad", GONE);
    throw new Error("The app does not answer.");
  }
  dismiss("gone");
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

export const call = (action, parameters = {}) => post(`api/${action}`, JSON.stringify(parameters));
export const upload = (file, folder = "") => post(`upload?${new URLSearchParams({ name: folder + file.name })}`, file);

export const address = (view, name) => `#${new URLSearchParams(name ? { view, name } : { view })}`;
export const link = (view, name, ...children) => h("a", { href: address(view, name) }, children);
export const go = (view, name) => { location.hash = address(view, name); };

const notices = new Map();

/** A notice with choices stays until one is taken. */
export function notify(key, kind, text, ...choices) {
  if (notices.get(key)?.firstChild.textContent === text) return;
  const buttons = choices.length ? choices : button("Close", () => dismiss(key));
  notices.set(key, h(`div.note.${kind}`, {}, h("span", {}, text), buttons));
  fill(byId("notices"), [...notices.values()]);
}

export function dismiss(key) {
  if (notices.delete(key)) fill(byId("notices"), [...notices.values()]);
}

/** Wraps what the user asks for, so that a refusal is shown. */
export const attempt = (action) => async (...given) => {
  dismiss("refusal");
  try {
    await action(...given);
  } catch (error) {
    if (!notices.has("gone")) notify("refusal", "bad", error.message);
  }
};

/** Runs one task at a time. Of those asked for meanwhile, only the last is run. */
export function latest(task) {
  let [busy, again] = [false, false];
  return async () => {
    again = true;
    if (busy) return;
    busy = true;
    try {
      while (again) {
        again = false;
        await task(() => again);
      }
    } finally {
      busy = false;
    }
  };
}

export function showCommands(...commands) {
  const quoted = (word) => (/^[\p{L}\p{N}_./:=-]+$/u.test(word) ? word : /["$`!]/.test(word)
    ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`);
  const lines = commands.filter(Boolean).map((words) => ["rcjoint", ...words.map(String).map(quoted)].join(" "));
  const shown = byId("commands");
  if (shown.textContent !== lines.join("")) fill(shown, lines.map((line) => h("code", { title: line }, line)));
}

export function downloadReport(name) {
  h("a", { href: `report?${new URLSearchParams({ name })}`, download: "" }).click();
}
