/* The report's 3D viewer, kept at its angle while its scene is replaced. */
import { h } from "./dom.js";

export function makeSolid(subject) {
  const canvas = h("canvas", {
    tabindex: 0, role: "img", "aria-label": `${subject} in 3D. Arrow keys turn it; plus and minus zoom.`,
    title: "Drag to turn, drag with Shift to move, click and scroll to zoom, double-click to reset",
  });
  const element = h("div.picture", {}, canvas);
  let viewer;

  async function show(scene, layers) {
    if (viewer === undefined) viewer = await Viewer.create(canvas, scene);
    else if (viewer) Object.assign(viewer, { buffer: await Viewer.inflate(scene), scene });
    if (viewer) viewer.show(layers);
    else element.replaceChildren(h("p.empty", {}, "The 3D view needs a browser with WebGL 2."));
  }

  return { element, show };
}
