import { euler } from "@isofront/euler";
import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { gerrisSeconds, QUOTED_GERRIS_SECONDS } from "../gerris.js";
import { backends, figure, type Benchmark, type Row } from "../measurement.js";

const CLAWPACK_RATE = 3.4e6;

/** Cell updates per second. The first step is left out, since it compiles. */
async function rate(backend: "native" | "wasm"): Promise<number> {
  const byPlace = (within: number, beyond: number): string => `hypot(x, y) < 0.4 ? ${within} : ${beyond}`;
  const outside = { gamma: 1.4, density: byPlace(1, 0.125), pressure: byPlace(1, 0.1) };
  const boundaries = { xmin: "outflow", xmax: "outflow", ymin: "outflow", ymax: "outflow" } as const;
  const simulation = await createSimulation(
    {
      mesh: grid({ min: [-1, -1], max: [1, 1], cells: [512, 512] }),
      physics: [euler({ outside, boundaries })],
      time: { end: 0.25, cfl: 0.9 },
    },
    { backend, threads: 1 },
  );
  simulation.step();
  const started = performance.now();
  await simulation.run();
  const seconds = (performance.now() - started) / 1000;
  await simulation.dispose();
  return (512 ** 2 * (simulation.steps - 1)) / seconds;
}

export default {
  title: "An explosion against Clawpack",
  method: `Toro's explosion on 512² cells to t = 0.25, at a Courant number of 0.9, with the default scheme (MUSCL-Hancock,
MC limiter, HLLC) on one thread: whole steps of a cell per second of wall time, without compilation, best of 3. Clawpack's
classic solver (Godunov splitting, Roe's solver, second order, MC limiter) made ${figure(CLAWPACK_RATE / 1e6, "million")} on a machine where Gerris
takes ${QUOTED_GERRIS_SECONDS} s for the rising bubble. That rate is quoted, scaled by Gerris's time in this sitting.`,
  async run() {
    const gerris = gerrisSeconds();
    const peerRate = (CLAWPACK_RATE * QUOTED_GERRIS_SECONDS) / (gerris ?? QUOTED_GERRIS_SECONDS);
    const rows: Row[] = [];
    for (const backend of backends()) {
      const best = Math.max(await rate(backend), await rate(backend), await rate(backend));
      rows.push({
        name: backend,
        ours: figure(best / 1e6, "million/s"),
        peer: `Clawpack ${figure(peerRate / 1e6, "million/s")}, quoted and ${gerris ? "" : "not "}scaled`,
        ratio: best / peerRate,
        target: backend === "native" ? 8 : undefined,
      });
    }
    return rows;
  },
} satisfies Benchmark;
