import type { Case, Snapshot } from "@isofront/kernel";
import { atMost, withinShare, type Check, type Size, type VerificationCase } from "../checks.js";
import { read, withSimulation } from "../support/simulate.js";
import { DEFORMATION, transportCase } from "../support/transport.js";

const type = "volume-of-fluid";

/** Runs a flow in a box of volume 1 that brings its shape back, and holds ∫|C − C₀| against Basilisk's. */
function returns(description: Case, grid: string, basilisk: number, factor: number): Promise<Check[]> {
  return withSimulation(description, async (simulation) => {
    const [before, { volume }] = [read(simulation, "fraction"), simulation.diagnostics()];
    await simulation.run();
    const error = read(simulation, "fraction").reduce((sum, c, n) => sum + Math.abs(c - before[n]), 0);
    const after = simulation.diagnostics();
    return [
      atMost(`${grid}: ∫|C − C₀|`, error / before.length, factor * basilisk, basilisk),
      atMost(`${grid}: change in volume`, Math.abs(after.volume! / volume! - 1), 1e-10, 0),
      atMost(`${grid}: C beyond [0, 1] before clipping`, after.overshoot!, 1e-10, 0),
    ];
  });
}

async function reversed(size: Size): Promise<Check[]> {
  const velocity = ["sin(pi*(x + 0.5)) * cos(pi*(y + 0.5))", "-cos(pi*(x + 0.5)) * sin(pi*(y + 0.5))"].map(
    (u) => `${u} * 1.5 * sin(2*pi*t/15)`,
  );
  const published = [
    [32, 0.0577],
    [64, 0.011],
    [128, 0.00145],
  ];
  const checks: Check[] = [];
  for (const [n, error] of published.slice(0, size === "quick" ? 2 : 3)) {
    const description = {
      mesh: { type: "grid", min: [-0.5, -0.5], max: [0.5, 0.5], cells: [n, n] },
      interface: { type, shape: { circle: { center: [-0.2, -0.236338], radius: 0.2 } } },
      physics: [{ type: "prescribed-motion", velocity }],
      time: { end: 15 },
    };
    checks.push(...(await returns(description, `${n}²`, error, 1.25)));
  }
  return checks;
}

async function deformation(size: Size): Promise<Check[]> {
  const computed = [
    [32, 7.47e-3],
    [64, 2.83e-3],
  ];
  const checks: Check[] = [];
  for (const [n, error] of computed.slice(0, size === "quick" ? 1 : 2))
    checks.push(...(await returns(transportCase(DEFORMATION, n, { type }), `${n}³`, error, 1.2)));
  return checks;
}

/** The pool holds 0.002, and 0.004 enters per second. */
function fillingTank(front: string): Case {
  return {
    mesh: { type: "grid", min: [0, 0], max: [0.1, 0.2], cells: [40, 80] },
    interface: { type: front, shape: "y - 0.02" },
    physics: [
      {
        type: "navier-stokes",
        inside: { density: 1000, viscosity: 1e-3 },
        outside: { density: 1.2, viscosity: 1.8e-5 },
        surfaceTension: 0.072,
        gravity: [0, -9.81],
        boundaries: {
          xmin: {
            type: "inflow",
            shape: "abs(y - 0.105) - 0.005",
            velocity: ["abs(y - 0.105) < 0.005 ? 0.4 : 0", 0],
          },
          ymax: "outflow",
        },
      },
    ],
    time: { end: 1 },
  };
}

function fills(front: string, bound: number): Promise<Check[]> {
  return withSimulation(fillingTank(front), async (simulation) => {
    let halfWay: Snapshot | undefined;
    let imbalance = 0;
    while (!simulation.finished) {
      simulation.step();
      if (simulation.time >= 0.5) halfWay ??= simulation.snapshot();
      const { volume, inflowVolume } = simulation.diagnostics();
      imbalance = Math.max(imbalance, Math.abs(volume! / (0.002 + inflowVolume!) - 1));
    }
    const fractions = read(simulation, "fraction");
    const resumed = await withSimulation(fillingTank(front), async (other) => {
      other.restore(halfWay!);
      await other.run();
      return read(other, "fraction");
    });
    return [
      atMost(`${front}: volume against the pool plus inflowVolume`, imbalance, bound, 0),
      withinShare(`${front}: final volume`, simulation.diagnostics().volume!, 0.006, 0.01),
      atMost(
        `${front}: cells that differ after a restart`,
        fractions.filter((c, n) => c !== resumed[n]).length,
        0,
        0,
      ),
    ];
  });
}

export default [
  {
    id: "vof-reversed",
    title:
      "Volume of fluid: a circle is wound up by a vortex and unwound, to t = 15. The references are Basilisk's published errors.",
    run: reversed,
  },
  {
    id: "vof-deformation",
    title:
      "Volume of fluid: LeVeque's (1996) deformation of a sphere, to t = 3. The references are model-computed with Basilisk.",
    run: deformation,
  },
  {
    id: "vof-filling",
    title:
      "A jet of water falls through air into an open tank for 1 s, and triples its pool. Spray that leaves counts in `inflowVolume`, and is missing from the final volume. A restart is made at 0.5 s.",
    run: async () => [...(await fills(type, 1e-5)), ...(await fills("level-set", 0.01))],
  },
] satisfies VerificationCase[];
