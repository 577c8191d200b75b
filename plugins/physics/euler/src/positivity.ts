import {
  conservedOf,
  eachConserved,
  flowInput,
  fluxOf,
  gasState,
  materialParameter,
  soundSpeed,
  stateAt,
  stateOf,
  throughFace,
  type Conserved,
  type Flux,
} from "@isofront/gas-dynamics";
import { exerted, fluxAt, fluxOutput, setFlux, turned, turnedFlow } from "@isofront/gas-dynamics/internal";
import { fixed, input, scalar, stencil, sum } from "@isofront/stencil";
import type { Amender } from "./faces.js";

/** The Courant number up to which the fallback is sure to work. */
export const POSITIVE_COURANT = 0.5;

/**
 * A cell's update is a mean of one trial state for each of its faces, U ∓ 2(dt/h)(F − F(U)). Where such a state would
 * lose all but a `margin` of the density or pressure that the first-order flux of Lax and Friedrichs leaves it, the flux
 * is blended towards that one, for both its cells (Hu, Adams and Shu, 2013).
 */
const limitFlux = stencil(
  "euler.limitFlux",
  {
    stateAt,
    stateOf,
    conservedOf,
    eachConserved,
    fluxOf,
    gasState,
    soundSpeed,
    exerted,
    throughFace,
    fluxAt,
    setFlux,
    margin: fixed<number>(),
    isSplit: fixed<boolean>(),
    axis: fixed<number>(),
    h: [scalar],
    dt: scalar,
    open: scalar,
    end: scalar,
    material: materialParameter,
    distance: input,
    flow: flowInput,
    flux: fluxOutput,
    count: sum,
  },
  (cell) => {
    const { axis, h, dt, margin, material, eachConserved } = cell;
    const gas = material.laws(material.constants);
    const sides = [-1, 0].map((k) => {
      const state = cell.stateAt(cell.flow, axis, k);
      const sound = cell.soundSpeed(cell.gasState(state, gas));
      const rates = state.velocity.map((part, a) => (Math.abs(part) + sound) / h[a]);
      const share = cell.isSplit ? 1 : rates[0] / rates.reduce((total, rate) => total + rate);
      const plain = cell.fluxOf(state, gas);
      const extra = cell.exerted(state.pressure, gas) - state.pressure;
      const flux = {
        mass: plain.mass,
        momentum: plain.momentum.map((part, a) => (a === 0 ? part + extra : part)),
        energy: plain.energy + extra * state.velocity[0],
        pressure: plain.pressure + extra,
      };
      const weight = ((k < 0 ? -2 : 2) * dt) / (h[0] * share);
      return { held: cell.conservedOf(state, gas), flux, speed: rates[0] * h[0], weight };
    });
    const [left, right] = sides;
    const speed = Math.max(left.speed, right.speed);
    const safe: Flux = cell.throughFace(
      {
        ...eachConserved(
          [left.flux, right.flux, left.held, right.held],
          ([f, g, u, v]) => 0.5 * (f + g - speed * (v - u)),
        ),
        pressure: 0.5 * (left.flux.pressure + right.flux.pressure),
      },
      cell.open,
    );
    const given = cell.fluxAt(cell.flux);
    const blend = (kept: number): Conserved =>
      eachConserved([safe, given], ([low, high]) => (kept > 0 ? low + kept * (high - low) : low));
    const room = (held: Conserved): number => {
      const { density, pressure } = cell.stateOf(held, gas);
      return pressure + gas.fit(density, pressure).stiffness;
    };
    /** The share of the way from the safe flux to another that keeps a measure, which is concave along it. */
    const allowed = (flux: Conserved, measure: (held: Conserved) => number): number =>
      Math.min(
        ...sides.map((side) => {
          const [low, high] = [safe, flux].map((each) =>
            measure(
              eachConserved([side.held, each, side.flux], ([u, f, own]) => u + side.weight * (f - own)),
            ),
          );
          if (high > 0 && high >= margin * low) return 1;
          return low > 0 && high < low ? ((1 - margin) * low) / (low - high) : 0;
        }),
      );
    const byMass = allowed(given, ({ mass }) => mass);
    const kept = byMass * allowed(blend(byMass), room);
    if (kept === 1) return;
    const pressure = kept > 0 ? safe.pressure + kept * (given.pressure - safe.pressure) : safe.pressure;
    cell.setFlux(cell.flux, { ...blend(kept), pressure });
    if (cell.distance.here < 0 && cell.index[axis] < cell.end) cell.count.add(1);
  },
);

/** Keeps density and pressure positive. `count` is told how many faces it has changed. */
export function positivity(count: (faces: number) => void): Amender {
  return ({ grid, material, distance, flow, faces }, { axis, flux, line, open }, { scheme, store }) => {
    const args = {
      margin: 0.01,
      isSplit: !scheme?.integrator && !store,
      h: turned(grid.spacing, axis),
      flow: turnedFlow(flow, axis),
      end: grid.share.to[axis],
    };
    const call = grid.bind(
      limitFlux,
      { ...args, axis, dt: line.dt, open, material, distance, flux },
      faces[axis],
    );
    return () => count(call.run().count);
  };
}
