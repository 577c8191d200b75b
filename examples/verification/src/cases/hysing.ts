import type { VerificationCase } from "../checks.js";
import { bubbleChecks, runBubble } from "../support/rising-bubble.js";

export default [
  {
    id: "hysing-1",
    title:
      "The rising bubble of `examples/cases/rising-bubble.yaml`, against Hysing et al. (2009), test case 1. 128 × 256 cells; quick: 64 × 128, with twice the bounds.",
    async run(size) {
      const [mesh, factor] = size === "quick" ? [[], 1] : [["mesh.cells=[128,256]"], 0.5];
      const levelSet = bubbleChecks(await runBubble(mesh), factor);
      const fractions = bubbleChecks(await runBubble([...mesh, "interface.type=volume-of-fluid"]), factor);
      return [
        ...levelSet,
        ...fractions.map((check) => ({ ...check, name: `volume-of-fluid: ${check.name}` })),
      ];
    },
  },
] satisfies VerificationCase[];
