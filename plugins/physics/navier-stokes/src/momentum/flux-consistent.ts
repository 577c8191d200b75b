/**
 * Momentum carried by the very fluxes that moved the front (after Rudman, 1998; Arrufat et al., 2021). In each sweep of
 * the move, the mass through a cell's face is (ρ_out u + (ρ_in − ρ_out) F) dt/h. The cell around a face is half of each
 * of two cells, so its mass and the fluxes through its sides are the means of theirs, and the mass that it ends with is
 * that of the new fractions. A sweep's compression term brings mass too, with the velocity of the start of the step.
 * Second order away from the front. Weakness: a cut cell has one velocity, so slip along the front is mixed away.
 */
import type { GridField, VolumeTransport } from "@isofront/grid";
import { upwindValues, type Reconstruction, type Scheme } from "@isofront/schemes";
import { fixed, input, optional, output, scalar, stencil, type Call, type Input } from "@isofront/stencil";
import { componentName } from "@isofront/kernel";
import { cellDensity, faceMass } from "../balanced-force.js";
import type { Flow } from "../flow.js";
import { AccelerationHistory } from "./history.js";
import { withinReach, type PreparedTransport } from "./transport.js";

const sweep = stencil(
  "fluxConsistent.sweep",
  {
    uses: { cellDensity, faceMass, upwindValues },
    scheme: { reconstruct: fixed<Reconstruction>(), reach: fixed<number>() },
    along: fixed<readonly number[]>(),
    step: {
      dt: scalar,
      h: [scalar],
      weights: { cell: input, face: [input] },
      open: [scalar],
      faceDistance: optional([scalar]),
    },
    densities: { inside: scalar, outside: scalar },
    move: {
      compression: fixed<VolumeTransport["compression"]>(),
      before: input,
      flux: [input],
      carrier: [input],
    },
    initial: [scalar],
    from: { fraction: input, velocity: [input], acceleration: [input] },
    to: { fraction: output, velocity: [output], acceleration: [output] },
  },
  ({ uses, axes, scheme, along, step, densities, move, initial, from, to }) => {
    const { cellDensity, faceMass, upwindValues } = uses;
    const { dt, h, weights, open } = step;
    const { compression, before, flux, carrier } = move;
    // What a flux takes through the low (0) or high (1) face along b of the cell k steps along a.
    const through = (vector: readonly Input[], b: number, side: number, a: number, k: number): number =>
      weights.face[b].shifted(a, k).at(b, side) * vector[b].shifted(a, k).at(b, side) * (dt / h[b]);
    const swelling = (a: number, k: number): number =>
      along.reduce((sum, b) => sum + through(carrier, b, 1, a, k) - through(carrier, b, 0, a, k), 0);
    const gain = along.reduce((sum, b) => sum + through(flux, b, 0, b, 0) - through(flux, b, 1, b, 0), 0);
    to.fraction.set(
      from.fraction.here + (gain + compression(before.here) * swelling(0, 0)) / weights.cell.here,
    );

    for (const a of axes) {
      const [velocity, acceleration] = [from.velocity[a], from.acceleration[a]];
      const massAt = (b: number, k: number): number =>
        faceMass(densities, from.fraction.shifted(b, k), weights.cell.shifted(b, k), a);
      const added =
        [0, -1].reduce(
          (sum, k) => sum + cellDensity(densities, compression(before.at(a, k))) * swelling(a, k),
          0,
        ) / 2;
      let mass = massAt(a, 0) + added;
      let momentum = added * (initial[a] - velocity.here);
      let force = 0;
      for (const b of along) {
        for (const side of [0, 1]) {
          const mean = (vector: readonly Input[]): number =>
            (through(vector, b, side, a, 0) + through(vector, b, side, a, -1)) / 2;
          const crossing =
            densities.outside * mean(carrier) + (densities.inside - densities.outside) * mean(flux);
          const values = upwindValues(velocity.shifted(b, side), b, crossing, scheme.reach);
          const upwind = values[scheme.reach - 1];
          // The share of the donor's mass that leaves is the Courant number, and it makes the step of second order.
          const staying = Math.max(
            1 - Math.abs(crossing) / (crossing > 0 ? massAt(b, side - 1) : massAt(b, side)),
            0,
          );
          const entering = side === 0 ? crossing : -crossing;
          mass += entering;
          momentum +=
            entering * (upwind + staying * (scheme.reconstruct(values, 0) - upwind) - velocity.here);
          // The acceleration counts for one step's worth only, so first-order upwinding is enough for it.
          force += Math.max(entering, 0) * (acceleration.at(b, 2 * side - 1) - acceleration.here);
        }
      }
      const least = (Math.min(densities.inside, densities.outside) * weights.face[a].here) / 4;
      const inSolid = step.faceDistance !== undefined && step.faceDistance[a] <= 0;
      const perMass = 1 / Math.max(mass, least);
      to.velocity[a].set(
        open[a] > 0 ? velocity.here + momentum * perMass : inSolid ? velocity.here : carrier[a].here,
      );
      to.acceleration[a].set(open[a] > 0 ? acceleration.here + force * perMass : 0);
    }
  },
);

/** The fluxes of a front that the flow did not move, or not alone: each face passes what its upwind cell holds. */
const upwindFlux = stencil(
  "fluxConsistent.upwindFlux",
  { before: input, carrier: [scalar], flux: [output] },
  ({ axes, before, carrier, flux }) => {
    for (const a of axes) flux[a].set(carrier[a] * (carrier[a] > 0 ? before.at(a, -1) : before.here));
  },
);

