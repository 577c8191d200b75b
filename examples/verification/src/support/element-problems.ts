/** The problems of Di Pietro, Lo Forte and Parolini, and how their results are measured. */
import { CELL_POLYNOMIALS } from "@isofront/dg";
import { ELEMENT_FUNCTION } from "@isofront/fem";
import { optional, type Case, type Point, type Simulation } from "@isofront/kernel";
import { slottedDisc } from "./transport.js";
import { splitSquares } from "./unstructured.js";

export interface Problem {
  readonly velocity: readonly string[];
  readonly end: number;
  readonly area: number;
  /** The function at any time or, if `reverses`, at the start and the end. */
  readonly exact: (x: number, y: number, z: number, t: number) => number;
  readonly reverses?: boolean;
}

/** A function that turns clockwise about a centre. */
function turning(
  cx: number,
  cy: number,
  rate: number,
  start: (x: number, y: number) => number,
): Pick<Problem, "velocity" | "exact"> {
  return {
    velocity: [`${rate} * (y - ${cy})`, `${rate} * (${cx} - x)`],
    exact(x, y, _z, t) {
      const [c, s] = [Math.cos(rate * t), Math.sin(rate * t)];
      return start(cx + c * (x - cx) - s * (y - cy), cy + s * (x - cx) + c * (y - cy));
    },
  };
}

const length = (x: number, y: number): number => Math.sqrt(x * x + y * y);

function square(x: number, y: number): number {
  const [dx, dy] = [Math.abs(x - 0.2) - 0.1, Math.abs(y - 0.2) - 0.1];
  return length(Math.max(dx, 0), Math.max(dy, 0)) + Math.min(Math.max(dx, dy), 0);
}

export const SQUARE: Problem = { ...turning(0.8, 0.2, Math.PI / 2, square), end: 1, area: 0.04 };
export const ZALESAK: Problem = { ...turning(0.5, 0.5, 2 * Math.PI, slottedDisc), end: 1, area: 0.0582207 };
export const SHEAR: Problem = {
  velocity: ["(t < 1 ? 1 : -1) * sin(2*pi*y) * sin(pi*x)^2", "(t < 1 ? -1 : 1) * sin(2*pi*x) * sin(pi*y)^2"],
  exact: (x, y) => length(x - 0.5, y - 0.75) - 0.15,
  end: 2,
  area: Math.PI * 0.15 ** 2,
  reverses: true,
};
/** The bump is turned over and raised by ½, which a linear scheme does not feel, so that it has a front. */
export const BUMP: Problem = {
  ...turning(0.5, 0.5, 2 * Math.PI, (x, y) => 0.5 - Math.exp(-((x - 0.5) ** 2 + (y - 0.7) ** 2) / 0.02)),
  end: 0.25,
  area: Math.PI * 0.02 * Math.LN2,
};

/** A method, and the options of its interface. */
export type Method = { readonly type: string; readonly [option: string]: unknown };

/** A problem on n × n squares of elements. The continuous method makes four elements of each triangle of its mesh. */
export function posed(
  { velocity, exact, end, reverses }: Problem,
  method: Method,
  n: number,
  jitter = 0,
): Case {
  return {
    mesh: splitSquares(0, 1, method.type === "fem-level-set" ? n / 2 : n, jitter),
    interface: { shape: exact, ...(!reverses && { inflow: exact }), ...method },
    physics: [{ type: "prescribed-motion", velocity }],
    time: { end },
  };
}

export function functionOf(simulation: Simulation): { valueAt(point: Point): number } {
  return simulation.get(optional(CELL_POLYNOMIALS)) ?? simulation.get(ELEMENT_FUNCTION);
}

/**
 * The area inside, and that between it and the exact region, in per cent of the exact area. Each of n × n squares that
 * a front may cross is sampled at 256 points.
 */
export function massAndShape(
  simulation: Simulation,
  problem: Problem,
  n: number,
): { mass: number; shape: number } {
  const phi = functionOf(simulation);
  let [mass, shape] = [0, 0];
  for (let square = 0; square < n * n; square++) {
    const at = (r: number, s: number): number[] => {
      const [x, y] = [((square % n) + r) / n, (Math.floor(square / n) + s) / n];
      return [phi.valueAt([x, y]), problem.exact(x, y, 0, simulation.time)];
    };
    const parts = at(0.5, 0.5).some((value) => Math.abs(value) < 2 / n) ? 16 : 1;
    for (let part = 0; part < parts ** 2; part++) {
      // Rows and columns are staggered, so that no side along an axis favours one sign.
      const [i, j] = [part % parts, Math.floor(part / parts)];
      const [found, exact] = at((i + (j + 0.5) / parts) / parts, (j + (parts - i - 0.5) / parts) / parts);
      const weight = 100 / (problem.area * (n * parts) ** 2);
      if (found < 0) mass += weight;
      if (found < 0 !== exact < 0) shape += weight;
    }
  }
  return { mass, shape };
}
