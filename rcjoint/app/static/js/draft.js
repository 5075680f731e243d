/* The model that is being edited. Its text is the truth; the form and the mistakes follow from it. */
import { button } from "./dom.js";
import { folder, relist, watched } from "./folder.js";
import { address, attempt, call, dismiss, notify, on, tell } from "./shell.js";

const PAUSE = 200;

export const draft = { name: "", text: "", saved: "", stamp: "", form: null, mistakes: [], refused: [], earlier: [] };
export const isDirty = () => draft.text !== draft.saved || Boolean(waiting?.change);

let [queue, waiting, timer, stamped] = [Promise.resolve(), null, null, 0];
/** Changes that have been asked for and not yet answered. */
const sent = new Set();

function inTurn(task) {
  const done = queue.then(task);
  queue = done.catch(() => {});
  return done;
}

/** Unsaved text outlives a reload, and the opening of another model. */
function remember() {
  const { name, text, saved, stamp } = draft;
  try {
    sessionStorage.setItem("model", name);
    if (text === saved) sessionStorage.removeItem(`draft ${name}`);
    else sessionStorage.setItem(`draft ${name}`, JSON.stringify({ text, saved, stamp }));
  } catch {
    // Too large to keep. The browser still asks before the page is left.
  }
  tell("text");
}

export const anyUnsaved = () => isDirty() || Object.keys(sessionStorage).some((key) => key.startsWith("draft "));

async function inspect(change = null, answered = () => {}) {
  let text, answer;
  do {
    text = draft.text;
    answer = await call("edit", { name: draft.name, text, change });
  } while (text !== draft.text);
  answered();
  if (answer.text !== text) draft.earlier.push(text);
  Object.assign(draft, { refused: [], changed: change?.path.join(".") }, answer);
  remember();
  tell("inspected");
}

/** Resolves once all that was typed is in the text. */
export function settle() {
  clearTimeout(timer);
  const due = waiting;
  waiting = null;
  if (!due) return queue;
  sent.add(due);
  return inTurn(() => inspect(due.change, () => sent.delete(due)).finally(() => sent.delete(due)));
}

function soon(key, change) {
  if (waiting && waiting.key !== key) attempt(settle)();
  clearTimeout(timer);
  waiting = { key, change };
  timer = setTimeout(attempt(settle), PAUSE);
}

export const isWaiting = (key) => [waiting, ...sent].some((each) => each?.key === key);
export const changeKey = (change) => soon(change.path.join("."), change);
export const recheck = () => inTurn(inspect);

export function changeText(text) {
  if (!waiting) draft.earlier.push(draft.text);
  draft.text = text;
  soon("", null);
  remember();
}

export async function undo() {
  await settle();
  draft.text = draft.earlier.pop() ?? draft.text;
  await recheck();
}

async function load(name, unsaved) {
  const file = await call("open", { name }).catch((error) => {
    if (!unsaved) throw error;
    return {};
  });
  const earlier = name === draft.name ? [...draft.earlier, draft.text] : [];
  Object.assign(draft, { name, text: file.text, saved: file.text, stamp: file.stamp, earlier }, unsaved);
  [watched.model, stamped] = [name, performance.now()];
  dismiss("conflict");
  if (file.note) notify("encoding", "warn", file.note);
  await inspect();
}

export async function open(name) {
  await settle();
  if (name !== draft.name) await inTurn(() => load(name, JSON.parse(sessionStorage.getItem(`draft ${name}`))));
}

export async function saveAs(wanted) {
  await settle();
  const name = await call("save_as", { name: wanted, text: draft.text });
  sessionStorage.removeItem(`draft ${draft.name}`);
  await inTurn(() => load(name));
  if (location.hash.includes("view=model")) history.replaceState(null, "", address("model", name));
  await relist();
}

function showConflict() {
  notify("conflict", "warn", `${draft.name} was changed elsewhere, and you have changes here too.`,
    button("Keep both: save mine as a copy", attempt(() => saveAs(draft.name))),
    button("Load the other version", attempt(() => inTurn(() => load(draft.name)))));
}

/** Resolves to whether the file now holds the text. */
export async function save() {
  await settle();
  return inTurn(async () => {
    const { name, text, stamp } = draft;
    if (text === draft.saved && await call("pulse", { model: name }).then(({ model }) => model === stamp)) return true;
    const written = await call("save", { name, text, stamp });
    if (!written) {
      showConflict();
      return false;
    }
    Object.assign(draft, { saved: text, stamp: written });
    stamped = performance.now();
    dismiss("conflict");
    remember();
    return true;
  });
}

on("pulse", () => inTurn(async () => {
  const { model: stamp, asked, began } = folder.stamps;
  if (asked.model !== draft.name || began < stamped || stamp === null || stamp === draft.stamp) return;
  if (!stamp) {
    Object.assign(draft, { stamp, saved: null });
    remember();
    notify("conflict", "warn", `${draft.name} was moved or deleted. Save writes it again.`);
  } else if (isDirty() || sent.size) showConflict();
  else await load(draft.name).catch((error) => notify("conflict", "bad", error.message));
}));
