export const STYLE = `
.isofront { display: flex; flex-wrap: wrap; gap: 16px 32px; align-items: flex-start; }
.isofront .view { flex: 1 1 340px; min-width: 0; }
.isofront .charts { flex: 1 1 500px; min-width: 0; display: grid; gap: 8px; grid-template-columns: repeat(auto-fill, minmax(240px, 1fr)); }
.isofront .row { display: flex; gap: 8px; align-items: center; margin: 8px 0; font-variant-numeric: tabular-nums; }
.isofront .row input, .isofront .scale { flex: 1; min-width: 0; }
.isofront .scale { height: 12px; }
.isofront .time { min-width: 6.5em; }
.isofront button, .isofront select { font: inherit; padding: 3px 10px; max-width: 100%; }
.isofront .picture { position: relative; margin: 0 auto; }
.isofront .picture > * { position: absolute; width: 100%; height: 100%; }
.isofront .picture path { fill: none; stroke-linecap: round; vector-effect: non-scaling-stroke; }
.isofront .front { stroke: white; stroke-width: 2; }
.isofront .patches { stroke: black; stroke-width: 0.6; }
.isofront .turntable { display: block; margin: 0 auto; width: min(100%, 62vh); cursor: grab; touch-action: none; }
.isofront .plot { width: 100%; }
.isofront .plot text { font-size: 10px; fill: #555; }
.isofront .rule { stroke: #e2e5ea; }
.isofront .mark { stroke: #777; stroke-dasharray: 3 3; }
.isofront .curve { fill: none; stroke-width: 1.8; stroke-linejoin: round; }`;
