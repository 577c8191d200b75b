import { caseEnvironment } from "@isofront/cli";
import { createSimulation } from "@isofront/kernel";
import { backends, figure, type Benchmark } from "../measurement.js";

/** The processor's seconds for the run. The first step is left out, since it compiles. */
async function seconds(coupling: string): Promise<number> {
  const shocked = (behind: number, ahead: number): string => `x < -1.25 ? ${behind} : ${ahead}`;
  const outside = {
    gamma: 1.4,
    density: shocked(2.173, 1.2),
    velocity: [shocked(226.3, 0), 0],
    pressure: shocked(238558, 101325),
  };
  const inside = { gamma: 6.12, stiffness: 3.43e8, density: 1000, pressure: 101325 };
  const boundaries = { xmin: "outflow", xmax: "outflow", ymax: "outflow" };
  const simulation = await createSimulation(
    {
      mesh: { type: "grid", min: [-5, 0], max: [9, 5], cells: [336, 120] },
      interface: { type: "level-set", shape: "hypot(x, y) - 1" },
      physics: [{ type: "euler", inside, outside, boundaries, coupling }],
      time: { end: 0.02 },
    },
    { ...caseEnvironment(), backend: backends()[0], threads: 1, onWarning: () => undefined },
  );
  simulation.step();
  const started = process.cpuUsage();
  await simulation.run();
  const { user, system } = process.cpuUsage(started);
  await simulation.dispose();
  return (user + system) / 1e6;
}

export default {
  title: "The couplings of compressible materials",
  method: `A shock of Mach 1.47 in air passes a column of water, on 336 × 120 cells with 24 to its radius, for about 900 steps
of \`mgfm\`. Each coupling runs to the same time at its own Courant number, on one native thread: processor time without
compilation, best of 3. The targets are a cost of at most 1.15 and 4 times that of \`mgfm\`.`,
  async run() {
    const best = { mgfm: Infinity, "front-flux": Infinity, conservative: Infinity };
    for (let round = 0; round < 3; round++)
      for (const name of Object.keys(best) as (keyof typeof best)[])
        best[name] = Math.min(best[name], await seconds(name));
    return (
      [
        ["front-flux", 0.87],
        ["conservative", 0.25],
      ] as const
    ).map(([name, target]) => ({
      name,
      ours: figure(best[name], "s"),
      peer: `mgfm ${figure(best.mgfm, "s")}`,
      ratio: best.mgfm / best[name],
      target,
    }));
  },
} satisfies Benchmark;
