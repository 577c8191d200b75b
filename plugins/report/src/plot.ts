import { escapeMarkup } from "@isofront/io";

const [WIDTH, HEIGHT] = [300, 170];
const AREA = { left: 62, right: WIDTH - 12, top: 26, bottom: HEIGHT - 32 };

/** A few round values within a range. */
function ticks(low: number, high: number): number[] {
  const rough = (high - low) / 4;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * 0.999)!;
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  );
}

function label(value: number): string {
  const text = String(value);
  return text.length > 8 && value.toExponential().length < text.length ? value.toExponential() : text;
}

/** The range of some values. One that is constant but for round-off is widened, so that it is drawn as flat. */
function span(values: readonly number[]): [number, number] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-5 * size ? 0 : 0.01 * size || 1;
  return [low - margin, high + margin];
}

/** An SVG plot of one column against time. The line breaks where the column is undefined. */
export function plot(
  name: string,
  times: readonly number[],
  values: readonly (number | undefined)[],
): string {
  const defined = values.filter((value) => value !== undefined);
  if (defined.length === 0) return "";
  const [[start, end], [low, high]] = [span(times), span(defined)];
  const x = (time: number): string =>
    (AREA.left + ((time - start) / (end - start)) * (AREA.right - AREA.left)).toFixed(1);
  const y = (value: number): string =>
    (AREA.bottom - ((value - low) / (high - low)) * (AREA.bottom - AREA.top)).toFixed(1);
  const line = values.map((value, i) =>
    value === undefined ? "" : `${values[i - 1] === undefined ? "M" : "L"}${x(times[i])} ${y(value)}`,
  );
  return [
    `<svg class="plot" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${escapeMarkup(name)} against time">`,
    `<text class="title" x="${AREA.left}" y="14">${escapeMarkup(name)}</text>`,
    ...ticks(low, high).map(
      (v) =>
        `<path class="rule" d="M${AREA.left} ${y(v)}H${AREA.right}"/><text x="${AREA.left - 5}" y="${y(v)}" dy="3" text-anchor="end">${label(v)}</text>`,
    ),
    ...ticks(start, end).map(
      (t) =>
        `<path class="rule" d="M${x(t)} ${AREA.top}V${AREA.bottom}"/><text x="${x(t)}" y="${AREA.bottom + 13}" text-anchor="middle">${label(t)}</text>`,
    ),
    `<text x="${AREA.right}" y="${HEIGHT - 4}" text-anchor="end">time</text>`,
    `<path class="curve" d="${line.join("")}"/></svg>`,
  ].join("");
}
