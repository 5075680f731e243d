/* Load against displacement, drawn to the size of its box. */
import { h } from "./dom.js";

/** After Okabe and Ito, as in rcjoint's other pictures. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const MARGIN = { left: 70, right: 18, top: 24, bottom: 44 };

/** `room` is the least distance between ticks. */
function axis(values, from, to, room) {
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const span = values.reduce((a, b) => Math.max(a, b), 0) - low;
  const rough = (span > 1e-9 ? span : 1) / Math.max(2, Math.min(10, Math.abs(to - from) / room));
  const power = 10 ** Math.floor(Math.log10(rough));
  const pitch = power * [1, 2, 5, 10].find((lead) => lead * power >= rough);
  const first = Math.floor(low / pitch + 0.02);
  const last = Math.max(first + 1, Math.ceil((low + span) / pitch - 0.02));
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * pitch);
  return { ticks, at: (value) => from + (value / pitch - first) / (last - first) * (to - from) };
}

const written = (value) => (value + 0).toLocaleString("en", { maximumSignificantDigits: 6 });

/** `show` takes units, curves ({points, stopped}), events ({point, label}) and the point of the step shown. */
export function makeChart() {
  const element = h("div.chart", { role: "img", "aria-label": "Load against displacement" });
  let shown = null;

  function draw() {
    const [width, height] = [element.clientWidth, element.clientHeight];
    if (!shown || !width) return;
    const { units, curves, now } = shown;
    const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
    const all = curves.flatMap((curve) => curve.points);
    const [x, y] = [axis(all.map(([d]) => d), left, right, 60), axis(all.map(([, load]) => load), bottom, top, 26)];
    // Until the load moves, the axes have no scale to show.
    const figure = all.some(([, load]) => load) ? written : () => "";
    const inKilo = units[1] === "N" && Math.max(...y.ticks.map(Math.abs)) >= 1e4;
    // Loops leave no room for labels.
    const events = (x.ticks[0] < 0 && x.ticks.at(-1) > 0 ? [] : shown.events) ?? [];
    const line = (x1, y1, x2, y2, tick) => h(tick ? "svg:line" : "svg:line.zero", { x1, y1, x2, y2 });
    const text = (at, level, anchor, words, more) => h("svg:text", { x: at, y: level, "text-anchor": anchor, ...more }, words);
    const dot = (kind, [d, load], r) => h(`svg:circle.${kind}`, { cx: x.at(d), cy: y.at(load), r });
    const named = (name, unit) => (unit ? `${name} (${unit})` : name);
    element.replaceChildren(h("svg:svg", { width, height },
      x.ticks.map((tick) => [line(x.at(tick), top, x.at(tick), bottom, tick), text(x.at(tick), bottom + 17, "middle", figure(tick))]),
      y.ticks.map((tick) => [line(left, y.at(tick), right, y.at(tick), tick), text(left - 7, y.at(tick) + 4, "end", figure(inKilo ? tick / 1e3 : tick))]),
      text((left + right) / 2, height - 7, "middle", named("Displacement", units[0])),
      text(-(top + bottom) / 2, 12, "middle", named("Load", inKilo ? "kN" : units[1]), { transform: "rotate(-90)" }),
      curves.map(({ points, stopped }, index) => h("svg:polyline", {
        points: [[0, 0], ...points].map(([d, load]) => `${x.at(d).toFixed(1)},${y.at(load).toFixed(1)}`).join(" "),
        stroke: COLOURS[index], "stroke-dasharray": stopped && "6 4",
      })),
      // A curve bends outward, so there is room inside it before its last third, and outside it after.
      events.map(({ point, label }, index) => {
        const [at, level, up] = [x.at(point[0]), y.at(point[1]), point[1] < 0 ? -1 : 1];
        const [east, inner] = [at > right - 170 || (up < 0 && at > left + 170), index === 0 && Math.abs(at - x.at(0)) < 0.6 * (right - left)];
        return [dot("event", point, 3.5), text(at + (east ? -8 : 8), level + 4 + (inner ? 13 : -13) * up, east ? "end" : "start", label)];
      }),
      now && dot("now", now, 6)));
  }

  new ResizeObserver(draw).observe(element);
  return { element, show(given) { shown = given; draw(); } };
}
