import type { GridField } from "@isofront/grid";
import { smoothedShare } from "@isofront/incompressible";
import { input, output, scalar, stencil, Variable } from "@isofront/stencil";
import type { HeatRelease } from "./heat-release.js";

/** Half a step of ∂ρ/∂t + ∇·(ρu) = 0 by the trapezoidal rule, in units of ρ_u: adds `sign` · ρ − (dt/2) ∇·(ρu). */
const balanceMass = stencil(
  "combustion.continuity",
  {
    h: [scalar],
    cell: scalar,
    face: [input],
    smoothedShare,
    width: scalar,
    phi: input,
    gain: scalar,
    shares: [input],
    velocity: [input],
    dt: scalar,
    sign: scalar,
    before: scalar,
    after: output,
  },
  ({ axes, h, cell, face, smoothedShare, width, phi, gain, shares, velocity, dt, sign, before, after }) => {
    const density = (share: number): number => 1 / (1 + gain * share);
    const centre = density(smoothedShare(phi.here, width));
    // By Simpson's rule along each axis, since ρ bends sharply at the fresh edge of the band.
    const mean = shares.reduce(
      (sum, at, a) => sum + (density(at.here) + density(at.at(a, 1)) - 2 * centre) / 6,
      centre,
    );
    const flux = (a: number, k: number): number =>
      face[a].at(a, k) * velocity[a].at(a, k) * density(shares[a].at(a, k));
    const outflow = axes.reduce((sum, a) => sum + (flux(a, 1) - flux(a, 0)) / h[a], 0) / cell;
    after.set(before + sign * mean - (dt * outflow) / 2);
  },
);

/** Call these with the front and the flow at the two ends of each step. */
export type MassBalance = Record<"before" | "after", (step: number) => void>;

/** Prepares to keep a flame's `excess`: the mass that the flow has brought to each cell, less ρ(φ). */
export function prepareMassBalance(heat: HeatRelease, velocity: GridField): MassBalance {
  const { gain, phi, width, massShare, excess } = heat;
  const grid = velocity.mesh;
  const dt = new Variable();
  const common = {
    h: grid.spacing,
    ...grid.weights,
    gain,
    phi,
    width,
    shares: massShare.components,
    velocity: velocity.components,
    dt,
  };
  const half = (sign: number, before: GridField, after: GridField): ((step: number) => void) => {
    const call = grid.bind(balanceMass, { ...common, sign, before, after });
    return (step) => {
      dt.value = step;
      heat.follow();
      call.run();
    };
  };
  const midway = grid.field("mass");
  return { before: half(1, excess, midway), after: half(-1, midway, excess) };
}
