/** The one-dimensional tests of Samuel (2014), on the periodic line [0, 100] with u = 1. */
import { Grid } from "@isofront/grid";
import { Engine } from "@isofront/stencil";
import { prepareTwoWayLeapfrog, sowmacWeights, stepErrors } from "@isofront/two-way-level-set";
import { atLeast, within, withinShare, type Check, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { atCells, rmsDifference, setDistance } from "../support/values.js";

const LENGTH = 100;

type Profile = (x: number) => number;
/** Carries a profile for some steps, and returns its values. */
type Method = (
  profile: Profile,
  cells: number,
  dt: number,
  steps: number,
  u?: number,
) => Promise<Float64Array>;

function pulse(x: number): number {
  const bare = (a: number): number =>
    (Math.exp(-0.1 * a * a) + (1 + a) * Math.exp(-0.05 * a * a) - (a / 2) * Math.exp(-0.015 * a * a)) / 2.15;
  return [-1, 0, 1, 2].reduce((sum, image) => sum + bare((x % LENGTH) - 20 + image * LENGTH), 0);
}

const sampled = (profile: Profile, cells: number): Float64Array =>
  Float64Array.from({ length: cells }, (_, j) => profile(((j + 0.5) * LENGTH) / cells));

function assembled(representation: { type: string; scheme?: object }): Method {
  return (profile, cells, dt, steps, u = 1) => {
    const description = {
      mesh: { type: "grid", min: [0], max: [LENGTH], cells: [cells], periodic: ["x"] },
      interface: { ...representation, shape: "abs(x - 50) - 25", reinitialise: "never" },
      physics: [{ type: "prescribed-motion", velocity: [u] }],
      time: { end: steps * dt, step: dt, integrator: "ssp-rk2" },
    };
    return withSimulation(description, async (simulation) => {
      setDistance(simulation, atCells(simulation.mesh, profile));
      await simulation.run();
      return simulation.mesh.read(simulation.field("distance"));
    });
  };
}

function leapfrog(order: number): Method {
  return async (profile, cells, dt, steps) => {
    const grid = new Grid({ min: [0], max: [LENGTH], cells: [cells], periodic: [true] }, new Engine());
    const [now, earlier] = [grid.field("now"), grid.field("earlier")];
    const step = prepareTwoWayLeapfrog(now, earlier, order);
    grid.write(now, sampled(profile, cells));
    grid.write(
      earlier,
      sampled((x) => profile(x + dt), cells),
    );
    for (let n = 0; n < steps; n++) step(dt / grid.spacing[0]);
    await grid.engine.dispose();
    return grid.read(now);
  };
}

const sowmac = assembled({ type: "two-way-level-set" });
const oneWay = (scheme: object): Method => assembled({ type: "level-set", scheme });
const weno = (order: number): Method => oneWay({ type: "weno", order, form: "flux" });

async function pulseError(method: Method, cells: number, dt: number, end: number): Promise<number> {
  const found = await method(pulse, cells, dt, Math.round(end / dt));
  return rmsDifference(
    found,
    sampled((x) => pulse(x - end), cells),
  );
}

/** The name, the method, the share allowed, and an independent implementation's errors at 100, 200, 400 and 800 cells. */
const TRANSLATION: readonly (readonly [string, Method, number, readonly number[]])[] = [
  ["SOWMAC", sowmac, 0.02, [3.585e-2, 1.283e-2, 3.479e-3, 8.859e-4]],
  ["two-way 2", leapfrog(2), 0.02, [2.115e-1, 8.448e-2, 2.262e-2, 5.682e-3]],
  ["two-way 4", leapfrog(4), 0.02, [1.342e-2, 2.325e-3, 8.479e-4, 2.305e-4]],
  ["two-way 6", leapfrog(6), 0.02, [1.304e-2, 3.749e-3, 9.465e-4, 2.368e-4]],
  ["WENO3", weno(3), 0.1, [1.678e-1, 1.271e-1]],
  ["WENO5", weno(5), 0.1, [9.579e-2, 1.75e-2]],
  ["WENO7", weno(7), 0.1, [4.825e-2, 1.511e-2]],
  ["WENO9", weno(9), 0.1, [5.733e-2, 1.52e-2]],
  ["centred 2", oneWay({ type: "centred", order: 2 }), 0.02, [0.2587]],
  ["centred 4", oneWay({ type: "centred", order: 4 }), 0.02, [0.06999]],
  ["centred 6", oneWay({ type: "centred", order: 6 }), 0.02, [0.04689]],
  ["centred 8", oneWay({ type: "centred", order: 8 }), 0.02, [0.05903]],
  ["upwind", oneWay({ type: "upwind" }), 0.02, [0.2434]],
  ["minmod", oneWay({ type: "tvd", limiter: "minmod" }), 0.1, [0.1745]],
  ["van Leer", oneWay({ type: "tvd", limiter: "van-leer" }), 0.1, [0.1448]],
  ["superbee", oneWay({ type: "tvd", limiter: "superbee" }), 0.1, [0.1024]],
];

async function translation(levels: number): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [name, method, share, errors] of TRANSLATION) {
    for (const [level, expected] of errors.slice(0, levels).entries()) {
      const cells = 100 * 2 ** level;
      const error = await pulseError(method, cells, (0.2 * LENGTH) / cells, 300);
      checks.push(withinShare(`${name}, ${cells} cells`, error, expected, share));
    }
  }
  return checks;
}

