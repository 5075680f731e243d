/* The form: a section for each table of the model, with its main keys first and the rest on request. */
import { button, fill, h } from "./dom.js";
import { changeKey, draft, settle } from "./draft.js";
import { WORDS, makeField } from "./field.js";
import { attempt } from "./shell.js";

const search = h("input", { type: "search", placeholder: "Find a key", "aria-label": "Find a key", oninput: () => render() });
const sections = h("div.sections.scrolls");
const HINT = "Point at a key to see what it means. A value may carry its own unit, as in 35 MPa.";
const help = h("p", { id: "help" });
export const form = h("section.form", { "aria-label": "Form" }, h("div.bar", {}, search), sections, help);

/** Elements by their key. They are kept between answers, and so is the focus. */
let made = new Map();
let [model, mistakes, seen] = ["", [], new Set()];
const kept = (key, make) => made.get(key) ?? made.set(key, make()).get(key);

/** A lone table is also the first of its list, and keys may be spelt in several ways. */
const plain = (key) => key.toLowerCase().replace(/[\s_-]/g, "").split(".").filter((part) => part !== "0").join(".");
const keyOf = ({ path }) => path.join(".");

/** The field of a mistake, or else the nearest table that holds it. */
function ownerOf(mistake) {
  const groups = (draft.form ?? []).flatMap((section) => section.groups);
  const fitting = [...groups.flatMap((group) => group.fields), ...groups]
    .filter((each) => each.path.length && `${plain(mistake.key)}.`.startsWith(`${plain(keyOf(each))}.`));
  return fitting.sort((a, b) => plain(keyOf(b)).length - plain(keyOf(a)).length)[0];
}

const causesOf = (owner) => mistakes.filter((each) => each.owner === owner).map(({ key, cause }) =>
  (plain(key) === plain(keyOf(owner)) ? cause : `${key}: ${cause}`));

function explain(key, field) {
  const source = field.inherited && " It comes from the model that this file extends.";
  fill(help, h("code", {}, key), " ", field.help, source);
}

/** Adds or removes a table. The focus goes to the new table, or else to the section of the button that is gone. */
const act = (path, action) => attempt(async () => {
  const summary = document.activeElement.closest("details")?.firstChild;
  changeKey({ path, action, typed: "" });
  await settle();
  const within = (group) => !group.offer && group.path.length <= path.length + 1 && `${keyOf(group)}.`.startsWith(`${path.join(".")}.`);
  const fitting = action === "value" ? [] : draft.form.flatMap((section) => section.groups).filter(within);
  ((action === "entry" ? fitting.at(-1) : fitting[0])?.control ?? summary)?.focus();
});

function showField(field, all, words) {
  const [key, causes] = [keyOf(field), causesOf(field)];
  const view = kept(`field ${key} ${field.choices.length > 0}`, () => ({ ...makeField(key, field, explain), first: field.main }));
  view.main ||= field.main || causes.length > 0;
  view.update(field, causes);
  field.control = view.control;
  const found = words.every((word) => `${key} ${field.label} ${field.help}`.toLowerCase().includes(word));
  return (words.length ? found : all || view.main) && view;
}

function showOffer(group, all, words) {
  const key = keyOf(group);
  const causes = causesOf(group);
  if (!(words.length ? words.every((word) => key.includes(word)) : all || group.main || causes.length)) return null;
  const controls = kept(`offer ${key} ${group.offer}`, () => {
    const name = group.offer === "named" && h("input", { "aria-label": "Name of the new material", placeholder: "its name" });
    const add = button(`Add ${group.label.toLowerCase()}`, () => {
      if (!name) act(group.path, group.offer)();
      else if (name.value.trim()) act([...group.path, name.value.trim()], "table")();
      else name.focus();
    }, ".quiet");
    add.addEventListener("focus", () => explain(key, group));
    return [h("div.offer", { onpointerenter: () => explain(key, group) }), name, add];
  });
  group.control = controls[2];
  return fill(controls[0], controls.slice(1), causes.map((cause) => h("p.mistakes", {}, cause)));
}

