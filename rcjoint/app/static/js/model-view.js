/* The form, the text and the preview, side by side. */
import { button, empty, fill, h } from "./dom.js";
import { changeText, draft, open, recheck, saveAs, undo } from "./draft.js";
import { form } from "./form.js";
import { preview, refresh, resized } from "./preview.js";
import { attempt, link, on, showCommands } from "./shell.js";

const text = h("textarea", {
  id: "text", wrap: "off", spellcheck: "false", autocapitalize: "off", oninput: () => changeText(text.value),
});
const back = button("Undo", attempt(undo), ".quiet");
const copy = button("Save as", attempt(async () => {
  const name = prompt("Name of the new file", draft.name);
  if (name) await saveAs(/\.toml$/i.test(name) ? name : `${name}.toml`);
}), ".quiet");
const widen = button("Wider", () => {
  widen.textContent = editor.classList.toggle("wide") ? "Narrower" : "Wider";
  resized();
}, ".quiet");
const editor = h("div.model", {}, form,
  h("section.text", {}, h("div.bar", {}, h("label", { for: "text" }, "Model file"), back, copy, widen), text), preview);

export const element = h("div.view");

export async function show(name) {
  const same = name === draft.name;
  if (!name) {
    showCommands(["examples"]);
    return fill(element, empty("No model is open. ", link("start", "", "Choose a joint type or a file"), "."));
  }
  fill(element, editor);
  try {
    await (same ? recheck() : open(name));
  } catch (error) {
    fill(element, empty(error.message, " ", link("start", "", "Choose another model"), "."));
  }
}

/** Shows the text that the form has changed, at the line that changed. */
function follow() {
  back.disabled = !draft.earlier.length;
  if (text.value === draft.text) return;
  const [before, after, top] = [text.value.split("\n"), draft.text.split("\n"), text.scrollTop];
  const place = after.findIndex((line, index) => line !== before[index]) * parseFloat(getComputedStyle(text).lineHeight);
  const other = text.dataset.name !== draft.name;
  Object.assign(text, { value: draft.text }).dataset.name = draft.name;
  const inSight = place < 0 || (place >= top && place < top + text.clientHeight - 40);
  text.scrollTop = other ? 0 : inSight ? top : place - text.clientHeight / 2;
}

on("text", follow);
on("inspected", () => {
  if (!editor.isConnected) return;
  showCommands(["check", draft.name], ["design", draft.name], ["plot", draft.name]);
  refresh();
});
// A file that the model extends or reads may have been changed in another window.
addEventListener("focus", () => editor.isConnected && draft.name && attempt(recheck)());
