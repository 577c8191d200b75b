import { fileURLToPath } from "node:url";
import { execute, figure, type Benchmark, type Row } from "../measurement.js";

const SCRIPT = fileURLToPath(new URL("../stokes-drop.js", import.meta.url));

function solve(...settings: number[]): { iterations: number; seconds: number; megabytes: number } {
  return JSON.parse(execute(process.execPath, [SCRIPT, ...settings.map(String)])) as ReturnType<typeof solve>;
}

/** A figure that should stay under a limit. */
function limited(name: string, ours: string, value: number, limit: number, unit = ""): Row {
  return { name, ours, peer: `a limit of ${figure(limit, unit)}`, ratio: limit / value, target: 1 };
}

function scaling(viscosity: number): Row[] {
  const [coarse, fine] = [64, 512].map((cells) => solve(2, cells, viscosity));
  const [iterations, time] = [fine.iterations / coarse.iterations, fine.seconds / coarse.seconds / 64];
  const times = `${figure(coarse.seconds, "s")} to ${figure(fine.seconds, "s")}`;
  return [
    limited(
      `Ratio ${viscosity}, growth of the iterations`,
      `${figure(iterations, "")} (${coarse.iterations} to ${fine.iterations})`,
      iterations,
      1.5,
    ),
    limited(`Ratio ${viscosity}, growth of the time per cell`, `${figure(time, "")} (${times})`, time, 1.4),
  ];
}

export default {
  title: "Scaling of the Stokes solver",
  method: `One solve from rest for a light drop of radius 0.2 in the unit box, with the default options on the wasm back end, at
64² and 512² cells and two ratios of its viscosity to that around it. Each size has its own process. The time is the
processor's, best of several solves in 2D, and includes the set-up of the preconditioner. Memory is the peak of the whole process.`,
  run() {
    const rows = [1, 1e-3].flatMap(scaling);
    const { iterations, seconds, megabytes } = solve(3, 64, 1e-3);
    const ours = `${figure(megabytes, "MB")} (${iterations} iterations, ${figure(seconds, "s")})`;
    return [...rows, limited("Ratio 0.001, memory at 64³", ours, megabytes, 1000, "MB")];
  },
} satisfies Benchmark;
