/* The picture of one step of a run: cracks or stresses on a face, or the specimen in 3D. */
import { fill, h, labelled, legend, problem, setChoices } from "./dom.js";
import { call, latest, showCommands } from "./shell.js";
import { makeSolid } from "./solid.js";

export const SURFACES = [
  ["face", "Side face"], ["centre", "Centre plane"], ["diagonal", "Along the strut"], ["column", "Column, unrolled"],
  ["top", "Top"], ["bottom", "Bottom"], ["left", "Left"], ["right", "Right"], ["back", "Back"],
];
/** By the kind that `rcjoint plot` knows them as: the label, and the mode of the report's viewer. */
const SOLIDS = { overview: ["3D: cracks", 0], cage: ["3D: bar stress", 1], yield: ["3D: yielded bars", 2] };

export function makeStepper(onStep) {
  const [image, solid, keys, frame, caption] = [h("img"), makeSolid("The specimen"), h("p.legend"), h("div.frame"), h("output")];
  const flat = h("div.picture", {}, image);
  let [name, run] = ["", null];

  const draw = latest(async (outdated) => {
    const { step, label } = run.steps[slider.value];
    const [asked, inSpace] = [{ name, step, joint: joint.value }, SOLIDS[kind.value]];
    frame.setAttribute("aria-busy", true);
    try {
      if (inSpace) {
        const scene = await call("scene", asked);
        const mode = scene.modes[inSpace[1]];
        if (!mode) throw new Error("This model has no bars.");
        fill(frame, solid.element, fill(keys, h("strong", {}, mode.caption), legend(mode.legend)));
        await solid.show(scene, mode.scenes[0]);
      } else {
        const src = await call("picture", { ...asked, kind: kind.value, on: surface.value, whole: whole.checked });
        if (asked.name !== name) return;
        Object.assign(image, { src, alt: `${kind.selectedOptions[0].text}. ${label}` });
        fill(frame, flat);
      }
    } catch (error) {
      fill(frame, problem(error.message.replace("with --joint", "under Joint")));
    }
    frame.setAttribute("aria-busy", outdated());
  });

  function update() {
    const [{ step, label }, isFlat] = [run.steps[slider.value], !SOLIDS[kind.value]];
    caption.textContent = label;
    slider.setAttribute("aria-valuetext", label);
    surface.parentElement.hidden = whole.parentElement.hidden = !isFlat;
    onStep(step);
    showCommands(["plot", name, "--kind", kind.value, "--step", step, ...(isFlat ? ["--on", surface.value] : []),
      ...(isFlat && whole.checked ? ["--whole"] : []), ...(joint.value ? ["--joint", joint.value] : [])], ["report", name]);
    draw();
  }

  const kind = h("select", {
    // Stresses are read inside the joint, and cracks on its face.
    onchange() {
      if (["face", "centre"].includes(surface.value)) surface.value = kind.value === "cracks" ? "face" : "centre";
      update();
    },
  });
  const [surface, joint] = [setChoices(h("select", { onchange: update }), SURFACES), h("select", { onchange: update })];
  const whole = h("input", { type: "checkbox", onchange: update });
  const slider = h("input", { type: "range", min: 0, oninput: update });
  const element = h("section.stepper", { "aria-label": "Cracks and stresses" },
    h("div.row", {}, labelled("Show", kind), labelled("On", surface), labelled("Joint", joint), h("label.check", {}, whole, "Whole specimen")),
    frame, h("div.steps", {}, labelled("Step", slider), caption));

  function show(folder, overview) {
    if (folder !== name) fill(frame, h("p.empty", {}, "Drawing"));
    const chosen = folder === name && run.steps[slider.value].step !== run.first && run.steps[slider.value].step;
    [name, run] = [folder, overview];
    setChoices(kind, [...Object.entries(run.kinds), ...Object.entries(SOLIDS).map(([key, [label]]) => [key, label])]);
    setChoices(joint, [["", "All"], ...run.joints.map((each) => [each, each])]).parentElement.hidden = !run.joints.length;
    slider.max = run.steps.length - 1;
    const place = (wanted) => run.steps.findIndex(({ step }) => step === wanted);
    slider.value = place(chosen) < 0 ? place(run.first) : place(chosen);
    update();
  }

  return { element, show };
}
