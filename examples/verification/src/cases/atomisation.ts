/** The solver of Moureau and Desjardins (2008): second-order ghost fluid, ACLS, centred advection and artificial viscosity. */
import type { Simulation } from "@isofront/kernel";
import { atLeast, atMost, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { cellsOf, flowCase, historyOf, minimise, slip, type FlowSetUp } from "../support/flows.js";
import { withSimulation } from "../support/simulate.js";
import { atCells } from "../support/values.js";

/** With its fitted curvature an inviscid column of four cells' radius grows twice too fast, so heights give the curvature. */
const ACLS = { type: "conservative-level-set", method: "acls", curvature: "heights" };
const PARTS = {
  pressureJump: { type: "ghost-fluid", order: 2 },
  momentum: { type: "non-conservative", scheme: { type: "centred", order: 2 } },
  addedViscosity: "artificial",
  cancelNetTension: false,
};

/** The artificial viscosity of a shear flow along a periodic x, and the heights of the cells. */
function viscosityOf(
  speed: string,
  periodic: string[],
): Promise<{ values: Float64Array; heights: Float64Array }> {
  const flow = { outside: { density: 3 }, velocity: [speed, 0], addedViscosity: "artificial" };
  return withSimulation(
    flowCase({ mesh: { cells: [64, 64], periodic }, flow, time: { end: 1 } }),
    (simulation) => ({
      values: cellsOf(simulation, "addedViscosity"),
      heights: atCells(simulation.mesh, (_, y) => y),
    }),
  );
}

async function artificialViscosity(): Promise<Check[]> {
  const peak = 0.1 * 3 * 64 ** -5 * (2 * Math.PI) ** 4;
  const [wave, parabola] = [
    await viscosityOf("sin(2*pi*y)", ["x", "y"]),
    await viscosityOf("4 * y * (1 - y)", ["x"]),
  ];
  const errors = wave.values.map((value, n) =>
    Math.abs(value / peak - Math.abs(Math.sin(2 * Math.PI * wave.heights[n]))),
  );
  const inner = parabola.values.filter((_, n) => Math.abs(parabola.heights[n] - 0.5) < 0.45);
  return [
    atMost("sine: greatest error, % of the peak", 100 * Math.max(...errors), 2, 0),
    atMost("parabola: greatest value, over that peak", Math.max(...inner) / peak, 1e-9, 0),
  ];
}

/** The growth of a liquid column's bulge, fitted to 0.02 cosh(rate · t), and the drift of its volume. */
async function column(
  n: number,
  end: number,
  changes: object = {},
): Promise<{ rate: number; gain: number; drift: number }> {
  const length = (2 * Math.PI) / 0.7;
  const history = await historyOf(
    {
      mesh: { min: [-2, -2, 0], max: [2, 2, length], cells: [n, n, (9 * n) / 4], periodic: ["z"] },
      front: { ...ACLS, shape: "hypot(x, y) - 1 - 0.02 * cos(0.7 * z)" },
      flow: {
        inside: { density: 1 },
        outside: { density: 0.001 },
        surfaceTension: 1,
        boundaries: slip("x", "y"),
        ...PARTS,
        ...changes,
      },
      time: { end, maxStep: 0.8 * Math.sqrt((4 / n) ** 3 / (4 * Math.PI)) },
    },
    (simulation) => {
      const shares = cellsOf(simulation, "fraction");
      const layers = shares.length / n ** 2;
      const bulges = Array.from({ length: layers }, (_, k) => {
        const area =
          (4 / n) ** 2 * shares.subarray(k * n * n, (k + 1) * n * n).reduce((sum, share) => sum + share);
        return Math.sqrt(area / Math.PI) * Math.cos((2 * Math.PI * (k + 0.5)) / layers);
      });
      return { bulge: (2 * bulges.reduce((sum, bulge) => sum + bulge)) / layers };
    },
    20,
  );
  const [times, bulges] = [history.column("time"), history.column("bulge")];
  const misfit = (rate: number): number =>
    times.reduce((sum, time, m) => sum + (bulges[m] - bulges[0] * Math.cosh(rate * time)) ** 2, 0);
  return { rate: minimise(misfit, 0, 1), gain: bulges.at(-1)! / bulges[0], drift: history.drift("volume") };
}

async function rayleighPlateau(size: Size): Promise<Check[]> {
  if (size === "quick") {
    const { gain, drift } = await column(16, 3);
    return [
      atLeast("gain of the amplitude", gain, 1.05, Math.cosh(3 * 0.3433)),
      atMost("volume drift, %", drift, 2, 0),
    ];
  }
  const [smoothed, plain] = [await column(32, 7), await column(32, 7, { addedViscosity: undefined })];
  return [
    withinShare("growth rate", smoothed.rate, 0.3433, 0.08),
    withinShare("growth rate without artificial viscosity", plain.rate, smoothed.rate, 0.02),
    atMost("volume drift, %", smoothed.drift, 0.5, 0),
  ];
}

/** The greatest |∇·u| times the least spacing. */
function divergence(simulation: Simulation, cells: readonly number[]): number {
  const { mesh } = simulation;
  const spacing = cells.map((n, a) => (mesh.bounds.max[a] - mesh.bounds.min[a]) / n);
  const total = new Float64Array(mesh.cellCount);
  cells.forEach((n, a) => {
    const faces = mesh.read(simulation.field(`velocity${"XYZ"[a]}`));
    const stride = cells.slice(0, a).reduce((product, count) => product * count, 1);
    total.forEach((_, m) => {
      const low = m + Math.floor(m / (stride * n)) * stride;
      total[m] += (faces[low + stride] - faces[low]) / spacing[a];
    });
  });
  return Math.min(...spacing) * total.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function jet(cells: readonly number[], end: number, changes: object = {}): FlowSetUp {
  const r = cells.length === 2 ? "abs(y)" : "hypot(y, z)";
  const speed = `${r} < 3.9e-3 ? 0.55 : ${r} < 4.1e-3 ? 0 : ${r} < 5.8e-3 ? 21 : 0`;
  const inflow = {
    type: "inflow",
    velocity: cells.map((_, a) => (a === 0 ? speed : 0)),
    shape: `${r} - 3.9e-3`,
  };
  return {
    mesh: {
      min: cells.map((_, a) => (a === 0 ? 0 : -0.016)),
      max: cells.map((_, a) => (a === 0 ? 0.08 : 0.016)),
      cells,
    },
    front: { ...ACLS, shape: `${r} - 3.9e-3 * (1 - x / (7.9 * 7.8e-3))` },
    flow: {
      inside: { density: 1000, viscosity: 1.14e-3 },
      outside: { density: 1.207, viscosity: 1.8e-5 },
      surfaceTension: 0.0728,
      boundaries: { ...slip(...["y", "z"].slice(0, cells.length - 1)), xmin: inflow, xmax: "outflow" },
      tolerance: 1e-7,
      ...PARTS,
      ...changes,
    },
    time: { end },
  };
}

async function jetChecks(cells: readonly number[], end: number): Promise<Check[]> {
  const history = await historyOf(
    jet(cells, end),
    (simulation) => ({ divergence: divergence(simulation, cells) }),
    10,
  );
  const firstOrder = await historyOf(
    jet(cells, end, { pressureJump: { type: "ghost-fluid", density: "volume" } }),
    undefined,
    10,
  ).then(
    (other) => other.most("maxSpeed").toFixed(0),
    () => "diverged",
  );
  const crossed = history.last("inflowVolume") - history.last("outflowVolume");
  const name = cells.join(" × ");
  return [
    atMost(`${name}: greatest speed, m/s (first order: ${firstOrder})`, history.most("maxSpeed"), 100),
    atMost(
      `${name}: error of the budget of ψ`,
      Math.abs(history.last("conservedVolume") / (history.at("conservedVolume", 0) + crossed) - 1),
      1e-8,
      0,
    ),
    withinShare(
      `${name}: volume over its budget`,
      history.last("volume") / (history.at("volume", 0) + crossed),
      1,
      0.03,
    ),
    atMost(`${name}: greatest |∇·u| h / 21 m/s`, history.most("divergence") / 21, 1e-6, 0),
  ];
}

export default [
  {
    id: "gfm2-artificial-viscosity",
    title: "The artificial viscosity of Moureau and Desjardins (2008) in two shear flows. 64² cells.",
    run: artificialViscosity,
  },
  {
    id: "gfm2-rayleigh-plateau-3d",
    title:
      "An inviscid liquid column bulges, against Rayleigh's growth rate, with ACLS and the curvature from heights. 32 × 32 × 72 cells to t = 7; quick: 16 × 16 × 36 to t = 3.",
    run: rayleighPlateau,
  },
  {
    id: "gfm2-coaxial-jet",
    title:
      "A water jet within a fast ring of air, planar and in 3D, for 6 ms, with ACLS, the curvature from heights and the default Courant number of 0.4. The first-order run beside it gives faces the density of their volume. Quick: planar and coarse, for 1 ms.",
    run: async (size) =>
      size === "quick"
        ? jetChecks([100, 40], 1e-3)
        : [...(await jetChecks([320, 128], 6e-3)), ...(await jetChecks([100, 40, 40], 6e-3))],
  },
] satisfies VerificationCase[];
