/** One run of the rising bubble on the half domain at h = 1/64, as a process of its own. The argument is the back end. */
import { grid } from "@isofront/grid";
import { createSimulation, type Environment } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";

const started = performance.now();
const simulation = await createSimulation(
  {
    mesh: grid({ min: [0, 0], max: [0.5, 2], cells: [32, 128] }),
    interface: levelSet({ shape: { circle: { center: [0, 0.5], radius: 0.25 } } }),
    physics: [
      navierStokes({
        inside: { density: 100, viscosity: 1 },
        outside: { density: 1000, viscosity: 10 },
        surfaceTension: 24.5,
        gravity: [0, -0.98],
        boundaries: { xmin: "slip", xmax: "slip" },
      }),
    ],
    time: { end: 3 },
  },
  { backend: process.argv[2] as Environment["backend"] },
);
let peakSpeed = 0;
await simulation.run({
  onProgress: () => (peakSpeed = Math.max(peakSpeed, simulation.diagnostics().meanVelocityY!)),
});
const { centroidY: centroid } = simulation.diagnostics();
console.log(
  JSON.stringify({
    seconds: (performance.now() - started) / 1000,
    steps: simulation.steps,
    peakSpeed,
    centroid,
  }),
);
