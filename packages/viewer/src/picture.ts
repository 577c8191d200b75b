/** One field of one frame, with the front over it. */
import { brief, html, svg } from "./elements.js";
import { plot } from "./plot.js";
import { UNITS, valuesOf, type Frame, type Scene } from "./recording.js";

const NO_CELL = [208, 208, 208];

function colours(
  { width, height, palette }: Scene,
  values: Float64Array,
  [low, high]: readonly number[],
): HTMLElement {
  const image = new ImageData(width, height);
  values.forEach((value, pixel) => {
    const step =
      3 * Math.round(255 * Math.max(0, Math.min(high > low ? (value - low) / (high - low) : 0.5, 1)));
    for (let channel = 0; channel < 3; channel++)
      image.data[4 * pixel + channel] = Number.isNaN(value) ? NO_CELL[channel] : palette[step + channel];
    image.data[4 * pixel + 3] = 255;
  });
  const canvas = html("canvas", { width, height });
  canvas.getContext("2d")!.putImageData(image, 0, 0);
  return canvas;
}

function pathOf(segments: Uint16Array): string {
  return Array.from(
    { length: segments.length / 4 },
    (_, n) => `M${segments.subarray(4 * n, 4 * n + 4).join(" ")}`,
  ).join("");
}

function colourBar({ palette }: Scene, [low, high]: readonly number[]): HTMLElement {
  const stops = Array.from({ length: 16 }, (_, n) => `rgb(${palette.subarray(51 * n, 51 * n + 3).join()})`);
  const bar = html("span", { class: "scale", style: `background: linear-gradient(90deg, ${stops.join()})` });
  return html("div", { class: "row" }, brief(low, 3), bar, brief(high, 3));
}

/** In 1D it is a plot, with the fronts as upright lines. */
export function pictureOf(scene: Scene, frame: Frame, field: number, range: readonly number[]): Element[] {
  const { dimension, min, max, width, aspect, fields } = scene;
  const values = valuesOf(frame.layers[field]);
  if (dimension === 1) {
    const at = (share: number): number => min[0] + share * (max[0] - min[0]);
    const places = values.map((_, pixel) => at((pixel + 0.5) / width));
    const { element, mark } = plot({
      across: "x",
      places,
      range,
      lines: [{ name: fields[field], values: [...values] }],
    });
    mark([...frame.fronts.filter((_, n) => n % 4 === 0)].map((x) => at(x / UNITS)));
    return [element];
  }
  const lines = svg(
    "svg",
    { viewBox: `0 0 ${UNITS} ${UNITS}`, preserveAspectRatio: "none" },
    svg("path", { class: "patches", d: pathOf(frame.patches) }),
    svg("path", { class: "front", d: pathOf(frame.fronts) }),
  );
  const style = `aspect-ratio: ${aspect}; width: min(100%, ${62 * aspect}vh)`;
  const label = { role: "img", "aria-label": `${fields[field]} at t = ${brief(frame.time)}` };
  return [
    html("div", { class: "picture", style, ...label }, colours(scene, values, range), lines),
    colourBar(scene, range),
  ];
}
