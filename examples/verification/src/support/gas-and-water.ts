/** Drops and bubbles of compressible water and gas, in SI units. */
import type { Case, Simulation } from "@isofront/kernel";
import { read, withSimulation } from "./simulate.js";

export const WATER = { gamma: 4.4, stiffness: 6e8, density: 1000 };
/** Its speed of sound is nearer to that of real water. */
export const SOFTER_WATER = { gamma: 6.12, stiffness: 3.43e8, density: 1000 };

export function air(density: number | string, pressure: number | string): object {
  return { gamma: 1.4, density, pressure };
}

/** A level set and `euler` on a grid. */
export function flowCase(mesh: object, shape: string, physics: object, end: number): Case {
  return {
    mesh: { type: "grid", ...mesh },
    interface: { type: "level-set", shape },
    physics: [{ type: "euler", ...physics }],
    time: { end },
  };
}

/** A bubble of radius 1 at rest, in water whose pressure falls off as that of an incompressible liquid does. */
export interface Bubble {
  readonly density: number;
  readonly pressure: number;
  readonly farPressure: number;
  /** The size of the domain, and its cells: one count for a spherical grid, two for an axisymmetric one. */
  readonly reach: number;
  readonly cells: readonly number[];
  readonly coupling?: string;
  /** Whether sound leaves the domain without an echo. Otherwise the run must end before the echo is back. */
  readonly radiates?: boolean;
}

/** Rayleigh's time for the collapse of an empty cavity. */
export function collapseTime({ pressure, farPressure }: Pick<Bubble, "pressure" | "farPressure">): number {
  return 0.915 * Math.sqrt(1000 / (farPressure - pressure));
}

export function bubbleCase(
  { density, pressure, farPressure, reach, cells, coupling, radiates }: Bubble,
  end: number,
): Case {
  const isSpherical = cells.length === 1;
  const radius = isSpherical ? "x" : "hypot(x, y)";
  return flowCase(
    {
      min: cells.map(() => 0),
      max: cells.map(() => reach),
      cells,
      [isSpherical ? "spherical" : "axisymmetric"]: true,
    },
    `${radius} - 1`,
    {
      inside: air(density, pressure),
      outside: { ...WATER, pressure: `${farPressure} + (${pressure - farPressure}) / max(${radius}, 1)` },
      boundaries: {
        xmax: radiates ? { type: "non-reflecting", pressure: farPressure } : "outflow",
        ...(!isSpherical && { ymin: "slip", ymax: "outflow" }),
      },
      coupling,
    },
    end,
  );
}

/** What `look` sees at the start, every so many steps, and at the end. */
export function history<T>(
  description: Case,
  every: number,
  look: (simulation: Simulation) => T,
): Promise<T[]> {
  return withSimulation(
    description,
    (simulation) => {
      const seen = [look(simulation)];
      while (!simulation.finished) {
        simulation.step();
        if (simulation.steps % every === 0 || simulation.finished) seen.push(look(simulation));
      }
      return seen;
    },
    { onWarning: () => undefined },
  );
}

/** The time, and the diagnostics. One that is undefined is NaN, and fails any check. */
export function row(simulation: Simulation): Record<string, number> {
  const columns = Object.entries({ ...simulation.diagnostics(), time: simulation.time });
  return Object.fromEntries(columns.map(([name, value]) => [name, value ?? NaN]));
}

/** The largest |p − level| in the cells of the inside. */
export function pressureSwing(simulation: Simulation, level: number): number {
  const distance = simulation.mesh.read(simulation.interface!.regions[0].distance());
  return read(simulation, "pressure").reduce(
    (most, pressure, cell) => (distance[cell] < 0 ? Math.max(most, Math.abs(pressure - level)) : most),
    0,
  );
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value));
}
