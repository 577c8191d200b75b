/**
 * The maximisation scheme (Nave, Liu and Banerjee, 2010): the viscous term is that of the old velocity, and
 * (ν_max/2) ∇²(u* − 3uⁿ/2 + uⁿ⁻¹/2) is added, with ν_max the greatest kinematic viscosity. That term factors into one
 * tridiagonal sweep per axis. Across the front its links have the harmonic mean of the densities. Without that a gas would
 * drag a liquid through them, and short waves grow at a hundred times the explicit step.
 * Weakness: it is of first order in time, and slows the less viscous fluid by about ν_max dt/4 times a squared wavenumber.
 */
import { type Workspace } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { prepareTridiagonal, type TridiagonalRow } from "@isofront/linalg";
import { output, scalar, stencil, Variable, type Block } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { VISCOUS_STEP, type PreparedStress, type PreparedViscousStep } from "./kinds.js";
import { faces, facesOf, prepareStiffness } from "./stiffness.js";

/** Moves `trial` back to 3uⁿ/2 − uⁿ⁻¹/2, less the acceleration, and turns the viscous force into the right side for the change from there. */
const startSweeps = stencil(
  "navierStokes.maximisation",
  {
    tau: scalar,
    faces,
    velocity: [scalar],
    acceleration: [scalar],
    materialAcceleration: [scalar],
    change: [output],
    trial: [output],
  },
  ({
    axes,
    tau,
    faces: { open, weights, mobility },
    velocity,
    acceleration,
    materialAcceleration,
    change,
    trial,
  }) => {
    for (const a of axes) {
      const half = (trial[a].here - velocity[a]) / 2;
      const imbalance =
        acceleration[a] - materialAcceleration[a] + (mobility[a] * change[a].here) / weights[a];
      change[a].set(open[a] > 0 ? half + tau * imbalance : 0);
      if (open[a] > 0) trial[a].set(velocity[a] + half - tau * acceleration[a]);
    }
  },
);

const row: TridiagonalRow = ([right, spread, open, mobility, lower, rest, upper], axis) => {
  const link = (towards: number): number =>
    (2 * mobility.here) / (mobility.here + mobility.at(axis, towards));
  const below = link(-1) * lower.here;
  const above = link(1) * upper.here;
  const scale = spread.here * open.here;
  return [-scale * below, 1 + scale * (below + above + rest.here), -scale * above, right.here];
};

/** For −∂²/∂x² of one component along an axis: the weights of the two neighbours and, between them, what else the diagonal has. */
function secondDifference({ grid, boundaries }: Flow, component: number, axis: number): Block[] {
  const h = grid.spacing[axis];
  const staggered = component === axis;
  const radius = (i: number): number => Math.abs(grid.coordinate(0, i, staggered)) || h;
  const isRadial = axis === 0 && grid.metric === "axisymmetric";
  const neighbour = (i: number, towards: number): number =>
    (isRadial ? 1 + (towards * h) / (2 * radius(i)) : 1) / h ** 2;
  const beyond = (i: number): number =>
    grid.sides.reduce((sum, side) => {
      if (staggered || side.axis !== axis || i !== (side.high ? grid.cells[axis] - 1 : 0)) return sum;
      return sum - boundaries.slipFactor(side) * neighbour(i, side.high ? 1 : -1);
    }, 0);
  const hoop = (i: number): number => (isRadial && staggered ? 1 / radius(i) ** 2 : 0);
  return [
    grid.table(axis, (i) => neighbour(i, -1)),
    grid.table(axis, (i) => beyond(i) + hoop(i)),
    grid.table(axis, (i) => neighbour(i, 1)),
  ];
}

function prepareMaximisation(flow: Flow, stress: PreparedStress, work: Workspace): PreparedViscousStep {
  const { grid, tau } = flow;
  const { open } = flow.passages;
  const greatest = Math.max(...flow.fluids.materials.map(({ viscosity, density }) => viscosity / density));
  const force = work.field("viscousForce", { location: "faces" });
  const findForce = stress.bindForce(flow.velocity, force);
  const mobility = flow.mobility.components;
  const trial = flow.trial.components;
  const change = force.components;
  // A mixed viscosity over the density of a gas can exceed the ν of either fluid.
  const stiffness = stress.stressJump ? undefined : prepareStiffness(flow, stress);
  const perViscosity = grid.spacing.reduce((sum, h) => sum + 2 / h ** 2, 0);
  const start = grid.bind(startSweeps, {
    tau,
    faces: facesOf(flow),
    velocity: flow.velocity.components,
    acceleration: flow.acceleration.components,
    materialAcceleration: flow.materialAcceleration.components,
    change,
    trial,
  });
  const spread = new Variable();
  const sweeps = grid.axes.flatMap((a) =>
    grid.axes.map((axis) => {
      const isLast = axis === grid.dimension - 1;
      return prepareTridiagonal(grid.engine, {
        cells: grid.cells,
        axis,
        ends: grid.periodic[axis] ? "cyclic" : "zero",
        row,
        inputs: [change[a], spread, open[a], mobility[a], ...secondDifference(flow, a, axis)],
        target: isLast ? trial[a] : change[a],
        adds: isLast,
      });
    }),
  );
  return {
    run() {
      stress.update();
      findForce();
      start.run();
      spread.value = (tau.value * Math.max(greatest, (stiffness?.() ?? 0) / perViscosity)) / 2;
      grid.fillGhosts(flow.mobility);
      for (const sweep of sweeps) sweep();
      return 0;
    },
  };
}

/** The `maximisation` viscous step. */
export const maximisation = component({
  kind: VISCOUS_STEP,
  type: "maximisation",
  description:
    "Steadies an explicit viscous term with the greatest viscosity, by tridiagonal sweeps. No iteration, and no limit on the step.",
  options: z.strictObject({}),
  create: () => ({ needsVolumeDensity: true, prepare: prepareMaximisation }),
});
