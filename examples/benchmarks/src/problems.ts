/** The problems that several benchmarks run. */
import type { Case } from "@isofront/kernel";

/** The bubbles and tensions of the two cases of Hysing et al. (2009). */
const HYSING = {
  1: { inside: { density: 100, viscosity: 1 }, surfaceTension: 24.5 },
  2: { inside: { density: 1, viscosity: 0.1 }, surfaceTension: 1.96 },
};
const LIQUID = { type: "navier-stokes", outside: { density: 1000, viscosity: 10 } };

/** The rise speed of case 1 at t = 0.05, 0.1, ..., 3, by Ganesan and Tobiska's code MooNMD, in Hysing et al. (2009). */
export const RISE_SPEEDS = [
  0.02572, 0.04982, 0.07261, 0.0942, 0.11462, 0.13383, 0.15173, 0.16821, 0.18313, 0.19638, 0.20784, 0.21748,
  0.2253, 0.23109, 0.2357, 0.23884, 0.24073, 0.24157, 0.24155, 0.24086, 0.23963, 0.23797, 0.236, 0.23379,
  0.23142, 0.22893, 0.22637, 0.22377, 0.22118, 0.21861, 0.21608, 0.21362, 0.21124, 0.20896, 0.20678, 0.20474,
  0.20282, 0.20104, 0.19941, 0.19794, 0.19662, 0.19547, 0.19447, 0.19363, 0.19294, 0.1924, 0.192, 0.19174,
  0.19159, 0.19155, 0.1916, 0.19173, 0.19192, 0.19215, 0.19242, 0.19271, 0.193, 0.19328, 0.19356, 0.1938,
];

/** Half of the rising bubble, with so many cells per unit of length. */
export function halfBubble(which: 1 | 2, cells: number, tolerance?: number, type = "level-set"): Case {
  return {
    mesh: { type: "grid", min: [0, 0], max: [0.5, 2], cells: [cells / 2, 2 * cells] },
    interface: { type, shape: { circle: { center: [0, 0.5], radius: 0.25 } } },
    physics: [
      {
        ...LIQUID,
        ...HYSING[which],
        tolerance,
        gravity: [0, -0.98],
        boundaries: { xmin: "slip", xmax: "slip" },
      },
    ],
    time: { end: 3 },
  };
}

/** The fluids of case 2 in a cube. The shape is not quite a distance, so that marching and reinitialising count too. */
export function bubbleInCube(
  cells: number,
  front: { type: string; reinitialise?: number } = { type: "level-set", reinitialise: 10 },
): Case {
  return {
    mesh: { type: "grid", min: [-0.5, 0, -0.5], max: [0.5, 1, 0.5], cells: [cells, cells, cells] },
    interface: { ...front, shape: "x^2 + (y - 0.4)^2 + z^2 - 0.25^2" },
    physics: [
      { ...LIQUID, ...HYSING[2], gravity: [0, -0.98, 0], boundaries: { xmin: "slip", xmax: "slip" } },
    ],
    time: { end: 3 },
  };
}

/** A circle in the single vortex, moved in every cell. */
export function vortex(cells: number): Case {
  const velocity = ["-sin(pi*x)^2 * sin(2*pi*y)", "sin(pi*y)^2 * sin(2*pi*x)"].map(
    (u) => `${u} * cos(pi*t/8)`,
  );
  return {
    mesh: { type: "grid", min: [0, 0], max: [1, 1], cells: [cells, cells] },
    interface: { type: "level-set", shape: "hypot(x - 0.5, y - 0.75) - 0.15", band: "none" },
    physics: [{ type: "prescribed-motion", velocity }],
    time: { end: 8 },
  };
}
