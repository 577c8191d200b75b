import type { GridField } from "@isofront/grid";
import { prepareTridiagonal, type TridiagonalRow } from "@isofront/linalg";
import { input, output, scalar, stencil, type Call, type Source } from "@isofront/stencil";

/** The greatest size of QUICK's eigenvalues, over |u|/h. */
export const QUICK_STIFFNESS = 1.34;

/**
 * Adds −(∇·(uφ) − φ∇·u), with the face values (6φ upwind + 3φ downwind − φ far upwind)/8 of QUICK (after Leonard, 1979).
 * It is the conservative form less φ times the equation of continuity, so a constant stays one in any flow.
 * Weakness: second order, and not monotone, so it ripples behind a kink.
 */
const addQuick = stencil(
  "combustion.quick",
  { h: [scalar], cell: scalar, face: [input], velocity: [input], phi: input, others: scalar, rate: output },
  ({ axes, h, cell, face, velocity, phi, others, rate }) => {
    const flux = (a: number, k: number): number => {
      const [speed, rise] = [velocity[a].at(a, k), (m: number): number => phi.at(a, k + m) - phi.here];
      const value = speed > 0 ? 6 * rise(-1) + 3 * rise(0) - rise(-2) : 6 * rise(0) + 3 * rise(-1) - rise(1);
      return (face[a].at(a, k) * speed * value) / 8;
    };
    rate.set(axes.reduce((change, a) => change - (flux(a, 1) - flux(a, 0)) / (cell * h[a]), others));
  },
);

/** Binds `rate = others + convection`, for a velocity at faces. */
export function bindQuick(
  phi: GridField,
  velocity: readonly Source[],
  others: Source,
  rate: GridField,
): Call {
  const grid = phi.mesh;
  return grid.bind(addQuick, { h: grid.widths, ...grid.weights, velocity, phi, others, rate });
}

/** One row of 1 + τL, with L the first-order upwind convection along a line. */
const upwindRow: TridiagonalRow = ([right, velocity, face, cell, h, tau, free], axis) => {
  const scale = (free.here * tau.here) / (cell.here * h.here);
  const fromLow = scale * Math.max(face.here * velocity.here, 0);
  const fromHigh = scale * Math.max(-face.at(axis, 1) * velocity.at(axis, 1), 0);
  return [-fromLow, 1 + fromLow + fromHigh, -fromHigh, right.here];
};

/** Prepares to divide a residual by 1 + τL along each axis in turn. Cells that are not `free` are left alone. */
export function prepareLineSolves(
  residual: GridField,
  velocity: readonly Source[],
  tau: Source,
  free: Source,
): () => void {
  const { axes, engine, cells, periodic, weights, widths } = residual.mesh;
  const solves = axes.map((axis) =>
    prepareTridiagonal(engine, {
      cells,
      axis,
      ends: periodic[axis] ? "cyclic" : "level",
      row: upwindRow,
      inputs: [residual, velocity[axis], weights.face[axis], weights.cell, widths[axis], tau, free],
      target: residual,
    }),
  );
  return () => solves.forEach((solve) => solve());
}
