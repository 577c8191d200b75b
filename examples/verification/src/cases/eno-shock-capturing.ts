import { solveRiemann } from "@isofront/gas-dynamics";
import type { Case, Simulation } from "@isofront/kernel";
import { enoInterpolate } from "@isofront/reconstruction";
import {
  atLeast,
  atMost,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { advanceSpectrally, spectralDerivative, type PeriodicFlow } from "../support/spectral.js";
import { gas } from "../support/tubes.js";
import { atCells } from "../support/values.js";

const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;

function interpolationError(degree: number): number {
  const [cells, jump] = [80, 0.31];
  const placeOf = (n: number): number => -1 + (2 * (n - degree)) / cells;
  const exact = (x: number): number => (x < jump ? Math.exp(x) : 3 + Math.sin(2 * x));
  const values = Array.from({ length: cells + 1 + 2 * degree }, (_, n) => exact(placeOf(n)));
  const smooth = Array.from({ length: cells }, (_, cell) => degree + cell).filter(
    (n) => placeOf(n) > jump || placeOf(n + 1) < jump,
  );
  return Math.max(
    ...smooth.map((n) => Math.abs(enoInterpolate(values, n + 0.5, degree) - exact(placeOf(n + 0.5)))),
  );
}

function sodChecks(): Promise<Check[]> {
  const description: Case = {
    mesh: { type: "grid", min: [0], max: [1], cells: [200] },
    physics: [
      {
        type: "euler",
        scheme: "eno-lf",
        outside: { gamma: 1.4, density: "x < 0.5 ? 1 : 0.125", pressure: "x < 0.5 ? 1 : 0.1" },
      },
    ],
    time: { end: 0.2 },
  };
  return withSimulation(description, async (simulation) => {
    await simulation.run();
    const exact = solveRiemann(gas(1, 0, 1, 1.4), gas(0.125, 0, 0.1, 1.4));
    const density = simulation.mesh.read(simulation.field("density"));
    const errors = atCells(simulation.mesh, (x) => exact.at((x - 0.5) / 0.2).density).map((value, i) =>
      Math.abs(value - density[i]),
    );
    return [
      atMost("Sod's tube: L¹ error of the density", meanOf(errors), 6e-3),
      atLeast("least density", Math.min(...density), 0.124),
      atMost("greatest density", Math.max(...density), 1.001),
      within("mass", simulation.diagnostics().mass!, 0.5625, 1e-12),
    ];
  });
}

const GAS = { gamma: 1.4, viscosity: 0.01, prandtl: 0.7 };

/** The means over the box of ½ρ|u|² and ½ω², and the standard deviation of ρ. */
function statisticsOf([density, u, v]: PeriodicFlow): {
  energy: number;
  deviation: number;
  enstrophy: number;
} {
  const derivative = spectralDerivative(Math.sqrt(density.length));
  const [turnX, turnY, mean] = [derivative(v, 0), derivative(u, 1), meanOf(density)];
  return {
    energy: meanOf(density.map((rho, i) => (rho * (u[i] ** 2 + v[i] ** 2)) / 2)),
    deviation: Math.sqrt(meanOf(density.map((rho) => (rho - mean) ** 2))),
    enstrophy: meanOf(turnX.map((part, i) => (part - turnY[i]) ** 2 / 2)),
  };
}

function atTimeOne(method: string, flow: PeriodicFlow, share: number, enstrophyShare = share): Check[] {
  const { energy, deviation, enstrophy } = statisticsOf(flow);
  return [
    withinShare(`${method}, t = 1: kinetic energy`, energy, 0.310315, share),
    withinShare(`${method}, t = 1: deviation of the density`, deviation, 0.171715, share),
    withinShare(`${method}, t = 1: enstrophy`, enstrophy, 1.06763, enstrophyShare),
  ];
}

async function turbulence(size: Size): Promise<Check[]> {
  const [cells, share, enstrophyShare] = size === "quick" ? [64, 0.02, 0.05] : [128, 0.005, 0.02];
  const velocity = [
    "sin(x) * cos(y) + 0.5 * sin(2 * y + 1) + 0.3 * sin(2 * x)",
    "-cos(x) * sin(y) + 0.5 * cos(3 * x)",
  ];
  const flowOf = (simulation: Simulation): PeriodicFlow =>
    ["density", "velocityX", "velocityY", "pressure"].map((name) =>
      simulation.mesh.read(simulation.field(name)),
    );
  const flowAt = (end: number): Promise<PeriodicFlow> =>
    withSimulation(
      {
        mesh: {
          type: "grid",
          min: [0, 0],
          max: [2 * Math.PI, 2 * Math.PI],
          cells: [cells, cells],
          periodic: ["x", "y"],
        },
        physics: [
          { type: "euler", scheme: "eno-lf", outside: { ...GAS, density: 1, pressure: 4 / 1.4, velocity } },
        ],
        time: { end },
      },
      async (simulation) => (await simulation.run(), flowOf(simulation)),
    );
  const { enstrophy } = statisticsOf(await flowAt(2));
  return [
    ...atTimeOne("spectral", advanceSpectrally(await flowAt(0), GAS, 1, 2 * cells), 5e-4),
    ...atTimeOne("ENO3-LF", await flowAt(1), share, enstrophyShare),
    atLeast("ENO3-LF, t = 2: enstrophy", enstrophy, 0.85),
    atMost("ENO3-LF, t = 2: enstrophy, from above", enstrophy, 0.99),
  ];
}

export default [
  {
    id: "osher-eno",
    title:
      "ENO interpolation beside a jump, and ENO3-LF on Sod's tube with 200 cells (Osher, 1995). Exact solutions.",
    run: async () => [
      ...[6.0e-6, 1.6e-7, 6.3e-9].map((reference, n) =>
        atMost(`interpolation error, degree ${n + 2}`, interpolationError(n + 2), 2 * reference, reference),
      ),
      ...(await sodChecks()),
    ],
  },
  {
    id: "osher-compressible-turbulence",
    title:
      "Viscous eddies that steepen into weak shocks, by a Fourier method and by ENO3-LF (Osher, 1995), against converged spectral values. 128² cells; quick: 64².",
    run: turbulence,
  },
] satisfies VerificationCase[];
