import { shareEverywhere } from "@isofront/distance/internal";
import { GRID, GridMotion } from "@isofront/grid";
import { methods } from "@isofront/integrators";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  part,
  refuseOtherTerms,
  TIME,
} from "@isofront/kernel";
import { bindRate, explicitLimits, fastMarching, REINITIALISER } from "@isofront/level-set";
import { BUILT_IN_SCHEMES, SCHEME, weno } from "@isofront/schemes";
import { partition, partitionOptions } from "./partition.js";

/** In cells: how far a front may travel between two projections, and how far corners round off, √(b dt). */
const STRIDE = 2;
/** Distances are restored out to so many cells, which is enough for twice that stride. */
const REACH = 12;

const options = partitionOptions.extend({
  scheme: part(SCHEME, BUILT_IN_SCHEMES).prefault(weno()).describe("How advection is differenced."),
  reinitialiser: part(REINITIALISER, [fastMarching])
    .prefault(fastMarching({ band: REACH }))
    .describe("How the distances are restored."),
});

/**
 * The `projected-level-sets` representation (after Merriman, Bence and Osher, 1994). Each region moves by itself for a
 * while, in explicit steps; a projection then closes the gaps, and the distances are restored. The corners must round off
 * over a few cells in between, or the grid and not symmetry sets the angles at a junction.
 * Weakness: those angles keep an error of about half a degree, which hardly falls on a finer grid.
 */
export const projectedLevelSets = component({
  kind: INTERFACE,
  type: "projected-level-sets",
  description:
    "Any number of regions that move by curvature and a velocity, each by a level set. Junctions take 120° by themselves.",
  options,
  needs: { grid: GRID, time: TIME, integrator: optional(INTEGRATOR) },
  create: (given, { grid, time: { cfl }, integrator = methods.sspRk3 }) =>
    partition(grid, given, (motions, phis) => {
      const advice = "it has no direction between two regions. Use velocity or curvature";
      refuseOtherTerms(motions, "projected-level-sets", ["velocity", "curvature"], advice);
      const { scheme } = given;
      if (scheme.form === "flux")
        throw new InputError("expected a scheme in Hamilton-Jacobi form, such as weno", ["scheme"]);
      const motion = new GridMotion(grid, motions);
      const rates = phis.map(({ name }) => grid.field(`${name}.rate`));
      const calls = phis.flatMap((phi, n) =>
        bindRate(scheme, motion, { phi, rate: rates[n], dt: 0, boxes: undefined }),
      );
      const stepper = integrator.stepper({
        state: phis,
        rates,
        evaluate(time) {
          for (const phi of phis) grid.fillGhosts(phi);
          motion.update(time);
          for (const call of calls) call.run();
        },
      });
      const share = grid.bind(shareEverywhere, { phis });
      const reinitialisers = phis.map((phi) => given.reinitialiser.prepare(phi));
      return {
        stepLimits(time) {
          const { crossing, diffusion } = motion.rates(time);
          const rounding = (4 * grid.dimension * STRIDE ** 2) / diffusion;
          return [
            { name: "front speed", step: STRIDE / crossing, stable: (2 * STRIDE) / crossing },
            { name: "curvature", step: rounding, stable: 4 * rounding },
          ];
        },
        advance({ time, dt }) {
          const step = Math.min(
            ...[0, 0.5, 1].map(
              (share) => explicitLimits(motion.rates(time + share * dt), integrator, scheme, cfl)[0].step,
            ),
          );
          if (step === Infinity) return;
          const count = Math.ceil(dt / step);
          for (let n = 0; n < count; n++) stepper.advance({ time: time + (n * dt) / count, dt: dt / count });
          share.run();
          phis.forEach((phi, n) => {
            grid.fillGhosts(phi);
            reinitialisers[n]();
          });
        },
      };
    }),
});
