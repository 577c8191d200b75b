/** The Rayleigh-Taylor and Yih problems of Nourgaliev, Liou and Theofanous (2008), with their linear growth rates. */
import type { ChannelWave, LayeredWave } from "@isofront/cut-cell";
import type { Case } from "@isofront/kernel";

/** Heavy over light, in units where g, ν and the sum of the densities are 1. */
export interface Overturn {
  readonly atwood: number;
  readonly tension: number;
  readonly wavenumber: number;
  /** Of deep layers. */
  readonly growthRate: number;
}

export const OVERTURNS: readonly Overturn[] = [
  [0.5, 0, 0.2, 0.25368],
  [0.5, 0, 0.3502, 0.28222],
  [0.5, 0, 1, 0.21578],
  [0.5, 1, 0.2, 0.2418],
  [0.5, 1, 0.5, 0.16889],
  [0.998, 0, 0.2, 0.38957],
  [0.998, 0, 0.5, 0.45915],
  [0.998, 1, 0.5, 0.37751],
].map(([atwood, tension, wavenumber, growthRate]) => ({ atwood, tension, wavenumber, growthRate }));

export const overturnName = ({ atwood, tension, wavenumber }: Overturn): string =>
  `At = ${atwood}, S = ${tension}, k = ${wavenumber}`;

export function overturnWave({ atwood, tension, wavenumber }: Overturn): LayeredWave {
  const [lower, upper] = [(1 - atwood) / 2, (1 + atwood) / 2].map((density) => ({
    density,
    viscosity: density,
  }));
  return { wavenumber, lower, upper, gravity: 1, surfaceTension: tension };
}

/** One wave between walls a wavelength above and below, with a sound speed of so many times √(gλ). */
export function overturnCase(overturn: Overturn, cells: number, { sound = 10, method = "sim3" } = {}): Case {
  const { wavenumber, lower, upper, surfaceTension } = overturnWave(overturn);
  const length = (2 * Math.PI) / wavenumber;
  const soundSpeed = sound * Math.sqrt(length);
  return {
    mesh: {
      type: "grid",
      min: [0, -length],
      max: [length, length],
      cells: [cells, 2 * cells],
      periodic: ["x"],
    },
    interface: { type: "level-set", shape: `y - ${1e-4 * length} * cos(${wavenumber} * x)` },
    physics: [
      {
        type: "cut-cell",
        inside: lower,
        outside: upper,
        surfaceTension,
        gravity: [0, -1],
        soundSpeed,
        method,
      },
    ],
    time: { end: 1 },
  };
}

/** Two layers of one density under a pressure gradient. The upper one's depth and the interface's speed are 1. */
export interface Channel {
  readonly reynolds: number;
  /** The lower layer's viscosity and depth, over the upper one's. */
  readonly viscosityRatio: number;
  readonly depthRatio: number;
  readonly wavenumber: number;
  readonly growthRate: number;
  readonly waveSpeed?: number;
}

const channel = (
  ...[reynolds, viscosityRatio, depthRatio, wavenumber, growthRate, waveSpeed]: number[]
): Channel => ({ reynolds, viscosityRatio, depthRatio, wavenumber, growthRate, waveSpeed });

export const CHANNELS = {
  published: channel(7.1, 0.5, 4, 2.5133, 0.045485, 1.03783),
  fast: channel(10, 20, 0.5, (2 * Math.PI) / 3, 0.85905, 1.52669),
  decaying: channel(7.1, 0.5, 0.25, 2.5133, -0.02239),
  creepingLong: channel(0.009, 0.203, 4.875, 0.5, 0.003037, 1.22143),
  creeping: channel(0.009, 0.203, 4.875, 1, 0.007194, 1.16014),
  creepingShort: channel(0.009, 0.203, 4.875, 2, 0.005483, 1.05454),
  thin: channel(0.47, 0.5, 0.111, 5.66, -0.004246, 0.89569),
  thinShort: channel(0.47, 0.5, 0.111, 45.24, 0.001232, 0.99991),
};

/** R = 10 and m = 20, for n = 1, 2, 4, 8 and α = 0.5, 1, 2, 4. */
export const STABILITY_MAP: readonly Channel[] = [
  [0.02473, 0.07894, 0.26892, 0.32714],
  [0.01308, -0.00605, 0.00681, 0.02456],
  [0.00204, -0.00213, -0.00263, -0.00091],
  [-0.00482, 0.0088, 0.01102, 0.00535],
].flatMap((row, n) => row.map((rate, k) => channel(10, 20, 2 ** n, 2 ** (k - 1), rate)));

export const channelName = ({ reynolds, viscosityRatio, depthRatio, wavenumber }: Channel): string =>
  `R = ${reynolds}, m = ${viscosityRatio}, n = ${depthRatio}, α = ${Number(wavenumber.toPrecision(5))}`;

function baseFlow({ viscosityRatio: m, depthRatio: n }: Channel): {
  bend: number;
  velocity: (y: number) => number;
} {
  const [slope, bend] = [(m - n * n) / (n * (n + 1)), -(m + n) / (n * (n + 1))];
  return { bend, velocity: (y) => 1 + (slope * y + bend * y * y) / (y > 0 ? 1 : m) };
}

export function channelWave(given: Channel): ChannelWave {
  const { reynolds, viscosityRatio, depthRatio, wavenumber } = given;
  const { velocity } = baseFlow(given);
  return {
    wavenumber,
    lower: { density: 1, viscosity: viscosityRatio / reynolds, depth: depthRatio, velocity },
    upper: { density: 1, viscosity: 1 / reynolds, depth: 1, velocity },
  };
}

/** What a run of a channel may change. */
export interface ChannelRun {
  readonly amplitude?: number;
  readonly flow?: object;
  readonly front?: object;
}

/** One wave, on cells that are as nearly square as the channel allows. */
export function channelCase(
  given: Channel,
  cells: number,
  { amplitude = 5e-4, flow, front }: ChannelRun = {},
): Case {
  const { reynolds, viscosityRatio, depthRatio, wavenumber } = given;
  const { bend, velocity } = baseFlow(given);
  const length = (2 * Math.PI) / wavenumber;
  const rows = Math.round((cells * (1 + depthRatio)) / length);
  return {
    mesh: { type: "grid", min: [0, -depthRatio], max: [length, 1], cells: [cells, rows], periodic: ["x"] },
    interface: { type: "level-set", shape: `y - ${amplitude} * cos(${wavenumber} * x)`, ...front },
    physics: [
      {
        type: "cut-cell",
        inside: { density: 1, viscosity: viscosityRatio / reynolds },
        outside: { density: 1, viscosity: 1 / reynolds },
        force: [(-2 * bend) / reynolds, 0],
        velocity: [(_: number, y: number) => velocity(y), 0],
        ...flow,
      },
    ],
    time: { end: 1 },
  };
}
