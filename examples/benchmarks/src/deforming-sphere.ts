/** One run of LeVeque's deformation on 128³ cells, as a process of its own. The argument is the `interface` entry as JSON, with an optional `cfl`. */
import { caseEnvironment } from "@isofront/cli";
import { createSimulation } from "@isofront/kernel";

const velocity = [
  "2 * sin(pi*x)^2 * sin(2*pi*y) * sin(2*pi*z)",
  "-sin(2*pi*x) * sin(pi*y)^2 * sin(2*pi*z)",
  "-sin(2*pi*x) * sin(2*pi*y) * sin(pi*z)^2",
].map((u) => `${u} * cos(pi*t/3)`);

const { cfl, ...entry } = JSON.parse(process.argv[2]) as { type: string; cfl?: number };
const started = performance.now();
const simulation = await createSimulation(
  {
    mesh: { type: "grid", min: [0, 0, 0], max: [1, 1, 1], cells: [128, 128, 128] },
    interface: {
      ...entry,
      shape: { sphere: { center: [0.35, 0.35, 0.35], radius: 0.15 } },
    },
    physics: [{ type: "prescribed-motion", velocity }],
    time: { end: 3, cfl },
  },
  { ...caseEnvironment(), backend: "native", threads: 1 },
);
const before = simulation.diagnostics().volume!;
await simulation.run();
const change = 100 * (simulation.diagnostics().volume! / before - 1);
console.log(
  JSON.stringify({ seconds: (performance.now() - started) / 1000, steps: simulation.steps, change }),
);
