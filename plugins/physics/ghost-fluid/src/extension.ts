/** The stencils that carry the first layer of ghosts outwards, and hand the result to a material. */
import { meanOf, neighbours, totalWeight } from "@isofront/distance/internal";
import { flowInput, flowOutput, materialParameter, setState, stateAt } from "@isofront/gas-dynamics";
import { waveState } from "@isofront/gas-dynamics/internal";
import { fixed, input, output, scalar, stencil } from "@isofront/stencil";
import { dot, meanState, normalOf, withNormalPart } from "./neighbours.js";
import { withEntropyOf } from "./rules.js";

/** Ghost states while they are extended. `layer` counts cells from the material, and is 0 where there is no value yet. */
const ghostInput = { ...flowInput, frontVelocity: [input], layer: input } as const;
export const ghostOutput = { ...flowOutput, frontVelocity: [output], layer: output } as const;

/** Away from the fronts their velocity is that of the flow, and there are no ghosts. */
export const clearGhosts = stencil(
  "ghostFluid.clear",
  {
    media: [{ distance: scalar, velocity: [scalar] }],
    frontVelocity: [output],
    layers: [output],
    nearestDistance: output,
  },
  ({ media, frontVelocity, layers, nearestDistance }) => {
    frontVelocity.forEach((part, a) =>
      part.set(media.reduce((found, { distance, velocity }) => (distance < 0 ? velocity[a] : found), 0)),
    );
    for (const layer of layers) layer.set(0);
    nearestDistance.set(1e300);
  },
);

/**
 * One sweep of Jacobi's method for n·∇q = 0, which also reaches one more layer of cells. `prepareExtension` cannot serve
 * here: only neighbours that already hold a ghost state may count, and the pressure changes with height as in a fluid at rest.
 */
export const extendGhosts = stencil(
  "ghostFluid.extend",
  {
    neighbours,
    totalWeight,
    meanOf,
    meanState,
    stateAt,
    setState,
    h: [scalar],
    gravity: [scalar],
    newLayer: scalar,
    distance: input,
    from: ghostInput,
    to: ghostOutput,
  },
  (cell) => {
    const { h, distance, from, to } = cell;
    // Each neighbour with a value has some small weight, so that the layers also advance where the distance is flat.
    const upwind = cell.neighbours(h, (a, side) =>
      from.layer.at(a, side) > 0 ? Math.max(distance.here - distance.at(a, side), 1e-9 * h[a]) : 0,
    );
    cell.setState(to, cell.stateAt(from));
    to.frontVelocity.forEach((part, a) => part.set(from.frontVelocity[a].here));
    to.layer.set(from.layer.here);
    if (distance.here < 0 || from.layer.here === 1 || !(cell.totalWeight(upwind) > 0)) return;
    cell.setState(to, cell.meanState(upwind, from, h, cell.gravity));
    to.frontVelocity.forEach((part, a) =>
      part.set(cell.meanOf(upwind, (b, side) => from.frontVelocity[a].at(b, side))),
    );
    if (from.layer.here === 0) to.layer.set(cell.newLayer);
  },
);

/**
 * Gives a material its ghosts. From the layer `copiesFrom` on, they take the pressure and the normal velocity of the
 * real fluid in their cell, and keep their entropy. With `setsFrontVelocity`, a cell takes the velocity of the front
 * that is nearest to it; without, it keeps that of the real fluid. A ghost that is `frozen` is not advanced.
 */
export const adoptGhosts = stencil(
  "ghostFluid.adopt",
  {
    stateAt,
    setState,
    waveState,
    normalOf,
    dot,
    withNormalPart,
    withEntropyOf,
    lastActive: fixed<number>(),
    copiesFrom: fixed<number | undefined>(),
    setsFrontVelocity: fixed<boolean>(),
    h: [scalar],
    inner: [input],
    material: materialParameter,
    distance: input,
    real: flowInput,
    ghost: ghostInput,
    flow: flowOutput,
    frozen: scalar,
    active: output,
    frontVelocity: [output],
    nearestDistance: output,
  },
  (cell) => {
    const { material, distance, ghost, flow, copiesFrom, nearestDistance } = cell;
    const layer = ghost.layer.here;
    if (layer === 0) return;
    const extended = cell.stateAt(ghost);
    cell.setState(flow, extended);
    if (layer <= cell.lastActive && cell.frozen === 0) cell.active.set(1);
    if (copiesFrom !== undefined && layer >= copiesFrom) {
      const normal = cell.normalOf(distance, cell.h, cell.inner);
      const { velocity, pressure } = cell.stateAt(cell.real);
      const source = cell.waveState(extended, material.laws(material.constants));
      // A liquid may have a negative pressure that a gas cannot hold. The ghost then stays as it was extended.
      if (pressure + source.stiffness > 0) {
        cell.setState(flow, {
          density: cell.withEntropyOf(source, { ...source, pressure }).density,
          velocity: cell.withNormalPart(extended.velocity, normal, cell.dot(velocity, normal)),
          pressure,
        });
      }
    }
    if (!cell.setsFrontVelocity || distance.here > nearestDistance.here) return;
    nearestDistance.set(distance.here);
    cell.frontVelocity.forEach((part, a) => part.set(ghost.frontVelocity[a].here));
  },
);

/** Gives a material's real cells what the rule made of them. */
export const adoptReal = stencil(
  "ghostFluid.adoptReal",
  { stateAt, setState, distance: scalar, real: flowInput, flow: flowOutput },
  ({ stateAt, setState, distance, real, flow }) => {
    if (distance < 0) setState(flow, stateAt(real));
  },
);
