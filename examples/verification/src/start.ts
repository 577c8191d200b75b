/** What `npm start` runs: the rising bubble, beside the published results. */
import { main, table } from "@isofront/cli";
import path from "node:path";
import { cellsOf } from "./checks.js";
import { BUBBLE_CASE, bubbleChecks, bubbleFigures } from "./support/rising-bubble.js";

const folder = path.join("results", "rising-bubble");
console.log(`isofront run ${path.relative(".", BUBBLE_CASE)}`);
process.exitCode = await main(["run", BUBBLE_CASE, "--out", folder]);
if (process.exitCode === 0) {
  const rows = bubbleChecks(bubbleFigures(folder)).map(cellsOf);
  console.log(
    `\nBeside Hysing et al. (2009):\n${table([["", "this run", "published", "allowed"], ...rows])}`,
  );
  console.log(`\nThe report: ${path.resolve(folder, "report.html")}`);
}
