/* What the model looks like now: its cage, a section, the code's verdict and any warnings. */
import { badge, button, fill, h, legend, list, problem, setChoices, table } from "./dom.js";
import { draft } from "./draft.js";
import { render, reveal } from "./form.js";
import { PAGE, call } from "./shell.js";
import { makeSolid } from "./solid.js";

const CALM = 400;
const solid = makeSolid("The cage");
const kind = setChoices(h("select", { "aria-label": "What to show in 3D", onchange: () => refresh() }),
  [["joint", "Cage at the joint"], ["whole", "Whole cage"], ["mesh", "Mesh"]]);
const cut = setChoices(h("select", { "aria-label": "Section", onchange: () => refresh() }), [["", "Section"]]);
const drawing = h("img", { alt: "" });
const [paper, unit, keys] = [h("div.picture", {}, drawing), h("span.muted"), h("p.legend")];
const [wrong, verdicts, flaws, size] = ["mistakes", "verdicts", "flaws", "size"].map((id) => h("div", { id }));
const state = h("span.muted.state", { role: "status" });

export const preview = h("section.preview", { "aria-label": "Preview" },
  h("div.pair.fades", {},
    h("div", {}, h("div.bar", {}, kind, state), solid.element), h("div", {}, h("div.bar", {}, cut, unit), paper)),
  h("div.findings.scrolls", {}, wrong, h("div.fades", {}, verdicts, flaws, size, keys)));

let [turn, drawn] = [0, ""];

function showMistakes(mistakes) {
  render([...mistakes, ...draft.refused]);
  const items = mistakes.map((mistake) => (mistake.key
    ? [button(mistake.key, () => reveal(mistake) || document.getElementById("text").focus(), ".link"), `: ${mistake.cause}`]
    : mistake.cause));
  const count = mistakes.length === 1 ? "One thing" : `${mistakes.length} things`;
  fill(wrong, items.length > 0 && h("div.note.bad", { role: "alert" }, h("strong", {}, `${count} to mend`), list(items)));
}

async function showCage(cage) {
  setChoices(cut, cage.sections.map((title) => [title, title]), cage.section);
  Object.assign(drawing, { src: cage.picture, alt: `${cage.section}, with its bars and dimensions` });
  unit.textContent = `in ${cage.length === "in" ? "inches" : cage.length}`;
  fill(keys, legend(cage.legend));
  const count = cage.flaws.length;
  fill(flaws, h("h3", {}, "Cage", badge(count ? `${count} to look at` : "no clashes")),
    list(cage.flaws), h("p.muted", {}, cage.steel));
  await solid.show(cage.scene, cage.scene.layers);
}

function showVerdict({ verdicts: found, notice }) {
  const open = verdicts.querySelector("details")?.open;
  const checks = ({ header, rows }) => table({ header, rows: rows.map((row) => [...row.slice(0, -1), badge(row.at(-1))]) });
  fill(verdicts, found.map((each) => [h("h3", {}, "Code", badge(each.outcome)), h("p", {}, each.text),
    each.rows.length > 0 && h("details", { open }, h("summary", {}, "Every check"), checks(each), h("p.muted", {}, notice))]),
  !found.length && [h("h3", {}, "Code"), h("p.muted", {}, "No current code has joint checks for this model.")]);
}

function showSize({ bricks, half, steps, seconds, warnings }) {
  const time = seconds < 100 ? `${Math.max(1, Math.round(seconds))} s` : `${Math.round(seconds / 60)} min`;
  fill(size, h("h3", {}, "Run", warnings.length > 0 && badge(`${warnings.length} to look at`)), list(warnings),
    h("p.muted", {}, `${bricks.toLocaleString("en")} bricks${half ? " in a half model" : ""}, ${steps} steps, roughly ${time}.`));
}

/** The quickest part first. A newer change ends what is left of an older one's. */
export async function refresh() {
  const [own, { name, text }] = [++turn, draft];
  const mark = (word, said = "") => {
    preview.dataset.state = word;
    state.textContent = said;
  };
  if (drawn !== name) {
    [verdicts, flaws, size, keys].forEach((part) => fill(part));
    preview.classList.add("blank");
  }
  showMistakes(draft.mistakes);
  if (draft.mistakes.length) return mark("outdated", drawn === name ? "Out of date" : "");
  mark("drawing", "Drawing");
  const look = { solid: kind.value, section: cut.value, width: paper.clientWidth, height: paper.clientHeight, density: devicePixelRatio };
  try {
    for (const [part, show] of [["cage", showCage], ["verdict", showVerdict], ["meshed", showSize]]) {
      if (part === "meshed") await new Promise((resolve) => { setTimeout(resolve, CALM); });
      const answer = own === turn && await call("see", { page: PAGE, name, text, part, look });
      if (own !== turn) return;
      if (!answer) return refresh();
      if (answer.mistakes) {
        showMistakes(answer.mistakes);
        fill(size);
        return part === "meshed" ? mark("done") : mark("outdated", drawn === name ? "Out of date" : "");
      }
      await show(answer);
      if (own !== turn) return;
      drawn = name;
      preview.classList.remove("blank");
      mark(...{ cage: ["checking", "Checking"], verdict: ["meshing"], meshed: ["done"] }[part]);
    }
  } catch (error) {
    if (own !== turn) return;
    fill(wrong, problem(error.message));
    mark("outdated");
  }
}
