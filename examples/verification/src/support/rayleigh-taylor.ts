/** The Rayleigh-Taylor problem of Glimm, Grove and Zhang (2002), on a tracked front. */
import type { Case, Simulation } from "@isofront/kernel";
import { withSimulation } from "./simulate.js";

export const LEVEL = 1.5;
const GRAVITY = 0.14;

/** What differs from the axisymmetric finger at an Atwood number of 1/3. */
export interface Finger {
  /** Cells per unit of length. */
  readonly cells: number;
  readonly innerRadius?: number;
  readonly isPlanar?: boolean;
  readonly lightDensity?: number;
  /** The height of the front above `LEVEL`, from the distance to the inner wall. */
  readonly height?: (x: number) => number;
  readonly coupling?: object;
  readonly front?: object;
}

export function fingerCase(finger: Finger, end: number): Case {
  const { cells, innerRadius = 0, isPlanar = false, lightDensity = 1 } = finger;
  const { height = (x: number) => 0.015 * Math.cos(2 * Math.PI * x) } = finger;
  const layer = (density: number): object => {
    const decay = `exp(${(-GRAVITY * density) / 5} * (y - ${LEVEL}))`;
    return { gamma: 1.4, density: `${density} * ${decay}`, pressure: `5 * ${decay}` };
  };
  const box = { min: [innerRadius, 0], max: [innerRadius + 0.5, 3], cells: [cells / 2, 3 * cells] };
  return {
    mesh: { type: "grid", ...box, axisymmetric: !isPlanar },
    interface: {
      type: "front-tracking",
      shape: (x: number, y: number) => y - LEVEL - height(x - innerRadius),
      ...finger.front,
    },
    physics: [
      {
        type: "euler",
        inside: layer(lightDensity),
        outside: layer(2),
        gravity: [0, -GRAVITY],
        scheme: "lax-wendroff",
        coupling: { type: "front-states", ...finger.coupling },
      },
    ],
    time: { end, cfl: 0.75 },
  };
}

/** The height of the highest point of the front at each whole time, and what `atEnd` makes of the last state. */
export function bubbleHeights<T = undefined>(
  finger: Finger,
  end: number,
  atEnd?: (simulation: Simulation, first: Record<string, number | undefined>) => T,
): Promise<{ heights: number[]; last?: T }> {
  return withSimulation(fingerCase(finger, end), (simulation) => {
    const first = simulation.diagnostics();
    const top = (): number => simulation.interface!.regions[0].measures().max![1];
    const heights = [top()];
    while (!simulation.finished) {
      const isDue = simulation.time + 1.5 / finger.cells > heights.length;
      const [time, height] = [simulation.time, isDue ? top() : NaN];
      simulation.step();
      const share = (heights.length - time) / (simulation.time - time);
      if (share <= 1 + 1e-9) heights.push(height + share * (top() - height));
    }
    return { heights, last: atEnd?.(simulation, first) };
  });
}

/** J₀, by its series. */
export function bessel(x: number): number {
  let [sum, term] = [1, 1];
  for (let n = 1; n < 30; n++) sum += term *= -((x / (2 * n)) ** 2);
  return sum;
}
