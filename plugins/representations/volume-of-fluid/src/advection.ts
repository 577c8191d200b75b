/**
 * Split advection that keeps volume (Weymouth and Yue, 2010). A sweep along one axis does
 *
 * C += (F_low − F_high + c (u_high − u_low)) dt/h,
 *
 * where F is the part of u that the plane of the upwind cell leaves inside, and c is 1 where C > 1/2 at the start of
 * the step, else 0. As c is the same in all sweeps, their last terms add up to c ∇·u. C stays within [0, 1] as long as
 * a step exchanges at most half of a cell. Second order on a resolved front.
 * Weakness: one plane cannot show both sides of a film, so a film thinner than a cell breaks into drops.
 */
import { planeFraction } from "@isofront/geometry";
import type { GridField, VolumeTransport } from "@isofront/grid";
import { OpenSides } from "@isofront/grid/internal";
import {
  fixed,
  input,
  maximum,
  optional,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Bound,
  type Call,
  type Source,
} from "@isofront/stencil";
import type { FrontBand } from "./band.js";
import type { Inflow } from "./boundaries.js";
import { isMixed, seenFrom } from "./cells.js";
import { hasDirection, planeOf } from "./plane.js";

/** The c of a cell, from its fraction at the start of the step. */
export function compression(before: number): number {
  return before > 0.5 ? 1 : 0;
}

/** Keeps the fractions, and sets the fluxes that hold away from the front. */
const beginStep = stencil(
  "volumeOfFluid.beginStep",
  { compression, fraction: scalar, velocity: [scalar], before: output, flux: [output] },
  ({ compression, axes, fraction, velocity, before, flux }) => {
    before.set(fraction);
    for (const a of axes) flux[a].set(compression(fraction) * velocity[a]);
  },
);

const findFlux = stencil(
  "volumeOfFluid.flux",
  {
    uses: { hasDirection, isMixed, planeFraction, planeOf, seenFrom },
    axis: fixed<number>(),
    dtOverH: scalar,
    weights: { cell: input, face: scalar },
    inner: scalar,
    fraction: input,
    velocity: scalar,
    flux: output,
  },
  ({ uses, axes, index, axis, dtOverH, weights, inner, fraction, velocity, flux }) => {
    const { hasDirection, isMixed, planeFraction, planeOf, seenFrom } = uses;
    const forward = velocity > 0;
    const upwind = (offset: readonly number[]): number => {
      const cell = seenFrom(fraction, axes, offset);
      return forward ? cell.at(axis, -1) : cell.here;
    };
    const donor = upwind(axes.map(() => 0));
    // What enters through a boundary has no plane. It is like the cell that it enters.
    const enters = inner === 0 && forward === (index[axis] === 0);
    let share = isMixed(donor) ? donor : donor > 0.5 ? 1 : 0;
    if (isMixed(donor) && !enters) {
      const { normal, value } = planeOf(upwind, axes);
      const donorWeight = forward ? weights.cell.at(axis, -1) : weights.cell.here;
      const swept = Math.min((Math.abs(velocity) * dtOverH * weights.face) / donorWeight, 1);
      const centre = (forward ? 0.5 : -0.5) * (1 - swept);
      const changes = normal.map((part, a) => (a === axis ? swept * part : part));
      if (hasDirection({ normal })) share = planeFraction(value + centre * normal[axis], changes);
    }
    flux.set(share * velocity);
  },
);

const bringIn = stencil(
  "volumeOfFluid.inflow",
  { inward: scalar, brought: scalar, velocity: scalar, flux: output },
  ({ inward, brought, velocity, flux }) => {
    if (inward * velocity > 0) flux.set(brought * velocity);
  },
);

/** Among solids: what the cells within `reach` of them cannot hold is kept, as a share of the metric's weight. */
const spill = { depth: scalar, reach: scalar, metric: scalar, excess: output } as const;

const applyFlux = stencil(
  "volumeOfFluid.sweep",
  {
    compression,
    axis: fixed<number>(),
    dtOverH: scalar,
    weights: { cell: scalar, face: input },
    before: scalar,
    velocity: input,
    flux: input,
    spill: optional(spill),
    fraction: output,
    overshoot: maximum,
  },
  ({ compression, axis, dtOverH, weights, before, velocity, flux, spill, fraction, overshoot }) => {
    // In this form a cell among its like does not change by a bit.
    const through = (side: number): number =>
      weights.face.at(axis, side) * (flux.at(axis, side) - compression(before) * velocity.at(axis, side));
    const next = fraction.here + ((through(0) - through(1)) * dtOverH) / weights.cell;
    fraction.set(next < 0 ? 0 : next > 1 ? 1 : next);
    if (spill !== undefined && spill.depth < spill.reach)
      spill.excess.set(spill.excess.here + ((next - fraction.here) * weights.cell) / spill.metric);
    else overshoot.add(Math.max(-next, next - 1));
  },
);

