/* Asks for a sweep of one key, or for the least steel. */
import { empty, fill, h, labelled, problem, setChoices } from "./dom.js";
import { draft, save } from "./draft.js";
import { pulse } from "./folder.js";
import { call, go, link } from "./shell.js";

const DAMAGE = [["cosmetic", "Cosmetic"], ["needs-injection", "Needs injection"], ["none", "None"], ["", "No limit"]];
const input = (name, placeholder, required = false) => h("input", { name, placeholder, required, autocomplete: "off" });

/** Keys of the open model that hold one value, the main ones first. */
function keysOf(numeric) {
  const fields = (draft.form ?? []).flatMap((section) => section.groups).flatMap((group) => group.fields);
  return fields
    .filter(({ path, value, is_file: isFile }) => !["title", "type", "units"].includes(path[0]) && !isFile && !/^[[{]/.test(value))
    .filter(({ action, choices, value, main }) => !numeric || (action === "value" && !choices.length && (value ? /^[\d.]/.test(value) : main)))
    .sort((a, b) => b.main - a.main);
}

function makeForm(title, remark, action, numeric, ...controls) {
  const [now, refusal, start] = [h("p.muted.now"), h("div"), h("button.primary", {}, action)];
  const key = h("select", { name: "key", onchange: () => describe() });
  const fieldOf = () => keysOf(numeric).find(({ path }) => path.join(".") === key.value);

  function describe() {
    const { value, unit, choices, help } = fieldOf() ?? { choices: [] };
    fill(now, key.value && [`Now ${value || "not set"}. `, unit && `Plain numbers are in ${unit}. `,
      choices.length ? `One of ${choices.join(", ")}.` : help]);
  }

  async function submit(event) {
    event.preventDefault();
    if (start.ariaBusy === "true") return;
    start.ariaBusy = true;
    const typed = Object.fromEntries(new FormData(element));
    try {
      fill(refusal);
      if (!await save()) return;
      const name = await call("start_study", { name: draft.name, question: { ...typed, refine: "refine" in typed } });
      await pulse();
      go("study", name);
    } catch (error) {
      fill(refusal, problem(error.message));
    } finally {
      start.ariaBusy = false;
    }
  }

  const element = h("form.question", { onsubmit: submit, "aria-label": title }, h("h2", {}, title), h("p.muted", {}, remark),
    labelled("Key", key), now, controls, labelled("Read the results at", input("at", "the end of the loading; or 3 %")),
    refusal, start);

  function show() {
    setChoices(key, keysOf(numeric).map(({ path }) => [path.join("."), path.join(".")]),
      key.value || keysOf(numeric).find(({ value, choices }) => value && !choices.length)?.path.join("."));
    describe();
    return element;
  }

  return { show };
}

const sweep = makeForm("Sweep one key", "One run for each value, with a table and crack maps.", "Run the sweep", false,
  labelled("Values, with commas between", input("values", "0, 10, 20", true)));
const search = makeForm("Find the least steel", "It tries both ends, then closes in on the answer in a few runs.", "Find the least", true,
  h("div.row", {}, labelled("From", input("low", "", true)), labelled("To", input("high", "", true)), labelled("In steps of", input("step", "a twentieth"))),
  h("div.row", {}, labelled("Worst damage allowed", setChoices(h("select", { name: "damage" }), DAMAGE, "cosmetic")),
    labelled("Widest joint crack", input("crack_width", "no limit; or 0.4 mm"))),
  h("label.check", {}, h("input", { type: "checkbox", name: "refine", checked: true }), "Confirm with smaller bricks and steps (slower)"));

export function studyForms() {
  if (!draft.name) return empty("A study varies a model. ", link("start", "", "Open one"), " first.");
  if (draft.mistakes.length) return empty(`${draft.name} has mistakes. `, link("model", draft.name, "Mend them"), " first.");
  return [h("h1", {}, `Vary ${draft.name}`),
    h("p.muted", {}, "The model is saved, and a study file is written beside it."), h("div.two", {}, sweep.show(), search.show())];
}
