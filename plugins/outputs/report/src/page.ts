import { escapeMarkup } from "@isofront/io";
import { pack, type Recording } from "@isofront/viewer";
import fs from "node:fs";
import { createRequire } from "node:module";
import { deflateSync } from "node:zlib";

/** What a report shows. */
export interface Content {
  readonly title: string;
  readonly summary: string;
  readonly failure?: string;
  readonly warnings: readonly string[];
  readonly recording: Recording;
  readonly caseText: string;
}

/** A longer case is one with its data written out, and is cut here. */
const LONGEST_CASE = 200_000;

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2330; max-width: 1320px; margin: 0 auto; padding: 16px; }
h1 { margin: 0; overflow-wrap: anywhere; } h2 { font-size: 1.1em; }
.failure, .warning { background: #fdecea; padding: 8px 12px; overflow-wrap: anywhere; } .warning { background: #fff4d6; }
pre { background: #f4f5f7; padding: 12px; overflow-x: auto; }`;

/** It follows the viewer's own module, which is one file that imports nothing. */
const START = `
const packed = Uint8Array.from(atob(document.getElementById("recording").textContent), (byte) => byte.charCodeAt(0));
const unpacked = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
document.querySelector("main").replaceChildren(new Viewer(unpack(new Uint8Array(unpacked))).element);`;

/** One HTML page that needs no other file and no network. */
export function page({ title, summary, failure, warnings, recording, caseText }: Content): string {
  const viewer = fs.readFileSync(createRequire(import.meta.url).resolve("@isofront/viewer"), "utf8");
  const shownCase =
    caseText.length > LONGEST_CASE ? `${caseText.slice(0, LONGEST_CASE)}\n… and more` : caseText;
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
<body><h1>${escapeMarkup(title)}</h1><p>${escapeMarkup(summary)}</p>
${failure ? `<p class="failure">The run failed: ${escapeMarkup(failure)}</p>` : ""}
${warnings.map((message) => `<p class="warning">Warning: ${escapeMarkup(message)}</p>`).join("\n")}
<main>The pictures and plots need JavaScript.</main>
<h2>Case</h2><pre>${escapeMarkup(shownCase)}</pre>
<script id="recording" type="text/plain">${deflateSync(pack(recording), { level: 3 }).toString("base64")}</script>
<script type="module">${viewer}${START}</script></body></html>
`;
}
