import { caseEnvironment } from "@isofront/cli";
import { createSimulation, type Case } from "@isofront/kernel";
import { shockBubblePair, vortexPair } from "@isofront/verification/refinement";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";

/** Set-up and run. A short run first compiles the kernels. */
async function seconds(description: Case): Promise<number> {
  const environment = { ...caseEnvironment(), backend: backends()[0], threads: 1 };
  const warm = await createSimulation(description, environment);
  for (let step = 0; step < 4; step++) warm.step();
  await warm.dispose();
  const started = performance.now();
  const simulation = await createSimulation(description, environment);
  await simulation.run();
  await simulation.dispose();
  return (performance.now() - started) / 1000;
}

const row = (name: string, ours: number, uniform: number): Row => ({
  name,
  ours: figure(ours, "s"),
  peer: `grid ${figure(uniform, "s")}`,
  ratio: uniform / ours,
  target: 2,
});

export default {
  title: "Adaptive refinement",
  method: `The verification cases \`amr-shock-bubble\` and \`amr-vortex\` (to t = 2) with 1024 cells across, against grids of their
finest cells. Set-up and run, once each, on one thread. On a grid the level set has a narrow band by default, which is
thinner than the patches and has no coarser levels to step. The last row takes that band away.`,
  async run() {
    const [bubble, vortex] = [shockBubblePair(1024, 1e-4), vortexPair(1024, 2)];
    const refinedVortex = await seconds(vortex.refined);
    return [
      row("shock and bubble", await seconds(bubble.refined), await seconds(bubble.uniform)),
      row("vortex, against a narrow band", refinedVortex, await seconds(vortex.uniform)),
      row("vortex, against every cell", refinedVortex, await seconds(vortexPair(1024, 2, "none").uniform)),
    ];
  },
} satisfies Benchmark;