const addAcceleration = stencil(
  "fluxConsistent.predict",
  {
    dt: scalar,
    carried: [input],
    trial: [output],
    carriedVelocity: [output],
    materialAcceleration: [output],
  },
  ({ axes, dt, carried, trial, carriedVelocity, materialAcceleration }) => {
    for (const a of axes) {
      const acceleration = carried[a].here;
      carriedVelocity[a].set(trial[a].here);
      materialAcceleration[a].set(acceleration);
      trial[a].set(trial[a].here + dt * acceleration);
    }
  },
);

const findDensity = stencil(
  "fluxConsistent.carriedDensity",
  {
    faceMass,
    densities: { inside: scalar, outside: scalar },
    fraction: input,
    weight: input,
    carried: [output],
  },
  ({ faceMass, axes, densities, fraction, weight, carried }) => {
    for (const a of axes)
      carried[a].set((2 * faceMass(densities, fraction, weight, a)) / (weight.here + weight.at(a, -1)));
  },
);

export function prepareFluxConsistent(
  flow: Flow,
  { before, flux, compression, ...volumes }: VolumeTransport,
  scheme: Scheme,
  keepDensity = false,
): PreparedTransport {
  const { grid, fluids, velocity, materialAcceleration, trial, dt } = flow;
  const { reconstruct, reach } = withinReach(scheme);
  const history = new AccelerationHistory(flow);
  const work = grid.workspace();
  const [carrier, spare] = ["carrier", "sweptVelocity"].map((name) =>
    work.field(name, { location: "faces", boundary: flow.boundaries.velocity }),
  );
  const fractions = [0, 1].map(() => work.field("sweptFraction", { ghosts: 2 }));
  const densities = { inside: fluids.within[0].density, outside: fluids.outside.density };
  const findCarrier = grid.combination(carrier, [velocity, flow.velocityRate]);
  const toFluxes = flow.prepareFluxes(carrier);
  const count = volumes.sweeps().length;
  // The sweeps write to two sets of fields in turn, and the last one to `trial`.
  const stages = Array.from({ length: count + 1 }, (_, n) => ({
    fraction: n === 0 ? before : fractions[n % 2],
    velocity: n === 0 ? velocity : (count - n) % 2 === 0 ? trial : spare,
    acceleration: n % 2 === 0 ? history.field : materialAcceleration,
  }));
  const parts = stages.map(({ fraction, velocity, acceleration }) => ({
    fraction,
    velocity: velocity.components,
    acceleration: acceleration.components,
  }));
  const shared = {
    uses: {},
    scheme: { reconstruct, reach },
    step: {
      dt,
      h: grid.spacing,
      weights: grid.weights,
      open: flow.passages.open,
      faceDistance: flow.solids?.faceDistance.components,
    },
    densities,
    move: { compression, before, flux: flux.components, carrier: carrier.components },
    initial: velocity.components,
  };
  const calls = new Map<string, Call>();
  const sweepAt = (along: readonly number[], n: number): Call => {
    const key = `${n}: ${along.join()}`;
    if (!calls.has(key))
      calls.set(key, grid.bind(sweep, { ...shared, along, from: parts[n], to: parts[n + 1] }));
    return calls.get(key)!;
  };
  // The faces of a high outflow belong to no cell.
  const highOutflows = flow.boundaries.outflows.flatMap(({ side }) =>
    side.high
      ? [trial, spare].map(({ components }) =>
          grid.assignment(components[side.axis], carrier.components[side.axis], grid.facesOn(side)),
        )
      : [],
  );
  let estimateFlux: Call | undefined;
  const finish = grid.bind(addAcceleration, {
    dt,
    carried: parts[count].acceleration,
    trial: trial.components,
    carriedVelocity: history.field.components,
    materialAcceleration: materialAcceleration.components,
  });
  const carried = keepDensity ? grid.axes.map((a) => grid.field(componentName("carriedDensity", a))) : [];
  const { fraction } = stages[count];
  const keep =
    keepDensity && grid.bind(findDensity, { densities, fraction, weight: grid.weights.cell, carried });
  return {
    scheme,
    addsNoEnergy: true,
    readsVolumeFlux: true,
    state: [history.field, ...carried],
    fields: Object.fromEntries(carried.map((field) => [field.name, () => field])),
    predict() {
      const half = dt.value / 2;
      grid.claimWorkspace();
      findCarrier([1, half]); // the velocity that moved the front
      flow.fillAhead(carrier, half);
      toFluxes(half);
      if (!flow.movesFrontAlone) {
        const args = { before, carrier: carrier.components, flux: flux.components };
        (estimateFlux ??= grid.bind(upwindFlux, args, grid.allNodes)).run();
        grid.fillGhosts(flux);
      }
      for (const copy of highOutflows) copy(0);
      volumes.sweeps().forEach((along, n) => {
        if (n > 0) for (const field of Object.values<GridField>(stages[n])) grid.fillGhosts(field);
        sweepAt(along, n).run();
      });
      if (keep) {
        grid.fillGhosts(fraction);
        keep.run();
      }
      finish.run();
      flow.fillAhead(trial, dt.value);
    },
    afterProjection: () => history.update(),
  };
}
