import { prepareCarrier, shareOfFace } from "@isofront/distance/internal";
import { GridMotion, type GridField, type Solids, type Workspace } from "@isofront/grid";
import { OpenSides } from "@isofront/grid/internal";
import { termsOf, type Motion, type Step } from "@isofront/kernel";
import {
  Constant,
  input,
  optional,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Bound,
} from "@isofront/stencil";
import { findShares } from "./shares.js";

const carrying = {
  dt: scalar,
  h: [scalar],
  perVolume: scalar,
  weights: [input],
  inner: [input],
  velocity: [input],
  entered: scalar,
  divergences: [scalar],
} as const;

/**
 * Marks the cells that differ from a neighbour, before or after the move, and finds the volume that each should now hold.
 * A flow adds −u·∇F, differenced so that over a piece it sums to exactly what enters the volume within.
 */
const findTargets = stencil(
  "keepVolume.targets",
  {
    metric: scalar,
    open: scalar,
    before: input,
    after: input,
    flow: optional(carrying),
    marks: output,
    target: output,
    made: sum,
  },
  ({ axes, metric, open, before, after, flow, marks, target, made }) => {
    const weight = metric * open;
    let variation = Math.abs(after.here - before.here);
    for (const share of [before, after])
      for (const a of axes)
        variation += Math.abs(share.at(a, 1) - share.here) + Math.abs(share.at(a, -1) - share.here);
    let gain = 0;
    if (flow !== undefined) {
      const share = (a: number, k: number): number => (before.at(a, k) + after.at(a, k)) / 2;
      const flux = (a: number, side: number): number => {
        const carried = (flow.inner[a].at(a, side) * (share(a, side) + share(a, side - 1))) / 2;
        return flow.weights[a].at(a, side) * flow.velocity[a].at(a, side) * (carried - share(a, 0));
      };
      gain =
        flow.dt *
        axes.reduce(
          (total, a) => total + (flux(a, 0) - flux(a, 1)) / flow.h[a],
          flow.entered * flow.perVolume,
        );
      // A front may wait at an inflow, and cut no cell yet.
      if (Math.abs(gain) > 1e-9 * metric) variation = 1;
      made.add(flow.dt * weight * share(0, 0) * flow.divergences.reduce((total, each) => total + each, 0));
    }
    marks.set(variation > 0 && open > 0 ? 1 : 0);
    target.set(weight * before.here + gain);
  },
);

interface OpenFlow {
  readonly bound: Bound<typeof carrying>;
  findVelocity(step: Step): void;
  /** Returns the inside's volume that enters in the step. */
  findInflow(step: Step): number;
}

/** What a flow with open or periodic sides, solids or sources adds to the targets. In any other flow no piece's volume changes. */
function prepareOpenFlow(
  motions: readonly Motion[],
  fronts: readonly GridField[],
  entered: GridField,
  solids: Solids | undefined,
): OpenFlow | undefined {
  const grid = entered.mesh;
  const walls = motions.flatMap(({ walls = [] }) => walls);
  const divergences = motions.flatMap(({ divergences = [] }) => divergences.map((field) => grid.own(field)));
  // Round a periodic axis or a solid, the fluid between two fronts may advance at one as it recedes at the other.
  const isClosed =
    !solids && !grid.periodic.includes(true) && grid.boundaries.every((name) => walls.includes(name));
  if ((isClosed && divergences.length === 0) || !termsOf(motions).has("velocity")) return undefined;
  const motion = new GridMotion(grid, motions, "faces");
  const carrier = prepareCarrier(motion.velocity!, solids);
  const velocity = carrier.components;
  const inflowShares = Object.fromEntries(
    motions.flatMap(({ inflowShares = {} }) => Object.entries(inflowShares)),
  );
  const sides = new OpenSides(
    grid,
    { walls, inflowShares },
    { velocity, front: { fields: fronts, shareOfFace }, entered },
  );
  const clear = grid.assignment(entered, 0);
  const dt = new Variable();
  const metric = {
    h: grid.spacing,
    perVolume: 1 / grid.cellMeasure,
    weights: grid.weights.face,
    inner: grid.innerFaces,
  };
  return {
    bound: { ...metric, dt, velocity, entered, divergences },
    findVelocity(step) {
      motion.update(step.time + step.dt / 2);
      carrier.update();
    },
    findInflow(step) {
      dt.value = step.dt;
      clear(0);
      return step.dt * sides.measure(step.time + step.dt / 2).net;
    },
  };
}

/**
 * Compares a level set with what it was before a move. It begins a use of the workspace, and sets `marks` and `target`.
 * Returns the volume, and what the step should have added to it.
 */
export type Survey = (step: Step) => { volume: number; added: number };

export function prepareSurvey(
  [earlier, phi]: readonly GridField[],
  motions: readonly Motion[],
  { marks, target }: { marks: GridField; target: GridField },
  workspace: Workspace,
  solids?: Solids,
): Survey {
  const grid = phi.mesh;
  const weight = grid.weights.cell;
  const open = solids?.openCells ?? new Constant(1);
  const [before, after, entered] = ["before", "after", "entered"].map((name) =>
    workspace.field(name, { ghosts: 1 }),
  );
  const findBefore = grid.bind(findShares, { weight, open, phi: earlier, share: before });
  const findAfter = grid.bind(findShares, { weight, open, phi, share: after });
  const flow = prepareOpenFlow(motions, [earlier, phi], entered, solids);
  const mark = grid.bind(findTargets, {
    metric: weight,
    open,
    before,
    after,
    flow: flow?.bound,
    marks,
    target,
  });
  return (step) => {
    flow?.findVelocity(step);
    grid.claimWorkspace();
    findBefore.run();
    const { volume } = findAfter.run();
    for (const share of [before, after]) grid.fillGhosts(share);
    const inflow = flow?.findInflow(step) ?? 0;
    return { volume: volume * grid.cellMeasure, added: inflow + mark.run().made * grid.cellMeasure };
  };
}
