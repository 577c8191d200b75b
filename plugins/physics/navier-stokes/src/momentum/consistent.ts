/**
 * Consistent transport of mass and momentum (Raessi and Pitsch, 2009). The cell around each face takes its density from
 * the front at the start of the step. Mass and momentum then cross its sides with the same flux densities, which come
 * from the front at both ends of the step, and their quotient is the carried velocity. It is second order away from the front.
 * Weakness: across the front the velocity is carried by first-order upwinding.
 */
import { planeFraction } from "@isofront/geometry";
import type { GridField, Workspace } from "@isofront/grid";
import { blend, faceShare, linearAt, property } from "@isofront/incompressible";
import { component, componentName, InputError } from "@isofront/kernel";
import { upwindValues, type Reconstruction, type Scheme } from "@isofront/schemes";
import { fixed, input, output, scalar, stencil, type Call, type Input } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { prepareFluxConsistent } from "./flux-consistent.js";
import { AccelerationHistory } from "./history.js";
import { MOMENTUM_TRANSPORT, transportOptions, withinReach, type PreparedTransport } from "./transport.js";

const findDensity = stencil(
  "consistent.density",
  { blend, faceShare, a: fixed<number>(), densities: property, before: [input], density: output },
  ({ blend, faceShare, axes, a, densities, before, density }) =>
    density.set(
      blend(
        densities,
        before.map((phi) => faceShare(phi, a, axes)),
      ),
    ),
);

/** What crosses the low sides of the cell around a face normal to axis a: mass, and its velocity. */
const findFluxes = stencil(
  "consistent.fluxes",
  {
    uses: { blend, linearAt, planeFraction, upwindValues },
    scheme: { reconstruct: fixed<Reconstruction>(), reach: fixed<number>() },
    a: fixed<number>(),
    front: { densities: property, before: [input], after: [input] },
    weights: [input],
    carrier: [input],
    own: { density: input, velocity: input, halfWay: input },
    sides: [{ mass: output, velocity: output }],
  },
  ({
    uses: { blend, linearAt, planeFraction, upwindValues },
    axes,
    scheme,
    a,
    front,
    weights,
    carrier,
    own,
    sides,
  }) => {
    for (const b of axes) {
      // The side and the step span a box, and the flux density is the mean over that.
      const shares = front.before.map((_, n) => {
        const [start, end] = [front.before[n], front.after[n]].map((phi) =>
          a === b ? linearAt(phi.shifted(a, -1), [], axes) : linearAt(phi, [a, b], axes),
        );
        const along = axes.filter((c) => c !== b).map((c) => (start.changes[c] + end.changes[c]) / 2);
        return planeFraction((start.value + end.value) / 2, [...along, end.value - start.value]);
      });
      const fluxDensity = blend(front.densities, shares);
      const flow = (weights[b].here * carrier[b].here + weights[b].at(a, -1) * carrier[b].at(a, -1)) / 2;
      const upwind = (field: Input): number => upwindValues(field, b, flow, 1)[0];
      // The higher order holds as far as the cells that it reads are alike in density, as along the front.
      const around = upwindValues(own.density, b, flow, Math.max(scheme.reach, 2)).slice(0, -1);
      const likeness = Math.min(...around) / Math.max(...around, fluxDensity);
      const accurate = scheme.reconstruct(upwindValues(own.halfWay, b, flow, scheme.reach), 0);
      sides[b].mass.set(flow * fluxDensity);
      sides[b].velocity.set(upwind(own.velocity) + likeness * (accurate - upwind(own.velocity)));
    }
  },
);

const balance = { h: [scalar], dt: scalar, weight: scalar, density: scalar };

/**
 * Beside a curved front the carried mass can fall below what came in, or even below zero. The new velocity is then held
 * within the range of those on the sides, at a small cost in conservation.
 */
const carry = stencil(
  "consistent.carry",
  {
    balance,
    sides: [{ mass: input, velocity: input }],
    open: scalar,
    lightest: scalar,
    velocity: scalar,
    history: input,
    trial: output,
    materialAcceleration: output,
  },
  ({
    balance: { h, dt, weight, density },
    axes,
    sides,
    open,
    lightest,
    velocity,
    history,
    trial,
    materialAcceleration,
  }) => {
    const around = axes.flatMap((b) => [0, 1].map((side) => ({ b, side })));
    const entering = around.map(({ b, side }) => ((1 - 2 * side) * dt * sides[b].mass.at(b, side)) / h[b]);
    const mass = Math.max(
      entering.reduce((sum, each) => sum + each, weight * density),
      weight * lightest,
    );
    const gained = entering.reduce((sum, each) => sum + Math.max(each, 0), 0);
    const carried = (own: number, onSide: (b: number, side: number) => number): number => {
      if (open === 0) return own;
      const changes = around.map(({ b, side }) => onSide(b, side) - own);
      const change = changes.reduce((sum, each, n) => sum + entering[n] * each, 0) / mass;
      return (
        own +
        (gained > mass
          ? Math.max(Math.min(0, ...changes), Math.min(change, Math.max(0, ...changes)))
          : change)
      );
    };
    // The acceleration counts for one step's worth only, so first-order upwinding is enough for it.
    materialAcceleration.set(
      carried(history.here, (b, side) =>
        sides[b].mass.at(b, side) > 0 ? history.at(b, side - 1) : history.at(b, side),
      ),
    );
    trial.set(carried(velocity, (b, side) => sides[b].velocity.at(b, side)) + dt * materialAcceleration.here);
  },
);

