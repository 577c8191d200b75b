import type { RiemannSolver } from "@isofront/gas-dynamics";
import { turnedFlow } from "@isofront/gas-dynamics/internal";
import { minmod } from "@isofront/reconstruction";
import { Constant, helper } from "@isofront/stencil";
import type { CompressibleProblem, Coupled } from "../coupling.js";
import { prepareGhostFluid, type Revision } from "../ghost-fluid-method.js";
import { flowOf, gravityOf } from "../ghost-layers.js";
import { extrapolated, type Probe } from "../probing.js";
import { modifiedRule } from "../rules.js";
import { fluxAtCrossing, fluxNearFront } from "./hard-fluxes.js";
import { adoptJoining, findJoining } from "./joining.js";
import { chooseSides, THRESHOLDS } from "./sides.js";

/**
 * The parabola through the three cells, while their two rises are within a factor of 2, and less of it beyond. A minmod
 * slope takes too little round a bubble, whose velocity falls as 1/r².
 */
const byParabola = extrapolated(
  helper({ minmod }, ({ minmod }) => (nearer: number, deeper: number, depth: number): number => {
    const slope = minmod(nearer, 2 * deeper);
    return (1 + depth) * (slope + 0.5 * depth * (slope - minmod(deeper, 2 * slope)));
  }),
);

/**
 * In a film and at a sharp rim the fluxes take the last cell as it is, and so must the front. If it moved with the cells
 * within, it would not follow the liquid that a stretching sheet draws in from its surface, and the sheet would gain mass.
 */
const choose: Probe = helper(
  { byParabola, sharpness: THRESHOLDS.sharpness },
  ({ byParabola, sharpness }) =>
    (line) =>
      line.isFilm || line.bend > sharpness ? line.near : byParabola(line),
);

/**
 * The modified ghost fluid method, changed where one material is far harder than the other and the wave between them is
 * weak. The hard one is given the front's pressure in its flux, and the soft one the front's velocity in its ghosts.
 * Weakness: it is not conservative, so a crushed bubble gains gas, and a sheet that is thinner than a cell is lost.
 */
export function prepareFrontFlux(problem: CompressibleProblem, predictor: RiemannSolver): Coupled {
  const { grid, media, regions, band, scheme } = problem;
  const { dimension: d, spacing: h } = grid;
  const [contrast, sticks, facePressure, joins] = ["contrast", "sticks", "facePressure", "joins"].map(
    (name) => grid.field(name),
  );
  const joined = flowOf(grid.field("joined", { components: d + 2 }).components, d);
  const distances = regions.map((region) => grid.own(region.distance()));

  const sides = media.map(({ material, distance, flow }, medium) => {
    const marks = ["hard", "rim", "frontPressure"].map((name) =>
      grid.field(name, { ghosts: Math.max(scheme.reach, 3) }),
    );
    const [hard, rim, frontPressure] = marks;
    const common = { h, material, distance, flow, hard, rim, frontPressure, joined, joins };
    const solution = { pressure: frontPressure, contrast, sticks };
    const revision: Revision = {
      solution,
      frozen: hard,
      bind(ghost) {
        const args = {
          solution,
          ghost,
          thresholds: THRESHOLDS,
          gravity: gravityOf(problem),
          inner: grid.innerFaces,
        };
        const call = grid.bind(chooseSides, { ...common, ...args }, band);
        return () => {
          side.isHard = call.run().anyHard > 0;
          if (side.isHard) for (const field of marks) grid.fillGhosts(field, band);
        };
      },
    };
    const side = {
      common,
      revision,
      /** Whether it is hard anywhere in this step. */
      isHard: false,
      find: grid.bind(findJoining, { ...common, medium, regions: distances }, band),
      adopt: grid.bind(adoptJoining, common, band),
    };
    return side;
  });

  const revisions = sides.map(({ revision }) => revision);
  const depths = Array.from({ length: scheme.reach }, (_, depth) => depth);
  return {
    ...prepareGhostFluid(problem, { rule: modifiedRule, predictor }, { choose, revisions }),
    amendFluxes({ medium, axis, flux, faces, line, open }) {
      const side = sides[medium];
      const args = {
        ...side.common,
        flow: turnedFlow(side.common.flow, axis),
        axis,
        line,
        flux,
        facePressure,
      };
      const near = grid.bind(fluxNearFront, { ...args, open, scheme: { flux: scheme.flux, depths } }, faces);
      // The flux of a scheme with an integrator is that of the moment.
      const dt = scheme.integrator ? new Constant(0) : line.dt;
      const crossing = grid.bind(fluxAtCrossing, { ...args, line: { ...line, dt } }, faces);
      return () => {
        if (!side.isHard) return;
        near.run();
        crossing.run();
      };
    },
    afterAdvance({ time, dt }) {
      for (const region of regions) region.distance();
      sides.forEach(({ isHard, find, adopt }, n) => {
        if (!isHard) return;
        media[n].fillGhosts(time + dt);
        if (find.run().count > 0) adopt.run();
      });
    },
  };
}
