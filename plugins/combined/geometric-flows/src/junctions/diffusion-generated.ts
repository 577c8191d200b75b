import { planeFraction } from "@isofront/geometry";
import { GRID } from "@isofront/grid";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  refuseOtherTerms,
  type Motion,
} from "@isofront/kernel";
import { input, output, scalar, stencil, Variable } from "@isofront/stencil";
import { prepareBlur } from "./blur.js";
import { partition, partitionOptions } from "./partition.js";

/** How far a step diffuses, √(b dt), in cells. The error of the step grows with it, and that of the grid falls. */
const BLUR_CELLS = 2;

/** The share of a cell that each region holds. The last is what the others leave. */
const findShares = stencil(
  "diffusionGenerated.shares",
  { planeFraction, phis: [input], shares: [output] },
  ({ planeFraction, axes, phis, shares }) => {
    const held = phis.map((phi) =>
      planeFraction(
        phi.here,
        axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2),
      ),
    );
    const total = held.reduce((sum, share) => sum + share, 0);
    shares.forEach((share, n) => share.set(total > 0 ? held[n] / total : 1 / held.length));
  },
);

/**
 * Each point goes to the region with the greatest share. The margin by which one leads or trails is erf(d/2√t) at a
 * distance d from a plane front, and an approximate inverse of that makes a distance of it.
 */
const threshold = stencil(
  "diffusionGenerated.threshold",
  { duration: scalar, shares: [scalar], phis: [output] },
  ({ duration, shares, phis }) => {
    const all = [...shares, shares.reduce((rest, share) => rest - share, 1)];
    phis.forEach((phi, n) => {
      const margin = Math.max(...all.filter((_, other) => other !== n)) - all[n];
      const squared = Math.min(margin ** 2, 0.99);
      const steepening = squared > 1e-6 ? -Math.log(1 - squared) / squared : 1;
      phi.set(Math.max(-1, Math.min(margin, 1)) * Math.sqrt(Math.PI * duration * steepening));
    });
  },
);

/** The sum of the coefficients of curvature. Any other motion is refused. */
function coefficientOf(motions: readonly Motion[]): number {
  const advice = "it moves by curvature alone, with a constant coefficient. projected-level-sets serves more";
  refuseOtherTerms(motions, "diffusion-generated", ["curvature"], advice);
  if (motions.some(({ curvature = 0 }) => typeof curvature !== "number"))
    throw new InputError(advice, ["type"]);
  return motions.reduce((sum, { curvature = 0 }) => sum + (curvature as number), 0);
}

/**
 * The `diffusion-generated` representation (after Merriman, Bence and Osher, 1994): each region's indicator diffuses for a
 * step, and the greatest then wins. A cut cell starts from its share and not from 0 or 1, so a slow front is not pinned.
 * Weakness: first order in the step, and of order ½ at junctions. What is thinner than the blur vanishes at once.
 */
export const diffusionGenerated = component({
  kind: INTERFACE,
  type: "diffusion-generated",
  description:
    "Any number of regions that move by curvature, through diffusion and thresholds. Junctions take 120° by themselves.",
  options: partitionOptions,
  needs: { grid: GRID, integrator: optional(INTEGRATOR) },
  create(given, { grid, integrator }) {
    if (integrator) throw new InputError("it has a step of its own. Leave out time.integrator", ["type"]);
    return partition(grid, given, (motions, phis) => {
      const coefficient = coefficientOf(motions);
      const shares = phis.slice(1).map(() => grid.field("share", { ghosts: 1 }));
      const blurs = shares.map(prepareBlur);
      const duration = new Variable();
      const [share, choose] = [
        grid.bind(findShares, { phis, shares }),
        grid.bind(threshold, { duration, shares, phis }),
      ];
      return {
        stepLimits: () => [
          { name: "curvature", step: (BLUR_CELLS * Math.max(...grid.spacing)) ** 2 / coefficient },
        ],
        advance({ dt }) {
          if (coefficient === 0) return;
          duration.value = coefficient * dt;
          share.run();
          for (const blur of blurs) blur(duration.value);
          choose.run();
        },
      };
    });
  },
});
