/** The standard problems of interface transport, and how their errors are measured. */
import type { Case, Mesh, Point, Simulation } from "@isofront/kernel";
import { cellEdges } from "./values.js";

/** A shape in a given flow, in the unit square or cube. */
export interface TransportProblem {
  readonly dimension: number;
  /** The exact signed distance at the start. */
  readonly distance: (x: number, y: number, z: number) => number;
  readonly velocity: readonly string[];
  /** The greatest size of any component of the velocity. */
  readonly fastest: number;
  /** When the shape is back where it began. */
  readonly period: number;
}

/** The exact distance from Zalesak's disc: from its rim, the slot's side or the slot's end. */
export function slottedDisc(x: number, y: number): number {
  const [across, up] = [Math.abs(x - 0.5), y - 0.75];
  const [radius, half, top] = [0.15, 0.025, 0.1];
  const mouth = -Math.sqrt(radius ** 2 - half ** 2);
  const r = Math.hypot(across, up);
  const toSide = Math.hypot(across - half, Math.max(mouth - up, 0, up - top));
  const toEnd = Math.hypot(Math.max(across - half, 0), up - top);
  const toRim = up < 0 && across * radius < half * r ? Infinity : Math.abs(r - radius);
  return (r < radius && (across > half || up > top) ? -1 : 1) * Math.min(toSide, toEnd, toRim);
}

/** Zalesak's slotted disc, of area 0.0582207, which turns once in a period. */
export function zalesak(period = 1): TransportProblem {
  const rate = (2 * Math.PI) / period;
  return {
    dimension: 2,
    distance: slottedDisc,
    velocity: [`${rate} * (0.5 - y)`, `${rate} * (x - 0.5)`],
    fastest: rate / 2,
    period,
  };
}

/** The single vortex of Rider and Kothe, reversed half-way. */
export function vortex(period: number): TransportProblem {
  const velocity = ["-sin(pi*x)^2 * sin(2*pi*y)", "sin(pi*y)^2 * sin(2*pi*x)"].map(
    (u) => `${u} * cos(pi*t/${period})`,
  );
  return {
    dimension: 2,
    distance: (x, y) => Math.hypot(x - 0.5, y - 0.75) - 0.15,
    velocity,
    fastest: 1,
    period,
  };
}

/** LeVeque's deformation of a sphere, as used by Enright et al. */
export const DEFORMATION: TransportProblem = {
  dimension: 3,
  distance: (x, y, z) => Math.sqrt((x - 0.35) ** 2 + (y - 0.35) ** 2 + (z - 0.35) ** 2) - 0.15,
  velocity: [
    "2 * sin(pi*x)^2 * sin(2*pi*y) * sin(2*pi*z) * cos(pi*t/3)",
    "-sin(2*pi*x) * sin(pi*y)^2 * sin(2*pi*z) * cos(pi*t/3)",
    "-sin(2*pi*x) * sin(2*pi*y) * sin(pi*z)^2 * cos(pi*t/3)",
  ],
  fastest: 2,
  period: 3,
};

/** The case that runs a problem for one period. `representation` is the `interface` entry without its shape. */
export function transportCase(
  problem: TransportProblem,
  cells: number,
  representation: { readonly type: string; readonly [option: string]: unknown },
  { periodic = false, time = {} }: { periodic?: boolean; time?: Partial<Case["time"]> } = {},
): Case {
  const each = (value: number): number[] => Array<number>(problem.dimension).fill(value);
  return {
    mesh: {
      type: "grid",
      min: each(0),
      max: each(1),
      cells: each(cells),
      periodic: ["x", "y", "z"].slice(0, periodic ? problem.dimension : 0),
    },
    interface: { shape: problem.distance, ...representation },
    physics: [{ type: "prescribed-motion", velocity: problem.velocity }],
    time: { end: problem.period, ...time },
  };
}

/** A function that is negative inside. */
export type Indicator = (point: Point) => number;

/** The multilinear interpolant of a simulation's distance, as it is now. */
export function interpolant(simulation: Simulation): Indicator {
  const distance = simulation.interface!.regions[0].distance();
  return (point) => simulation.mesh.sample(distance, point);
}

/** The volumes of a computed and an exact set, and of their symmetric difference. */
export interface Overlap {
  readonly volume: number;
  readonly exactVolume: number;
  /** The symmetric difference, in % of the exact set. */
  readonly shapeError: number;
}

/**
 * Compares two sets by sampling: 16² or 6³ points in each cell that either front comes near, and one in the others.
 * A cell counts as near if the sets' signs are not the same at the centres and corners of it and its neighbours.
 * That can miss an island smaller than a cell; `everywhere` samples all cells finely.
 */
export function overlap(
  mesh: Mesh,
  found: Indicator,
  exact: TransportProblem["distance"],
  { everywhere = false } = {},
): Overlap {
  const edges = cellEdges(mesh);
  const counts = [0, 1, 2].map((axis) => (edges[axis]?.length ?? 2) - 1);
  const spacing = edges.map((line) => line[1] - line[0]);
  const point = edges.map(() => 0);
  /** Bit 0: inside the computed set. Bit 1: inside the exact one. */
  const classify = (cell: readonly number[], share: (axis: number) => number): number => {
    for (let axis = 0; axis < point.length; axis++)
      point[axis] = edges[axis][cell[axis]] + share(axis) * spacing[axis];
    return (found(point) < 0 ? 1 : 0) + (exact(point[0], point[1] ?? 0, point[2] ?? 0) < 0 ? 2 : 0);
  };
  const cellOf = (n: number): number[] => [
    n % counts[0],
    Math.floor(n / counts[0]) % counts[1],
    Math.floor(n / (counts[0] * counts[1])),
  ];
  const centres = Uint8Array.from({ length: mesh.cellCount }, (_, n) => classify(cellOf(n), () => 0.5));
  let mixed = centres.map((kind, n) => (1 << kind) | (1 << classify(cellOf(n), () => 0)));
  for (const stride of [1, counts[0], counts[0] * counts[1]].slice(0, mesh.dimension)) {
    const before = mixed;
    mixed = before.map((kinds, n) => kinds | (before[n - stride] ?? 0) | (before[n + stride] ?? 0));
  }
  const side = mesh.dimension === 3 ? 6 : 16;
  const samples = side ** mesh.dimension;
  const cellsOfKind = [0, 0, 0, 0];
  centres.forEach((kind, n) => {
    if (!everywhere && mixed[n] === 1 << kind) return void cellsOfKind[kind]++;
    const cell = cellOf(n);
    for (let s = 0; s < samples; s++)
      cellsOfKind[classify(cell, (axis) => ((Math.floor(s / side ** axis) % side) + 0.5) / side)] +=
        1 / samples;
  });
  const [, onlyFound, onlyExact, both] = cellsOfKind.map((cells) =>
    spacing.reduce((volume, h) => volume * h, cells),
  );
  return {
    volume: onlyFound + both,
    exactVolume: onlyExact + both,
    shapeError: (100 * (onlyFound + onlyExact)) / (onlyExact + both),
  };
}

/** The change from one value to another, in %. */
export function percentChange(from: number, to: number): number {
  return 100 * (to / from - 1);
}
