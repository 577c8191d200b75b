import type { Case } from "@isofront/kernel";
import { atMost, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { shockBubblePair, vortexPair, type Pair } from "../support/refinement.js";
import { withSimulation } from "../support/simulate.js";

type Row = Record<string, number | undefined>;

/** The first and the last diagnostics, and the most cells that the mesh had, counting every level. */
function measured(description: Case): Promise<{ first: Row; last: Row; cells: number }> {
  return withSimulation(description, async (simulation) => {
    const first = simulation.diagnostics();
    let cells = simulation.mesh.cellCount;
    await simulation.run({ onProgress: () => (cells = Math.max(cells, simulation.mesh.cellCount)) });
    return { first, last: simulation.diagnostics(), cells };
  });
}

async function compared(pair: Pair, columns: readonly string[], size: Size, label = ""): Promise<Check[]> {
  const [refined, uniform] = [await measured(pair.refined), await measured(pair.uniform)];
  return [
    ...columns.map((name) => withinShare(name + label, refined.last[name]!, uniform.last[name]!, 0.01)),
    atMost(
      `most cells over those of the grid${label}`,
      refined.cells / uniform.cells,
      size === "full" ? 0.25 : 0.65,
    ),
  ];
}

async function vortex(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  const columns = ["volume", "surface", "centroidX", "centroidY", "minX", "maxX", "minY", "maxY"];
  for (const end of size === "full" ? [2, 4] : [1])
    checks.push(
      ...(await compared(vortexPair(size === "full" ? 1024 : 256, end), columns, size, ` at t = ${end}`)),
    );
  return checks;
}

async function shockBubble(size: Size): Promise<Check[]> {
  const pair = shockBubblePair(size === "full" ? 1024 : 256, 1e-4);
  const columns = [
    "volume",
    "surface",
    "centroidX",
    "maxX",
    "maxY",
    "meanVelocityX",
    "rmsSpeed",
    "inside.mass",
  ];
  const checks = await compared(pair, columns, size);
  const light = "hypot(x, y) < 0.025 ? 0.169 : 1.225";
  const outside = { gamma: 1.4, density: light, pressure: "x < -0.033 ? 2.5e5 : 101325" };
  const closed = { ...pair.refined, interface: undefined, physics: [{ type: "euler", outside }] };
  const { first, last } = await measured(closed);
  for (const name of ["mass", "energy"])
    checks.push(
      atMost(
        `change in ${name} of one gas in a closed tube`,
        Math.abs(last[name]! / first[name]! - 1),
        1e-12,
      ),
    );
  return checks;
}

export default [
  {
    id: "amr-vortex",
    title:
      "The single vortex with a period of 4, on five levels, against a grid of the finest cells: at its longest, and back at the start. 1024 cells across; quick: 256, to t = 1, where the band is a larger share of the cells.",
    run: vortex,
  },
  {
    id: "amr-shock-bubble",
    title:
      "A shock of Mach 1.22 has crossed a cylinder of helium, at 0.1 ms, on four levels, against a grid of the finest cells. 1024 cells across the tube; quick: 256, where the finest level is a larger share of the cells.",
    run: shockBubble,
  },
] satisfies VerificationCase[];
