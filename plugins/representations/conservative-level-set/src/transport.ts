import { ghostValue, type BoundaryRules, type GridField, type SideValues } from "@isofront/grid";
import { superbee } from "@isofront/reconstruction";
import {
  Constant,
  fixed,
  helper,
  input,
  output,
  scalar,
  shifted,
  stencil,
  sum,
  type BoxList,
  type Call,
  type Input,
  type Source,
  type Variable,
} from "@isofront/stencil";
import { Budget } from "./budget.js";

/** The value on a face, from the cells listed from far upwind: `cell(0)` is the one just upwind of it. */
type FaceValue = (cell: (downwind: number) => number) => number;

/** The face values that a user can choose. */
export const FACE_VALUES = {
  /** Linear and of fifth order. It ripples beside the profile. */
  houc5: (cell) => (2 * cell(-2) - 13 * cell(-1) + 47 * cell(0) + 27 * cell(1) - 3 * cell(2)) / 60,
  /** Roe's limiter: second order and free of ripples, but it squares a round front off. */
  superbee: helper(
    { superbee },
    ({ superbee }): FaceValue =>
      (cell) =>
        cell(0) + superbee(cell(0) - cell(-1), cell(1) - cell(0)) / 2,
  ),
} satisfies Record<string, FaceValue>;

const findFluxes = stencil(
  "conservative.fluxes",
  { faceValue: fixed<FaceValue>(), psi: input, velocity: [scalar], flux: [output] },
  ({ faceValue, axes, psi, velocity, flux }) => {
    for (const a of axes)
      flux[a].set(velocity[a] * faceValue((k) => (velocity[a] > 0 ? psi.at(a, k - 1) : psi.at(a, -k))));
  },
);

/** The spacings and the weights of the grid's metric. */
export const metric = { h: [scalar], cell: scalar, face: [input] };

/** The divergence of a flux, given on the low (0) and the high (1) face along each axis. */
export function divergence(
  { h, cell, face }: { h: readonly number[]; cell: number; face: readonly Input[] },
  flux: (axis: number, side: number) => number,
): number {
  return (
    face.reduce(
      (total, weight, a) => total + (weight.at(a, 1) * flux(a, 1) - weight.here * flux(a, 0)) / h[a],
      0,
    ) / cell
  );
}

/** The flux through a face of the cell: the scheme's own, moved by a share towards first-order upwinding. */
function blendedFlux(
  {
    expands,
    psi,
    velocity,
    flux,
  }: { expands: boolean; psi: Input; velocity: readonly Input[]; flux: readonly Input[] },
  axis: number,
  side: number,
  share: number,
): number {
  const u = velocity[axis].at(axis, side);
  const upwind = u * (u > 0 ? psi.at(axis, side - 1) : psi.at(axis, side));
  return (1 - share) * flux[axis].at(axis, side) + share * upwind - (expands ? psi.here * u : 0);
}

const carried = { expands: fixed<boolean>(), psi: input, velocity: [input], flux: [input] };

/** The share of upwinding that a cell asks for, if a forward Euler stage would take it out of [0, 1]. */
const findShares = stencil(
  "conservative.upwindShares",
  { divergence, blendedFlux, metric, carried, blends: fixed<boolean>(), dt: scalar, shares: output },
  ({ divergence, blendedFlux, metric, carried, blends, dt, shares }) => {
    const trial = (share: number): number =>
      carried.psi.here - dt * divergence(metric, (a, side) => blendedFlux(carried, a, side, share));
    const excess = Math.abs(trial(0) - 0.5) - 0.5;
    shares.set(excess > 0 ? (blends ? Math.min(1, excess / Math.abs(trial(1) - trial(0))) : 1) : 0);
  },
);

const findRate = stencil(
  "conservative.rate",
  { divergence, blendedFlux, metric, carried, shares: input, rate: output },
  ({ divergence, blendedFlux, metric, carried, shares, rate }) => {
    const shareOn = (a: number, side: number): number => Math.max(shares.at(a, side - 1), shares.at(a, side));
    rate.set(-divergence(metric, (a, side) => blendedFlux(carried, a, side, shareOn(a, side))));
  },
);

/** Where the flow turns inward at an outflow, the ghosts hold what touched it at the start. */
const bringBack = stencil(
  "conservative.backflow",
  { inward: fixed<number>(), h: scalar, velocity: scalar, brought: scalar, ghosts: [output] },
  ({ inward, h, velocity, brought, ghosts }) => {
    if (inward * velocity > 0)
      for (const ghost of ghosts) ghost.set(Math.max(0, Math.min(0.5 - brought / h, 1)));
  },
);

