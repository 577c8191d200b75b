/** Solves for a rising drop once, and prints what that took. Arguments: dimension, cells along an axis, viscosity. */
import { grid } from "@isofront/grid";
import { all, createSimulation, PHYSICS } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { stokes, STOKES_EFFORT } from "@isofront/stokes";

const [dimension, cells, viscosity] = process.argv.slice(2).map(Number);
const each = (value: number): number[] => Array<number>(dimension).fill(value);
const ball = { center: [0.47, 0.52, 0.49].slice(0, dimension), radius: 0.2 };
const simulation = await createSimulation(
  {
    mesh: grid({ min: each(0), max: each(1), cells: each(cells) }),
    interface: levelSet({ shape: dimension === 2 ? { circle: ball } : { sphere: ball } }),
    physics: [
      stokes({
        inside: { density: 1, viscosity },
        outside: { density: 2, viscosity: 1 },
        gravity: [0, -1, 0].slice(0, dimension),
      }),
    ],
    time: { end: 0 },
    output: [],
  },
  { backend: "wasm" },
);
const { iterations } = simulation.get(STOKES_EFFORT);
const [physics] = simulation.get(all(PHYSICS));

/** Without its state the physics has no first guess, and solves again as it did at the start. */
function processorSeconds(): number {
  for (const { values } of physics.state!.fields!) values.fill(0);
  const before = process.cpuUsage();
  physics.motion!.update!(0);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const runs = dimension === 3 ? 1 : Math.min(20, 2 + 2 ** 18 / cells ** 2);
const seconds = Math.min(...Array.from({ length: runs }, processorSeconds));
console.log(JSON.stringify({ iterations, seconds, megabytes: process.resourceUsage().maxRSS / 1000 }));
await simulation.dispose();
