import type { VerificationCase } from "../checks.js";
import { bubbleChecks, runBubble } from "../support/rising-bubble.js";

export default [
  {
    id: "hysing-1",
    title:
      "The rising bubble of `examples/cases/rising-bubble.yaml`, against Hysing et al. (2009), test case 1. 128 × 256 cells; quick: 64 × 128, with twice the bounds.",
    run: async (size) =>
      size === "quick"
        ? bubbleChecks(await runBubble([]))
        : bubbleChecks(await runBubble(["mesh.cells=[128,256]"]), 0.5),
  },
] satisfies VerificationCase[];
