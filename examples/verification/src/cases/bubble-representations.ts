import { atMost, withinShare, type Check, type VerificationCase } from "../checks.js";
import { REPRESENTATIONS } from "../support/representations.js";
import { PUBLISHED, runBubble } from "../support/rising-bubble.js";

/** The bounds on the drift, in %, of the representations that conserve. */
const DRIFTS: Record<string, number> = { "conservative-level-set": 0.2, "volume-of-fluid": 0.001 };

async function everyRepresentation(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const type of REPRESENTATIONS) {
    const { peakSpeed, centroid, drift } = await runBubble([`interface.type=${type}`]);
    checks.push(
      withinShare(`${type}: peak rise speed`, peakSpeed, PUBLISHED.peakSpeed, 0.015),
      withinShare(`${type}: final centroid height`, centroid, PUBLISHED.centroid, 0.007),
      atMost(`${type}: area drift, %`, 100 * drift, DRIFTS[type] ?? 0.5, 0),
    );
  }
  return checks;
}

export default [
  {
    id: "bubble-representations",
    title: "The rising bubble on 64 × 128 cells with each representation. Only `interface.type` changes.",
    run: everyRepresentation,
  },
] satisfies VerificationCase[];