async function orders(): Promise<Check[]> {
  const order = async (method: Method): Promise<number> =>
    Math.log2((await pulseError(method, 200, 1e-3, 1e-3)) / (await pulseError(method, 400, 1e-3, 1e-3)));
  return [
    within("SOWMAC", await order(sowmac), 1.95, 0.25),
    within("two-way 2", await order(leapfrog(2)), 1.99, 0.25),
    within("two-way 4", await order(leapfrog(4)), 3.98, 0.25),
    within("two-way 6", await order(leapfrog(6)), 5.99, 0.25),
    atLeast("WENO3", await order(weno(3)), 1.2, 1.96),
    atLeast("WENO5", await order(weno(5)), 4.3, 4.75),
    atLeast("WENO7", await order(weno(7)), 5.7, 6.1),
  ];
}

/** One step of the solver on a wave of eight cells, and the analysis of its weights. */
async function oneMode(courant: number, amplitude: number, phaseError: number): Promise<Check[]> {
  const [cells, kh] = [40, Math.PI / 4];
  const h = LENGTH / cells;
  const found = await sowmac(
    (x) => Math.cos((kh * x) / h),
    cells,
    Math.abs(courant) * h,
    1,
    Math.sign(courant),
  );
  const [inPhase, delayed] = [Math.cos, Math.sin].map((wave) =>
    found.reduce((sum, value, j) => sum + (2 / cells) * value * wave(kh * (j + 0.5)), 0),
  );
  const analysis = stepErrors(sowmacWeights(courant), courant, kh);
  return [
    within(`a = ${courant}: amplitude`, Math.hypot(inPhase, delayed), amplitude, 1e-7),
    within(
      `a = ${courant}: phase error`,
      Math.atan2(delayed, inPhase) / (courant * kh) - 1,
      phaseError,
      1e-7,
    ),
    within(`a = ${courant}: amplitude by analysis`, analysis.amplitude, amplitude, 1e-7),
    within(`a = ${courant}: phase error by analysis`, analysis.phaseError, phaseError, 1e-7),
  ];
}

export default [
  {
    id: "twoway-fourier",
    title:
      "One SOWMAC step on a wave with kh = π/4, at Courant numbers a. The references follow from the scheme's weights.",
    run: async () => [
      ...(await oneMode(0.25, 0.99979179, 1.89963e-3)),
      ...(await oneMode(-0.25, 0.99979179, 1.89963e-3)),
      ...(await oneMode(0.5, 0.99971702, 1.57489e-3)),
      ...(await oneMode(1, 1, 0)),
    ],
  },
  {
    id: "twoway-translate-1d",
    title:
      "Three Gaussians go three times round a periodic line (Samuel, 2014): RMS errors, against those of an independent implementation. Quick: up to 200 cells.",
    run: (size) => translation(size === "quick" ? 2 : 4),
  },
  {
    id: "twoway-order-1d",
    title:
      "The order in space, from one step of 0.001 on 200 and 400 cells, against Table 1 of Samuel (2014).",
    run: orders,
  },
] satisfies VerificationCase[];