const carryDensity = stencil(
  "consistent.carriedDensity",
  { balance, mass: [input], carried: output },
  ({ balance: { h, dt, weight, density }, axes, mass, carried }) => {
    const loss = axes.reduce((total, b) => total + (dt * (mass[b].at(b, 1) - mass[b].here)) / h[b], 0);
    carried.set(weight > 0 ? density - loss / weight : density);
  },
);

/** Binds the transport of one component. */
function bindComponent(
  flow: Flow,
  { reconstruct, reach }: Scheme,
  a: number,
  { history, carrier, work }: { history: GridField; carrier: GridField; work: Workspace },
): { run(): void; bindDensity(carried: GridField): Call } {
  const { grid, fluids, before, dt } = flow;
  const velocity = flow.velocity.components[a];
  const trial = flow.trial.components[a];
  const densities = fluids.property("density");
  const density = work.field("faceDensity");
  const sides = grid.axes.map(() => ({
    mass: work.field("massFlux"),
    velocity: work.field("sideVelocity"),
  }));
  const weigh = grid.bind(findDensity, { a, densities, before, density });
  const fluxes = fluids.bind(
    findFluxes,
    {
      uses: {},
      scheme: { reconstruct, reach },
      a,
      front: { densities, before, after: fluids.distances() },
      weights: grid.weights.face,
      carrier: carrier.components,
      own: { density, velocity, halfWay: trial },
      sides,
    },
    grid.allNodes,
  );
  const cell = { h: grid.spacing, dt, weight: grid.weights.face[a], density };
  const lightest = Math.min(...fluids.materials.map((fluid) => fluid.density));
  const open = flow.passages.open[a];
  const update = grid.bind(carry, {
    balance: cell,
    sides,
    open,
    lightest,
    velocity,
    history: history.components[a],
    trial,
    materialAcceleration: flow.materialAcceleration.components[a],
  });
  return {
    run() {
      weigh.run();
      grid.fillGhosts(density);
      fluxes.run();
      update.run();
    },
    bindDensity: (carried) =>
      grid.bind(carryDensity, { balance: cell, mass: sides.map(({ mass }) => mass), carried }),
  };
}

export function prepareConsistent(flow: Flow, scheme: Scheme, keepDensity = false): PreparedTransport {
  const { grid, velocity, velocityRate, materialAcceleration, trial, dt } = flow;
  if (flow.massShare)
    throw new InputError("expected auto or non-conservative, since mass crosses the front", ["momentum"]);
  const past = new AccelerationHistory(flow);
  const history = past.field;
  const work = grid.workspace();
  const carrier = work.field("carrier", { location: "faces", boundary: flow.boundaries.velocity });
  const components = grid.axes.map((a) =>
    bindComponent(flow, withinReach(scheme), a, { history, carrier, work: work.branch() }),
  );
  const findCarrier = grid.combination(carrier, [velocity, velocityRate]);
  const findHalfWay = grid.combination(trial, [velocity, velocityRate, history]);
  const keepCarried = grid.combination(history, [trial, materialAcceleration], grid.allCells);
  const carried = keepDensity ? grid.axes.map((a) => grid.field(componentName("carriedDensity", a))) : [];
  const keep = carried.map((field, a) => components[a].bindDensity(field));
  return {
    scheme,
    state: [history, ...carried],
    fields: Object.fromEntries(carried.map((field) => [field.name, () => field])),
    predict() {
      const half = dt.value / 2;
      grid.claimWorkspace();
      findCarrier([1, half]); // the velocity that moved the front
      findHalfWay([1, half, -half]); // the velocity, advected and no more
      for (const field of [carrier, trial]) flow.fillAhead(field, half);
      for (const a of grid.axes) {
        components[a].run();
        keep[a]?.run();
      }
      keepCarried([1, -dt.value]);
      flow.fillAhead(trial, dt.value);
    },
    afterProjection: () => past.update(),
  };
}

/** The `consistent` momentum transport. */
export const consistent = component({
  kind: MOMENTUM_TRANSPORT,
  type: "consistent",
  distributes: true,
  description: "Carries mass and momentum with the same fluxes, so that a gas cannot drag a liquid along.",
  options: transportOptions.extend({
    keepDensity: z
      .boolean()
      .default(false)
      .describe(
        "Offers the density that the last step carried to each low face, as the fields carriedDensityX and so on.",
      ),
  }),
  create: ({ scheme, keepDensity }) => ({
    prepare: (flow) =>
      flow.volumes
        ? prepareFluxConsistent(flow, flow.volumes, scheme, keepDensity)
        : prepareConsistent(flow, scheme, keepDensity),
  }),
});
