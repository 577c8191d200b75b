/** The fluxes of a hard material at and near a front. Vectors have the part along the axis first. */
import {
  exactCurve,
  flowInput,
  gasState,
  isentropicDensity,
  isPossible,
  materialParameter,
  stateAt,
  throughFace,
  type FlowState,
  type Flux,
  type GasScheme,
} from "@isofront/gas-dynamics";
import {
  cavitatingFlux,
  eachPrimitive,
  exerted,
  halfStepChange,
  hllcFlux,
  liquidShare,
  setFlux,
  fluxOutput,
  withoutVoids,
} from "@isofront/gas-dynamics/internal";
import { fixed, input, output, scalar, stencil, type Input } from "@isofront/stencil";
import { outwardSlope } from "./continuation.js";

const face = {
  stateAt,
  isPossible,
  eachPrimitive,
  outwardSlope,
  setFlux,
  axis: fixed<number>(),
  line: { h: scalar, dt: scalar, gravity: scalar, fastest: scalar, spreading: input },
  material: materialParameter,
  distance: input,
  hard: input,
  rim: input,
  flow: flowInput,
  flux: fluxOutput,
} as const;

/**
 * Finds the scheme's flux again where it has looked across a hard front, now over ghosts that continue the material along
 * this axis. It also notes the pressure in every flux, for `fluxAtCrossing`.
 */
export const fluxNearFront = stencil(
  "frontFlux.near",
  {
    ...face,
    throughFace,
    cavitatingFlux,
    scheme: fixed<{ flux: GasScheme["flux"]; depths: readonly number[] }>(),
    open: scalar,
    facePressure: output,
  },
  (cell) => {
    const { axis, line, material, distance, hard, rim, flow, flux, scheme, stateAt } = cell;
    const gas = material.laws(material.constants);
    const row = { axis, flow, gas, distance, rim, head: line.gravity * line.h };
    const offset = (side: number, depth: number): number => (side > 0 ? depth : -1 - depth);
    const isOwn = (side: number, depth: number): boolean => distance.at(axis, offset(side, depth)) < 0;
    const endsAt = (side: number, last: number): boolean =>
      scheme.depths.slice(0, last + 1).reduce((all, depth) => all && isOwn(side, depth), true) &&
      !isOwn(side, last + 1) &&
      hard.at(axis, offset(side, last + 1)) > 0;
    const lasts = scheme.depths.slice(0, -1);
    const seen = (side: number, depth: number): FlowState =>
      lasts.slice(0, depth).reduce(
        (found, last) => {
          const continued = cell.eachPrimitive(
            [stateAt(flow, axis, offset(side, last)), cell.outwardSlope(row, offset(side, last), side)],
            ([value, slope]) => value + (depth - last) * slope,
          );
          return endsAt(side, last) && cell.isPossible(continued, gas) ? continued : found;
        },
        stateAt(flow, axis, offset(side, depth)),
      );
    if (
      isOwn(-1, 0) &&
      isOwn(1, 0) &&
      lasts.reduce((any, last) => any || endsAt(-1, last) || endsAt(1, last), false)
    ) {
      const places = [
        ...scheme.depths.toReversed().map((depth) => [-1, depth]),
        ...scheme.depths.map((depth) => [1, depth]),
      ];
      const spreading = places.map(([side, depth]) => line.spreading.at(axis, offset(side, depth)));
      const found = cell.cavitatingFlux(
        places.map(([side, depth]) => seen(side, depth)),
        gas,
        (cells, gas) => scheme.flux(cells, { ...line, gas, spreading }),
      );
      cell.setFlux(flux, cell.throughFace(found, cell.open));
    }
    const density = 0.5 * (flow.density.at(axis, -1) + flow.density.here);
    cell.facePressure.set(flux.momentum[0].here - flux.mass.here ** 2 / density);
  },
);

/**
 * Prescribes the pressure on the face between a hard material's last cell and a ghost. It lies on the line from the
 * pressure in the cell's other flux to p* at the crossing, θ of a cell away: p = p* + (½ − θ)(p* − pᵢₙ)/(½ + θ).
 * The cell's state is brought to the face and along its wave curve to that pressure, and HLLC joins the two.
 * A flux between the cell and any ghost would instead add ρc times their jump in velocity, a false drag.
 */
export const fluxAtCrossing = stencil(
  "frontFlux.crossing",
  {
    ...face,
    gasState,
    exactCurve,
    isentropicDensity,
    halfStepChange,
    hllcFlux,
    exerted,
    liquidShare,
    withoutVoids,
    frontPressure: input,
    facePressure: input,
  },
  (cell) => {
    const { axis, line, material, distance, hard, rim, flow, gasState, isentropicDensity } = cell;
    const isLow = distance.at(axis, -1) < 0;
    /** A value in the material's last cell, or so many cells within. The first ghost is at −1. */
    const at = (field: Input, depth: number): number =>
      isLow ? field.at(axis, -1 - depth) : field.at(axis, depth);
    if (!(at(distance, 0) < 0 && at(distance, -1) > 0 && at(hard, -1) > 0)) return;
    const side = isLow ? 1 : -1;
    const gas = material.laws(material.constants);
    const row = { axis, flow, gas, distance, rim, head: line.gravity * line.h };
    const stored = isLow ? cell.stateAt(flow, axis, -1) : cell.stateAt(flow);
    const own = cell.withoutVoids(stored, gas);

    const theta = at(distance, 0) / (at(distance, 0) - at(distance, -1));
    const atFront =
      at(cell.frontPressure, 0) + theta * (at(cell.frontPressure, -1) - at(cell.frontPressure, 0));
    const within = isLow ? cell.facePressure.at(axis, -1) : cell.facePressure.at(axis, 1);
    const rise = at(distance, 1) < 0 ? (atFront - within) / (0.5 + theta) : side * row.head * own.density;
    const pressure = cell.exerted(atFront + (0.5 - theta) * rise, gas);

    const outward = isLow ? cell.outwardSlope(row, -1, 1) : cell.outwardSlope(row, 0, -1);
    const slope = cell.eachPrimitive([outward], ([change]) => side * change);
    const change = cell.halfStepChange(own, slope, { ...line, gas, spreading: at(line.spreading, 0) });
    const moved = cell.eachPrimitive(
      [own, outward, change],
      ([value, across, later]) => value + 0.5 * across + later,
    );
    const reached = cell.exerted(moved.pressure, gas);
    const inner = { ...moved, pressure: reached, density: isentropicDensity(gasState(own, gas), reached) };
    const wave = gasState(inner, gas);
    const outer = {
      density: isentropicDensity(wave, pressure),
      velocity: inner.velocity.map((u, a) =>
        a === 0 ? u - side * cell.exactCurve(wave, pressure).change : u,
      ),
      pressure,
    };
    if (!(cell.isPossible(inner, gas) && cell.isPossible(outer, gas))) return;
    const found = cell.hllcFlux(isLow ? inner : outer, isLow ? outer : inner, gas);
    const share = cell.liquidShare(stored.density, stored.pressure, gas);
    const withVoids: Flux = {
      mass: share * found.mass,
      momentum: found.momentum.map((part, a) => share * part + (a === 0 ? (1 - share) * found.pressure : 0)),
      energy: share * found.energy,
      pressure: found.pressure,
    };
    cell.setFlux(cell.flux, withVoids);
  },
);
