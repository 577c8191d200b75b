// A drop between two sliding walls, assembled in code. After `npm run build`: node examples/scripts/drop-in-shear.js
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";

const oil = { density: 1, viscosity: 0.1 };
const simulation = await createSimulation({
  mesh: grid({ min: [-1, -0.5], max: [1, 0.5], cells: [96, 48], periodic: ["x"] }),
  interface: levelSet({ shape: { circle: { center: [0, 0], radius: 0.2 } } }),
  physics: [
    navierStokes({
      inside: oil,
      outside: oil,
      surfaceTension: 0.1,
      velocity: ["y", 0],
      boundaries: { ymin: { type: "wall", velocity: [-0.5, 0] }, ymax: { type: "wall", velocity: [0.5, 0] } },
    }),
  ],
  time: { end: 2 },
});
await simulation.run();
const { volume, minX, maxX } = simulation.diagnostics();
console.log(`area ${volume.toFixed(4)}, width ${(maxX - minX).toFixed(3)}`);
await simulation.dispose();
