/**
 * One run at a density ratio of 1000, as a process of its own. The arguments are the back end, and `skirted` for
 * Hysing's case 2 on the half domain at h = 1/128, or `large` for 20 steps of a bubble on 128³ cells.
 */
import { grid } from "@isofront/grid";
import { createSimulation, type Environment } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";

const isLarge = process.argv[3] === "large";
const started = performance.now();
const simulation = await createSimulation(
  {
    mesh: grid(
      isLarge
        ? { min: [-0.5, 0, -0.5], max: [0.5, 1, 0.5], cells: [128, 128, 128] }
        : { min: [0, 0], max: [0.5, 2], cells: [64, 256] },
    ),
    // In 3D the shape is not quite a distance, so that marching and reinitialising count too.
    interface: levelSet(
      isLarge
        ? { shape: "x^2 + (y - 0.4)^2 + z^2 - 0.25^2", reinitialise: 10 }
        : { shape: { circle: { center: [0, 0.5], radius: 0.25 } } },
    ),
    physics: [
      navierStokes({
        inside: { density: 1, viscosity: 0.1 },
        outside: { density: 1000, viscosity: 10 },
        surfaceTension: 1.96,
        gravity: isLarge ? [0, -0.98, 0] : [0, -0.98],
        boundaries: { xmin: "slip", xmax: "slip" },
      }),
    ],
    time: { end: 3 },
  },
  { backend: process.argv[2] as Environment["backend"], threads: 1 },
);
let peakSpeed = 0;
while (!simulation.finished && !(isLarge && simulation.steps === 20)) {
  simulation.step();
  const { meanVelocityY = 0 } = simulation.diagnostics();
  if (simulation.time < 1.2) peakSpeed = Math.max(peakSpeed, meanVelocityY);
}
const { bytes, cellCount } = simulation.mesh;
console.log(
  JSON.stringify({
    seconds: (performance.now() - started) / 1000,
    steps: simulation.steps,
    peakSpeed,
    centroid: simulation.diagnostics().centroidY,
    fieldBytes: bytes / cellCount,
    processBytes: (1024 * process.resourceUsage().maxRSS) / cellCount,
  }),
);