function showGroup(group, all, words) {
  if (group.offer) return showOffer(group, all, words);
  const [key, causes] = [keyOf(group), causesOf(group)];
  const fields = group.fields.map((field) => showField(field, all, words)).filter(Boolean);
  fields.sort((a, b) => b.first - a.first);
  group.control = fields[0]?.control;
  if (!fields.length && !causes.length) return null;
  const [element, title, remove] = kept(`group ${key || group.label}`, () =>
    [h("fieldset"), h("legend"), button("Remove", act(group.path, "value"), ".quiet.remove")]);
  title.textContent = group.label;
  title.classList.toggle("unseen", group.path.length < 2 && !group.removable);
  remove.setAttribute("aria-label", `Remove ${key}`);
  return fill(element, title, causes.map((cause) => h("p.mistakes", {}, cause)),
    fields.map((each) => each.element), group.removable && remove);
}

const isRest = (section) => !section.groups.some((group) => group.main || group.fields.some((field) => field.main));

function showSection(section, index, words) {
  const view = kept(`section ${section.key}`, () => {
    const more = button("", () => { view.all = !view.all; render(); }, ".quiet.more");
    const [title, body] = [h("summary"), h("div")];
    return { element: h("details", { open: index === 0 }, title, body), title, body, more, all: isRest(section) };
  });
  const fields = section.groups.flatMap((group) => group.fields);
  const onlyRest = isRest(section);
  const groups = section.groups.map((group) => showGroup(group, view.all || onlyRest, words)).filter(Boolean);
  const wrong = mistakes.filter(({ owner }) => fields.includes(owner) || section.groups.includes(owner));
  if (words.length || wrong.some(({ key }) => !seen.has(key))) view.element.open = true;
  const given = fields.filter((field) => field.main && field.value);
  const names = given.filter(({ label }) => label === "Name").map(({ value }) => value);
  const gist = names.length ? names : given.slice(0, 3)
    .map(({ label, value, unit }) => `${label.toLowerCase()} ${WORDS[value] ?? value} ${/^[\d.]+$/.test(value) ? unit : ""}`.trim());
  fill(view.title, h("strong", {}, section.label),
    wrong.length ? h("span.wrong", {}, "needs mending") : h("span.gist", {}, gist.join(", ")));
  view.more.textContent = view.all ? "Show the main keys only" : "Show all keys";
  fill(view.body, groups, !words.length && !onlyRest && view.more);
  view.element.classList.toggle("rest", onlyRest);
  return (groups.length > 0 || !words.length) && view.element;
}

export function render(found = mistakes) {
  if (model !== draft.name) [model, made, search.value, help.textContent] = [draft.name, new Map(), "", HINT];
  mistakes = found.map((mistake) => ({ ...mistake, owner: ownerOf(mistake) }));
  sections.inert = !draft.form;
  if (!draft.form) {
    if (!made.size) fill(sections, h("p.empty", {}, "The form appears once the text can be read."));
    return;
  }
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  // Tables that the model does not use go last. None moves while the user works in it.
  const last = (section) => kept(`place ${section.key}`, () => ({ rest: isRest(section) })).rest;
  const shown = [...draft.form].sort((a, b) => last(a) - last(b))
    .map((section, index) => showSection(section, index, words)).filter(Boolean);
  fill(sections, shown.length ? shown : h("p.empty", {}, "No key has those words."));
  seen = new Set(mistakes.map(({ key }) => key));
}

/** Moves the focus to a mistake's field. Returns whether it has one. */
export function reveal(mistake) {
  search.value = "";
  render();
  const control = ownerOf(mistake)?.control;
  if (!control?.isConnected) return false;
  control.closest("details").open = true;
  control.focus();
  return true;
}
