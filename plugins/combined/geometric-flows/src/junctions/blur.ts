import type { GridField } from "@isofront/grid";
import { prepareTridiagonal, type TridiagonalRow } from "@isofront/linalg";
import { Variable } from "@isofront/stencil";

/** With fewer steps the kernel is too far from a Gaussian to be round. */
const STEPS = 4;
const GAMMA = 1 - Math.SQRT1_2;

/** (1 − implicit · D) u⁺ = (1 + explicit · D) u, with D the second difference along the line and no flux at its ends. */
const heatRow: TridiagonalRow = ([implicit, explicit, h, inner, faceWeight, cellWeight, u], axis) => {
  const [low, high] = [0, 1].map(
    (k) => (inner.at(axis, k) * faceWeight.at(axis, k)) / (cellWeight.here * h.here ** 2),
  );
  const bend = low * (u.at(axis, -1) - u.here) + high * (u.at(axis, 1) - u.here);
  return [
    -implicit.here * low,
    1 + implicit.here * (low + high),
    -implicit.here * high,
    u.here + explicit.here * bend,
  ];
};

/**
 * Prepares to run ∂u/∂t = Δu for any time at one cost. The axes commute, so each takes its turn, in a few steps of the
 * L-stable method of second order whose factor is (1 + (1 − 2γ) z)/(1 − γz)².
 */
export function prepareBlur(u: GridField): (duration: number) => void {
  const grid = u.mesh;
  const { cells, spacing, innerFaces, weights, periodic } = grid;
  const [implicit, explicit] = [new Variable(), new Variable()];
  const solves = grid.axes.map((axis) =>
    prepareTridiagonal(grid.engine, {
      cells,
      axis,
      ends: periodic[axis] ? "cyclic" : "zero",
      row: heatRow,
      inputs: [implicit, explicit, spacing[axis], innerFaces[axis], weights.face[axis], weights.cell, u],
      target: u,
    }),
  );
  return (duration) => {
    implicit.value = (GAMMA * duration) / STEPS;
    solves.forEach((solve, axis) => {
      for (let stage = 0; stage < 2 * STEPS; stage++) {
        explicit.value = stage % 2 ? ((1 - 2 * GAMMA) * duration) / STEPS : 0;
        if (periodic[axis]) grid.fillGhosts(u);
        solve();
      }
    });
  };
}