const keepFlux = stencil(
  "conservative.appliedFlux",
  { blendedFlux, carried, shares: input, applied: [output] },
  ({ blendedFlux, axes, carried, shares, applied }) => {
    for (const a of axes) applied[a].set(blendedFlux(carried, a, 0, Math.max(shares.at(a, -1), shares.here)));
  },
);

const sumFlux = stencil(
  "conservative.boundaryFlux",
  { blendedFlux, axis: fixed<number>(), carried, shares: input, weight: scalar, total: sum },
  ({ blendedFlux, axis, carried, shares, weight, total }) =>
    total.add(weight * blendedFlux(carried, axis, 0, Math.max(shares.at(axis, -1), shares.here))),
);

/** How ψ is carried. */
export interface Transport {
  readonly faceValue: keyof typeof FACE_VALUES;
  /** The faces of a cell that would leave [0, 1] switch to first-order upwinding, or blend in as much as it needs. */
  readonly bounding: "blend" | "switch" | "none";
  readonly dt: Variable;
  /** Adds ψ∇·u, so that a velocity with divergence swells the inside instead of thinning ψ. */
  readonly expands: boolean;
  /** At faces. */
  readonly velocity: readonly Source[];
  /** The boundaries whose ghosts of ψ hold what flows in. */
  readonly inflows: readonly string[];
  /** For each outflow, a distance that is negative where it brings the inside back. */
  readonly backflows: ReadonlyMap<string, SideValues>;
  /** At faces. If given, it receives the flux that each rate is the difference of. */
  readonly applied?: GridField;
  /** What replaces the weight of the cells, among solids. */
  readonly weight?: GridField;
  /** Whether to keep a budget even without inflows. */
  readonly counts?: boolean;
}

/** Prepares to set `rate` to −∇·(uψ), as a difference of face fluxes. `flux` is a field at faces to work in.
 * If there are inflows, it also keeps a budget of what crosses the boundaries. */
export function prepareTransport(
  psi: GridField,
  flux: GridField,
  rate: GridField,
  { faceValue, bounding, dt, expands, velocity, inflows, backflows, applied, weight, counts }: Transport,
): { findRate: () => void; budget?: Budget } {
  const grid = psi.mesh;
  const shared = {
    metric: { h: grid.spacing, ...grid.weights, ...(weight && { cell: weight }) },
    carried: { expands, psi, velocity, flux: flux.components },
  };
  const fluxes = grid.bind(
    findFluxes,
    { faceValue: FACE_VALUES[faceValue], ...shared.carried },
    grid.allNodes,
  );
  // An inflow is upwinded in full, so that it brings just what it is said to.
  const boundary: BoundaryRules = ({ name }) => (inflows.includes(name) ? ghostValue(1) : undefined);
  const shares =
    bounding === "none" && inflows.length === 0 && !counts
      ? undefined
      : grid.field("upwindShares", { boundary });
  const trial =
    shares && bounding !== "none"
      ? grid.bind(findShares, { ...shared, blends: bounding === "blend", dt, shares })
      : undefined;
  const final = grid.bind(findRate, { ...shared, shares: shares ?? new Constant(0), rate });
  const crossing = (axis: number, faces: BoxList): Call<{ total: number }> =>
    grid.bind(
      sumFlux,
      {
        axis,
        carried: { ...shared.carried, expands: false },
        shares: shares!,
        weight: grid.weights.face[axis],
      },
      faces,
    );
  const keep =
    applied &&
    grid.bind(
      keepFlux,
      {
        carried: { ...shared.carried, expands: false },
        shares: shares ?? new Constant(0),
        applied: applied.components,
      },
      grid.allNodes,
    );
  const returns = grid.sides.flatMap((side) => {
    const { name, axis, high } = side;
    if (!backflows.has(name)) return [];
    const ghosts = [0, 1, 2].map((layer) => shifted(psi, axis, high ? layer : -1 - layer));
    const args = {
      inward: high ? -1 : 1,
      h: grid.coarsest,
      velocity: velocity[axis],
      brought: backflows.get(name)!.source,
      ghosts,
    };
    return grid.bind(bringBack, args, grid.facesOn(side));
  });
  const budget = inflows.length > 0 || counts ? new Budget(grid, inflows, crossing) : undefined;
  return {
    budget,
    findRate() {
      grid.fillGhosts(psi);
      for (const call of returns) call.run();
      fluxes.run();
      trial?.run();
      if (shares) grid.fillGhosts(shares);
      final.run();
      keep?.run();
      budget?.findRates();
    },
  };
}
