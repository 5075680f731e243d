/* One key of the form: its label, control, unit and mistakes. */
import { fill, h, setChoices } from "./dom.js";
import { changeKey, draft, isWaiting, settle } from "./draft.js";
import { relist } from "./folder.js";
import { attempt, upload } from "./shell.js";

export const WORDS = { __proto__: null, true: "yes", false: "no" };
const LONG = 13;

export function makeField(key, first, explain) {
  let field = first;
  const id = `key-${encodeURIComponent(key)}`;
  const send = (typed) => changeKey({ path: field.path, action: field.action, typed });
  const control = h(first.choices.length ? "select" : "input", {
    id, name: key, autocomplete: "off", spellcheck: "false", "aria-describedby": `${id}-mistakes ${id}-unit help`,
    oninput: () => send(control.value), onchange: attempt(settle), onfocus: () => explain(key, field),
  });
  const [unit, mistakes] = [h("span.unit", { id: `${id}-unit` }), h("div.mistakes", { id: `${id}-mistakes` })];
  const chooser = first.is_file && h("input", {
    type: "file", "aria-label": `Copy in a file for ${key}`,
    onchange: attempt(async () => {
      if (!chooser.files.length) return;
      const beside = draft.name.replace(/[^/]*$/, "");
      control.value = (await upload(chooser.files[0], beside)).slice(beside.length);
      chooser.value = "";
      send(control.value);
      await relist();
    }),
  });
  const element = h("div.field", { onpointerenter: () => explain(key, field) },
    h("label", { for: id }, first.label), control, unit, chooser, mistakes);

  function update(now, causes) {
    field = now;
    const typing = document.activeElement === control && draft.changed === key && !draft.refused.length;
    const value = typing || isWaiting(key) ? control.value : field.value;
    if (field.choices.length && control instanceof HTMLSelectElement) {
      const usual = WORDS[field.default] ?? field.default;
      const known = [...new Set([...field.choices, value])].filter(Boolean);
      const unset = field.required ? "choose" : usual ? `${usual} (default)` : "not set";
      setChoices(control, [["", unset], ...known.map((each) => [each, WORDS[each] ?? each])], value);
    } else {
      if (control.value !== value) control.value = value;
      control.placeholder = field.required ? "required" : field.default;
    }
    control.required = field.required;
    control.setAttribute("aria-invalid", causes.length > 0);
    unit.textContent = field.unit;
    if (document.activeElement !== control) {
      element.classList.toggle("long", field.is_file || (!field.choices.length && value.length > LONG));
    }
    element.classList.toggle("inherited", field.inherited);
    fill(mistakes, causes.map((cause) => h("p", {}, cause)));
  }

  return { element, control, update };
}
