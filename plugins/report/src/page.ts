import { colourAt, escapeMarkup, paint, rangeOf, type Raster } from "@isofront/io";
import type { Diagnostics } from "@isofront/kernel";
import { plot } from "./plot.js";

/** One moment of the animation. */
export interface Frame {
  readonly time: number;
  readonly raster: Raster;
  readonly fronts: readonly (readonly number[])[];
  readonly patches: readonly (readonly number[])[];
}

/** What a report shows. */
export interface Content {
  readonly title: string;
  readonly summary: string;
  readonly failure?: string;
  readonly field: string;
  readonly range?: readonly number[];
  readonly aspect: number;
  readonly frames: readonly Frame[];
  readonly rows: readonly Diagnostics[];
  readonly caseText?: string;
}

/** Fronts are written in whole units of this fraction of the picture. */
const UNITS = 4000;

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2330; max-width: 1240px; margin: 0 auto; padding: 16px; }
h1 { margin-bottom: 0; } h2 { font-size: 1.1em; }
main { display: flex; flex-wrap: wrap; gap: 0 32px; align-items: flex-start; }
#view { flex: 1 1 300px; min-width: 0; } #plots { flex: 2 1 300px; }
#picture { display: block; max-width: 100%; margin: 0 auto; }
#front { fill: none; stroke: white; stroke-width: 2; stroke-linecap: round; vector-effect: non-scaling-stroke; }
#patches { fill: none; stroke: black; stroke-width: 0.6; vector-effect: non-scaling-stroke; }
.row { display: flex; gap: 8px; align-items: center; margin-top: 8px; font-variant-numeric: tabular-nums; }
.row input, .scale { flex: 1; min-width: 0; } .scale { height: 12px; } #time { min-width: 6em; }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)); gap: 8px; }
.plot text { font-size: 10px; fill: #555; } .plot .title { font-size: 13px; fill: #1c2330; }
.rule { stroke: #e2e5ea; } .curve { fill: none; stroke: #21708e; stroke-width: 1.8; }
.failure { background: #fdecea; padding: 8px 12px; } pre { background: #f4f5f7; padding: 12px; overflow-x: auto; }`;

const SCRIPT = `
const element = (id) => document.getElementById(id);
const moments = JSON.parse(element("frames").textContent);
const [slider, button] = [element("slider"), element("play")];
let timer;
function show() {
  const { time, image, front, patches } = moments[slider.value];
  element("image").setAttribute("href", image);
  element("front").setAttribute("d", front);
  element("patches").setAttribute("d", patches);
  element("time").textContent = "t = " + Number(time.toPrecision(4));
}
function advance() {
  slider.value = (Number(slider.value) + 1) % moments.length;
  show();
}
button.onclick = () => {
  timer = timer ? clearInterval(timer) : setInterval(advance, 80);
  button.textContent = timer ? "Pause" : "Play";
};
slider.oninput = show;
show();`;

function viewer({
  frames,
  field,
  aspect,
  range = rangeOf(frames.map(({ raster }) => raster)),
}: Content): string {
  const whole = (share: number): number => Math.round(share * UNITS);
  const pathOf = (segments: Frame["fronts"]): string =>
    segments.map((segment) => `M${segment.map(whole).join(" ")}`).join("");
  const moments = frames.map(({ time, raster, fronts, patches }) => ({
    time,
    image: `data:image/png;base64,${Buffer.from(paint(raster, range)).toString("base64")}`,
    front: pathOf(fronts),
    patches: pathOf(patches),
  }));
  const [low, high] = range.map((value) => Number(value.toPrecision(3)));
  const colours = Array.from({ length: 9 }, (_, i) => colourAt(i / 8)).join();
  const last = frames.length - 1;
  return `<h2>${escapeMarkup(field)}</h2>
<svg id="picture" viewBox="0 0 ${UNITS} ${UNITS}" preserveAspectRatio="none" style="aspect-ratio: ${aspect}; width: ${75 * aspect}vh">
<image id="image" width="${UNITS}" height="${UNITS}" preserveAspectRatio="none"/><path id="patches"/><path id="front"/></svg>
<div class="row">${low}<span class="scale" style="background: linear-gradient(90deg, ${colours})"></span>${high}</div>
<div class="row"><button id="play">Play</button><input id="slider" type="range" aria-label="time" max="${last}" value="${last}"><span id="time"></span></div>
<script id="frames" type="application/json">${JSON.stringify(moments)}</script>`;
}

/** One HTML page that needs no other file and no network. */
export function page(content: Content): string {
  const { title, summary, failure, rows, caseText } = content;
  const times = rows.map(({ time }) => time!);
  const plots = Object.keys(rows[0]).flatMap((name) =>
    name === "time"
      ? []
      : plot(
          name,
          times,
          rows.map((row) => row[name]),
        ),
  );
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title><style>${STYLE}</style></head>
<body><h1>${escapeMarkup(title)}</h1><p>${escapeMarkup(summary)}</p>
${failure ? `<p class="failure">The run failed: ${escapeMarkup(failure)}</p>` : ""}
<main><section id="view">${viewer(content)}</section>
<section id="plots"><h2>Diagnostics</h2><div class="grid">${plots.join("\n")}</div></section></main>
${caseText ? `<h2>Case</h2><pre>${escapeMarkup(caseText)}</pre>` : ""}
<script>${SCRIPT}</script></body></html>
`;
}
