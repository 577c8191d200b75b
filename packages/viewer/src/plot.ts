import { svg } from "./elements.js";

const [WIDTH, HEIGHT] = [320, 200];
const AREA = { left: 58, right: WIDTH - 14, top: 26, bottom: HEIGHT - 32 };
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/** Lines over one axis. A line breaks where its value is undefined or NaN. */
export interface Chart {
  readonly across: string;
  readonly places: ArrayLike<number>;
  readonly lines: readonly { readonly name: string; readonly values: readonly (number | undefined)[] }[];
  /** By default that of the values. */
  readonly range?: readonly number[];
}

/** A few round values within a range. */
function ticks(low: number, high: number): number[] {
  const rough = (high - low) / 4;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999)!;
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

/** The range of some values. One that is constant but for round-off is widened, so that it is drawn as flat. */
function span(values: readonly number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-5 * size ? 0 : 0.01 * size || 1;
  return [low - margin, high + margin];
}

/** Ticks with their labels, all plain or all in powers of ten. */
function labelled(low: number, high: number): [number, string][] {
  const places = ticks(low, high).map((at) => Number(at.toPrecision(8)));
  const longest = (texts: string[]): number => Math.max(...texts.map(({ length }) => length));
  const [plain, scientific] = [places.map(String), places.map((at) => (at === 0 ? "0" : at.toExponential()))];
  const texts = longest(plain) > 6 && longest(scientific) < longest(plain) ? scientific : plain;
  return places.map((at, n) => [at, texts[n]]);
}

const isDefined = (value: number | undefined): value is number => Number.isFinite(value);

/** A chart with axes and a legend, and a function that draws upright lines at some places on it. */
export function plot({ across, places, lines, range }: Chart): {
  element: SVGElement;
  mark(at: number[]): void;
} {
  const [start, end] = span([places[0], places[places.length - 1]]);
  const [low, high] = span(range ?? lines.flatMap(({ values }) => values.filter(isDefined)));
  const x = (at: number): string =>
    (AREA.left + ((at - start) / (end - start)) * (AREA.right - AREA.left)).toFixed(1);
  const y = (at: number): string =>
    (AREA.bottom - ((at - low) / (high - low)) * (AREA.bottom - AREA.top)).toFixed(1);
  const upright = (at: number): string => `M${x(at)} ${AREA.top}V${AREA.bottom}`;
  const marks = svg("path", { class: "mark" });
  const names = lines.map(({ name }) => name);
  const element = svg(
    "svg",
    {
      class: "plot",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": `${names.join(", ")} against ${across}`,
    },
    svg(
      "text",
      {
        x: 4,
        y: 14,
        style: `font-size: ${Math.min(12, 500 / (names.join("").length + 3 * names.length))}px`,
      },
      ...names.map((name, n) =>
        svg("tspan", { fill: COLOURS[n % COLOURS.length], dx: n ? 8 : 0 }, `— ${name}`),
      ),
    ),
    ...labelled(low, high).flatMap(([at, label]) => [
      svg("path", { class: "rule", d: `M${AREA.left} ${y(at)}H${AREA.right}` }),
      svg("text", { x: AREA.left - 5, y: y(at), dy: 3, "text-anchor": "end" }, label),
    ]),
    ...labelled(start, end).flatMap(([at, label]) => [
      svg("path", { class: "rule", d: upright(at) }),
      svg("text", { x: x(at), y: AREA.bottom + 13, "text-anchor": "middle" }, label),
    ]),
    svg("text", { x: AREA.right, y: HEIGHT - 4, "text-anchor": "end" }, across),
    marks,
    ...lines.map(({ values }, n) => {
      const steps = values.map((value, i) =>
        isDefined(value) ? `${isDefined(values[i - 1]) ? "L" : "M"}${x(places[i])} ${y(value)}` : "",
      );
      return svg("path", { class: "curve", stroke: COLOURS[n % COLOURS.length], d: steps.join("") });
    }),
  );
  return { element, mark: (at) => marks.setAttribute("d", at.map(upright).join("")) };
}
