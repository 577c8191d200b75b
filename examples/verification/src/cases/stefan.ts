/** Crystals in an undercooled melt: Frank's exact disc and sphere, and the two squares of Osher's survey. */
import { grid } from "@isofront/grid";
import { levelSet } from "@isofront/level-set";
import { phaseChange } from "@isofront/phase-change";
import { atMost, knownShort, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { finalDiagnostics, withSimulation } from "../support/simulate.js";

/** F(s) = ∫ σ^(1−d) exp(−σ²/4) dσ from s on, to which both E₁(s²/4) and the 3D profile are proportional. From a table. */
function profile(dimension: number): (s: number) => number {
  const [end, count] = [16, 16_000];
  const step = end / count;
  const slope = (s: number): number => s ** (1 - dimension) * Math.exp((-s * s) / 4);
  const table = new Float64Array(count + 1);
  for (let n = count - 1; n > 0; n--) table[n] = table[n + 1] + step * slope((n + 0.5) * step);
  return (s) => {
    const n = Math.floor(s / step);
    return table[n] + (s / step - n) * (table[n + 1] - table[n]);
  };
}

async function frank(dimension: number, cells: number, share: number): Promise<Check> {
  const [F, S] = [profile(dimension), dimension === 2 ? 1.56212 : 2.07603];
  const exact = (x: number, y: number, z: number, t: number): number =>
    -0.5 * (1 - F(Math.max(Math.hypot(x, y, z) / Math.sqrt(t), S)) / F(S));
  const each = (value: number): number[] => Array<number>(dimension).fill(value);
  const sides = ["x", "y", "z"].slice(0, dimension).flatMap((axis) => [`${axis}min`, `${axis}max`]);
  const { volume } = await finalDiagnostics({
    mesh: grid({ min: each(-4), max: each(4), cells: each(cells) }),
    interface: levelSet({ shape: { sphere: { center: each(0), radius: S } } }),
    physics: [
      phaseChange({
        inside: { conductivity: 1 },
        outside: { conductivity: 1, initial: exact },
        latentHeat: 1,
        boundaries: Object.fromEntries(sides.map((name) => [name, { value: exact }])),
      }),
    ],
    time: { start: 1, end: 2 },
  });
  const radius = (volume / (dimension === 2 ? Math.PI : (4 * Math.PI) / 3)) ** (1 / dimension);
  return withinShare(`${dimension}D, N = ${cells}: mean radius at t = 2`, radius, S * Math.SQRT2, share);
}

const CHANNEL =
  "The melt between the crystals reaches the melting temperature and stops freezing. They merge only on grids too coarse for that channel: " +
  "its half-width between the corners is 0.022, 0.045, 0.077, 0.063 and 0.067 at h = 0.24, 0.17, 0.12, 0.086 and 0.06.";

function twoSquares(cells: number, share: number): Promise<Check[]> {
  const squares = [-1.5, 1.5].map((c) => ({ box: { min: [c - 1, c - 1], max: [c + 1, c + 1] } }));
  const description = {
    mesh: grid({ min: [-12, -12], max: [12, 12], cells: [cells, cells] }),
    interface: levelSet({ shape: { union: squares } }),
    physics: [
      phaseChange({
        inside: { conductivity: 1 },
        outside: { conductivity: 1, initial: -0.8 },
        latentHeat: 1,
      }),
    ],
    time: { end: 24.6 },
  };
  return withSimulation(description, async (simulation) => {
    const before = simulation.diagnostics();
    await simulation.run();
    const after = simulation.diagnostics();
    const drift = Math.abs(after.enthalpy! - before.enthalpy!) / Math.abs(after.volume! - before.volume!);
    const merged = within("pieces at t = 24.6", after.pieces!, 1, 0);
    return [
      within(`two squares, N = ${cells}: pieces at the start`, before.pieces!, 2, 0),
      cells > 64 ? knownShort(merged, 2, CHANNEL) : merged,
      atMost("change in ∫T less the solid's area, over the area frozen", drift, share, 0),
    ];
  });
}

const cases: VerificationCase[] = [
  {
    id: "osher-stefan",
    title: "The Stefan problem: Frank's disc and sphere, and two crystals that merge",
    run: async (size) =>
      size === "quick"
        ? [await frank(2, 40, 0.02), await frank(3, 24, 0.04), ...(await twoSquares(64, 0.1))]
        : [await frank(2, 160, 0.007), await frank(3, 64, 0.02), ...(await twoSquares(200, 0.05))],
  },
];
export default cases;
