/** Runs a 2D case with a tracked front as four simulations, which know each other through their parcels alone. */
import { caseEnvironment } from "@isofront/cli";
import { SUBDOMAIN, type Subdomain } from "@isofront/front-states";
import { createSimulation, type Bounds, type Case, type Simulation } from "@isofront/kernel";
import { withSimulation } from "./simulate.js";

/** In cells. */
const OVERLAP = 7;
const NOWHERE = { min: [0, 0], max: [0, 0] };

/** The case must have walls all round, an even number of cells along each axis, and a fixed step. */
export async function inQuarters<T>(description: Case, use: (quarters: Simulation[]) => T): Promise<T> {
  const { min, max, cells } = description.mesh as unknown as Bounds & { cells: number[] };
  const h = cells.map((count, a) => (max[a] - min[a]) / count);
  const middle = min.map((low, a) => (low + max[a]) / 2);
  const isHigh = (quarter: number, axis: number): boolean => ((quarter >> axis) & 1) === 1;
  /** A quarter, with some cells more along each axis. It is unbounded where the domain ends. */
  const boxOf = (quarter: number, more: readonly number[]): Bounds => ({
    min: middle.map((x, a) => (isHigh(quarter, a) ? x - more[a] * h[a] : -Infinity)),
    max: middle.map((x, a) => (isHigh(quarter, a) ? Infinity : x + more[a] * h[a])),
  });
  const quarters: Simulation[] = [];
  try {
    for (let quarter = 0; quarter < 4; quarter++) {
      const box = boxOf(quarter, [OVERLAP, OVERLAP]);
      const mesh = {
        ...(description.mesh as object),
        type: "grid",
        min: box.min.map((x, a) => Math.max(x, min[a])),
        max: box.max.map((x, a) => Math.min(x, max[a])),
        cells: cells.map((count) => count / 2 + OVERLAP),
      };
      const cuts = ["x", "y"].map((x, a) => [x + (isHigh(quarter, a) ? "min" : "max"), "outflow"] as const);
      const physics = [
        { ...(description.physics![0] as object), type: "euler", boundaries: Object.fromEntries(cuts) },
      ];
      quarters.push(await createSimulation({ ...description, mesh, physics }, caseEnvironment()));
    }
    const parts: Subdomain[] = quarters.map((each) => each.get(SUBDOMAIN));
    const strip = OVERLAP + 1.5;
    await withSimulation(description, (whole) =>
      parts.forEach((part, quarter) => {
        part.trim(NOWHERE);
        part.receive(whole.get(SUBDOMAIN).send(boxOf(quarter, [strip, strip])));
        part.settle();
      }),
    );
    while (!quarters[0].finished) {
      for (const each of quarters) each.step();
      parts.forEach((part, quarter) => part.trim(boxOf(quarter, [0, 0])));
      for (const axis of [0, 1]) {
        const parcels = parts.map((_, quarter) => {
          const neighbour = quarter ^ (1 << axis);
          const [wanted, held] = [boxOf(quarter, [strip, axis * strip]), boxOf(neighbour, [axis * strip, 0])];
          return parts[neighbour].send({
            min: held.min.map((x, a) => Math.max(x, wanted.min[a])),
            max: held.max.map((x, a) => Math.min(x, wanted.max[a])),
          });
        });
        parts.forEach((part, quarter) => part.receive(parcels[quarter]));
      }
      for (const part of parts) part.settle();
    }
    return use(quarters);
  } finally {
    for (const each of quarters) await each.dispose();
  }
}
