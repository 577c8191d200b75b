import { componentName, type Case, type Simulation } from "@isofront/kernel";
import { atLeast, revised, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { finished, read, withSimulation } from "../support/simulate.js";
import { atCells } from "../support/values.js";

/** ½∫v_y² at t = 1, 2, 3 and 4, from a converged spectral solution of Euler's equations. */
const ENERGIES = [0.00155, 0.00665, 0.02384, 0.05258];
const THIN_CELLS = 4;

/** The periodic square, or a slab of it that is thin along an axis. */
function vortices(cells: number, own: object, end: number, thin?: number): Case {
  const counts = (thin === undefined ? [0, 1] : [0, 1, 2]).map((axis) =>
    axis === thin ? THIN_CELLS : cells,
  );
  const max = counts.map((count) => count / cells);
  return {
    mesh: {
      type: "grid",
      min: max.map((half) => -half),
      max,
      cells: counts,
      periodic: ["x", "y", "z"].slice(0, counts.length),
    },
    physics: [{ type: "vortex-method", ...own }],
    time: { end },
  };
}

/** At each whole time: ½∫v_y² per thickness, and ∫ω. Steps are about 0.6h. */
function rollUp(
  cells: number,
  end: number,
  thin?: number,
): Promise<{ energy: number; circulation: number }[]> {
  const direction =
    thin === undefined ? undefined : [0, 1, 2].map((axis) => (axis !== thin ? 0 : thin === 2 ? 1 : -1));
  const own = {
    shape: `y + 0.05 * sin(pi * ${thin === 0 ? "z" : "x"})`,
    sheet: { width: 0.1875 },
    direction,
  };
  const perUnit = Math.ceil(cells / 1.2);
  return withSimulation(
    { ...vortices(cells, own, end, thin), time: { end, step: 1 / perUnit } },
    (simulation) =>
      Array.from({ length: end }, () => {
        for (let step = 0; step < perUnit; step++) simulation.step();
        const squares = read(simulation, componentName("velocity", 1)).reduce((sum, v) => sum + v * v, 0);
        return {
          energy: (2 * squares) / simulation.mesh.cellCount,
          circulation: simulation.diagnostics()["vorticity.total"] ?? NaN,
        };
      }),
  );
}

/** The angle of the long axis of the vorticity, from its second moments. */
function axisAngle(simulation: Simulation): number {
  const vorticity = read(simulation, "vorticity");
  const moment = (term: (x: number, y: number) => number): number =>
    atCells(simulation.mesh, term).reduce((sum, value, cell) => sum + value * vorticity[cell], 0);
  return (
    Math.atan2(
      moment((x, y) => 2 * x * y),
      moment((x, y) => x * x - y * y),
    ) / 2
  );
}

const PATCHES = {
  "Kirchhoff's ellipse": { shape: "0.15 * (hypot(x/0.3, y/0.15) - 1)", vorticity: 1, rate: 0.2046 },
  "two cores": {
    shape: "hypot(abs(x) - 0.2, y) - 0.06",
    vorticity: 0.1 / (Math.PI * 0.06 ** 2),
    rate: 0.174,
  },
};

async function turning(name: keyof typeof PATCHES, cells: number, share: number): Promise<Check> {
  const { shape, vorticity, rate } = PATCHES[name];
  const angle = await finished(vortices(cells, { shape, patch: { vorticity } }, 5), axisAngle);
  return withinShare(`rate of turn of ${name}, N = ${cells}`, angle / 5, rate, share);
}

const COARSE_CORES =
  "First estimated at 10%. A core has a radius of under two cells here, and its level set wears away as it spins. The error is 37%, 15% and 2.8% at N = 64, 128 and 256.";

async function sheetsAndPatches(size: Size): Promise<Check[]> {
  const isQuick = size === "quick";
  const checks: Check[] = [];
  const planar = new Map<number, number[]>();
  for (const cells of isQuick ? [64] : [128, 256]) {
    const found = await rollUp(cells, cells === 128 ? 6 : 4);
    planar.set(
      cells,
      found.map(({ energy }) => energy),
    );
    checks.push(
      ...ENERGIES.map((known, n) =>
        withinShare(
          `½∫v_y² at t = ${n + 1}, N = ${cells}`,
          found[n].energy,
          known,
          isQuick ? 0.06 : n < 3 ? 0.015 : 0.04,
        ),
      ),
    );
    if (!isQuick) checks.push(withinShare(`∫ω at t = 3, N = ${cells}`, found[2].circulation, 2, 0.01));
    if (cells === 128)
      checks.push(atLeast("½∫v_y² of the wound sheet at t = 6", found[5].energy, ENERGIES[2]));
  }
  const cells = isQuick ? 64 : 128;
  for (const thin of [2, 0]) {
    const found = await rollUp(cells, 4, thin);
    const ratios = found.map(({ energy }, n) => energy / planar.get(cells)![n]);
    const worst = ratios.reduce((a, b) => (Math.abs(b - 1) > Math.abs(a - 1) ? b : a));
    checks.push(withinShare(`3D over 2D, vorticity along ${"xyz"[thin]}, N = ${cells}`, worst, 1, 0.01));
  }
  return [
    ...checks,
    await turning("Kirchhoff's ellipse", isQuick ? 64 : 256, isQuick ? 0.1 : 0.04),
    revised(await turning("two cores", 64, 0.4), COARSE_CORES),
    await turning("two cores", 256, 0.04),
  ];
}

export default [
  {
    id: "osher-vortex-sheet",
    title:
      "A vortex sheet rolls up in 2D and 3D (Osher, 1995, Fig. 10), against a spectral solution; and patches turn at their exact rates.",
    run: sheetsAndPatches,
  },
] satisfies VerificationCase[];