const findExchange = stencil(
  "volumeOfFluid.exchangeRate",
  { h: [scalar], weights: { cell: scalar, face: [input] }, velocity: [input], rate: maximum, check: sum },
  ({ axes, h, weights, velocity, rate, check }) => {
    const outflows = axes.flatMap((a) =>
      [0, 1].map((side) => ((2 * side - 1) * weights.face[a].at(a, side) * velocity[a].at(a, side)) / h[a]),
    );
    const gross = outflows.reduce((total, each) => total + Math.abs(each), 0);
    const net = outflows.reduce((total, each) => total + each, 0);
    rate.add((gross + Math.abs(net)) / (2 * weights.cell));
    check.add(gross);
  },
);

/** The fields that a move fills. They are a workspace's, unless a flow wants them afterwards. */
export type MoveFields = Pick<VolumeTransport, "before" | "flux">;

/** What the moves so far add up to. */
export type Tally = {
  moves: number;
  /** The farthest that a sweep took a fraction beyond [0, 1], before it was clipped. */
  overshoot: number;
  /** The volume of the inside that has entered, less what has left. It is counted if there is an inflow. */
  inflowVolume: number;
};

/** The order of the axes in a move. Every other move reverses the one before, which cancels the error of splitting; then the order rotates. */
export function sweepOrder(move: number, axes: readonly number[]): number[] {
  const rotated = axes.map((a) => (a + (move >> 1)) % axes.length);
  return move % 2 === 0 ? rotated : rotated.reverse();
}

/** Moves the fractions with a velocity at faces. */
export class Advection {
  private readonly dtOverH: readonly Variable[];
  private readonly begin: Call;
  private readonly sweeps: readonly { fluxes: readonly Call[]; update: Call<{ overshoot: number }> }[];
  private readonly sides?: OpenSides;
  private readonly exchange: Call<{ rate: number; check: number }>;

  constructor(
    private readonly fraction: GridField,
    private readonly band: FrontBand,
    { before, flux: fluxes }: MoveFields,
    velocities: readonly Source[],
    inflows: readonly Inflow[],
    cut?: { readonly weight: GridField; readonly spill: Bound<typeof spill> },
  ) {
    const grid = fraction.mesh;
    const { face } = grid.weights;
    const cell = cut?.weight ?? grid.weights.cell;
    this.dtOverH = grid.axes.map(() => new Variable());
    this.begin = grid.bind(
      beginStep,
      { fraction, velocity: velocities, before, flux: fluxes.components },
      grid.allNodes,
    );
    this.sweeps = grid.axes.map((axis) => {
      const [velocity, flux] = [velocities[axis], fluxes.components[axis]];
      const shared = {
        axis,
        dtOverH: this.dtOverH[axis],
        weights: { cell, face: face[axis] },
        fraction,
        velocity,
        flux,
      };
      const entering = inflows
        .filter(({ side }) => side.axis === axis)
        .map(({ side, brought }) =>
          grid.bind(bringIn, { inward: side.high ? -1 : 1, brought, velocity, flux }, grid.facesOn(side)),
        );
      return {
        fluxes: [
          grid.bind(findFlux, { uses: {}, ...shared, inner: grid.innerFaces[axis] }, band.faces(axis)),
          ...entering,
        ],
        update: grid.bind(applyFlux, { ...shared, before, spill: cut?.spill }, band.cells),
      };
    });
    if (inflows.length > 0) this.sides = new OpenSides(grid, {}, { velocity: fluxes.components });
    this.exchange = grid.bind(
      findExchange,
      { h: grid.spacing, weights: grid.weights, velocity: velocities },
      band.cells,
    );
  }

  /** The greatest share of a cell near the front that enters or leaves it, per time. NaN if the velocity is not finite there. */
  exchangeRate(): number {
    const { rate, check } = this.exchange.run();
    return Number.isFinite(check) ? Math.max(rate, 0) : NaN;
  }

  /** Takes a step with the velocity as it is now, and adds it to the tally. */
  advance(dt: number, tally: Tally): void {
    const { fraction, band } = this;
    const grid = fraction.mesh;
    this.begin.run();
    for (const axis of sweepOrder(tally.moves++, grid.axes)) {
      const { fluxes, update } = this.sweeps[axis];
      this.dtOverH[axis].value = dt / grid.spacing[axis];
      for (const call of fluxes) call.run();
      tally.overshoot = Math.max(tally.overshoot, update.run().overshoot);
      grid.fillGhosts(fraction, band.cells);
    }
    if (this.sides) tally.inflowVolume += dt * this.sides.measure(0).net;
  }
}
