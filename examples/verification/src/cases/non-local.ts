import type { Case } from "@isofront/kernel";
import { enoInterpolate } from "@isofront/reconstruction";
import {
  atLeast,
  atMost,
  knownShort,
  within,
  withinShare,
  type Check,
  type Size,
  type VerificationCase,
} from "../checks.js";
import { RADIUS, run, type Result, type Trial } from "../support/profile-trials.js";
import { finished, read } from "../support/simulate.js";
import { rmsDifference } from "../support/values.js";

/** The errors of a trial implementation, by order and cells. */
const TRIAL: Record<number, Record<number, { field: number; contour: number }>> = {
  2: { 40: { field: 7.8e-2, contour: 2.4e-2 }, 80: { field: 1.9e-2, contour: 5.9e-3 } },
  4: { 40: { field: 6.2e-3, contour: 2.2e-3 }, 80: { field: 5.7e-4, contour: 1.8e-4 } },
};

const APEX_FLOOR =
  "The profile of the distance has a kink at the centre, so it does not quite solve the equation, under which this circle shrinks by 9e-5. That leaves an error of 4e-4 on any grid. The next check takes a relaxed circle, as the paper does.";

/** The fall of the error against a circle that has rested for as long. Along its radius it obeys the equation in 1D. */
function againstRelaxed(coarse: Float64Array, fine: Float64Array): Promise<Check> {
  const description = {
    mesh: { type: "grid", min: [0], max: [1], cells: [500] },
    interface: {
      type: "non-local-level-set",
      shape: `x - ${RADIUS}`,
      thickness: 0.1,
      mobility: 1,
      symmetry: ["xmin"],
    },
    time: { end: Math.PI },
  };
  return finished(description, (radial) => {
    const line = read(radial, "profile");
    const mirrored = [...line.slice(0, 4).reverse(), ...line];
    const [far, near] = [coarse, fine].map((values) => {
      const cells = Math.sqrt(values.length);
      const relaxed = values.map((_, n) => {
        const radius = Math.hypot(
          ((n % cells) + 0.5) / cells - 0.75,
          (Math.floor(n / cells) + 0.5) / cells - 0.5,
        );
        return enoInterpolate(mirrored, 500 * radius + 3.5, 3, 1e200);
      });
      return rmsDifference(values, relaxed);
    });
    return atLeast("order 4: the same fall, against a relaxed circle", far / near, 2);
  });
}

async function byDifferences(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const order of [2, 4]) {
    const found = {
      40: await run({ cells: 40, options: { order } }),
      80: await run({ cells: 80, options: { order } }),
    };
    for (const cells of [40, 80] as const) {
      for (const error of ["field", "contour"] as const)
        checks.push(
          atMost(
            `order ${order}, ${cells}²: error of the ${error}`,
            found[cells][error],
            1.5 * TRIAL[order][cells][error],
          ),
        );
    }
    checks.push(
      atLeast(
        `order ${order}: observed order`,
        Math.log2(found[40].field / found[80].field),
        order === 2 ? 1.8 : 3,
      ),
    );
    if (order === 4) checks.push(within("order 4, 40²: slope at the front", found[40].slope, 20, 0.5));
    if (size === "quick") continue;
    const finest = await run({
      cells: 160,
      options: { order },
      time: { integrator: { type: "cash-karp", absoluteTolerance: 1e-6 } },
    });
    const fall = atLeast(
      `order ${order}: fall of the error from 80² to 160²`,
      found[80].field / finest.field,
      2,
    );
    if (order === 2) checks.push(fall);
    else
      checks.push(knownShort(fall, 1.27, APEX_FLOOR), await againstRelaxed(found[80].values, finest.values));
  }
  return checks;
}

async function thin(size: Size): Promise<Check[]> {
  const checks: Check[] = [];
  for (const cells of size === "quick" ? [40, 80] : [40, 80, 160]) {
    const { contour, slope } = await run({ cells, thickness: 4 / cells });
    checks.push(
      within(`${cells}²: error of the contour`, contour, 2.5e-3, 1.5e-3),
      withinShare(`${cells}²: slope at the front`, slope, cells / 2, 0.03),
    );
  }
  return checks;
}

const splines = (elements: number, degree: number, time: Trial["time"]): Promise<Result> =>
  run({
    cells: 96,
    options: { type: "spline-level-set", elements: [elements, elements], degree, boundary: "outside" },
    time,
  });

async function timeOrder(integrator: Case["time"]["integrator"]): Promise<number> {
  const runs = [];
  for (const steps of [100, 200, 400])
    runs.push((await splines(24, 3, { end: Math.PI / 4, step: Math.PI / steps, integrator })).values);
  return Math.log2(rmsDifference(runs[0], runs[1]) / rmsDifference(runs[1], runs[2]));
}

async function bySplines(size: Size): Promise<Check[]> {
  const checks = [
    atMost("cubic, 12²: error of the field", (await splines(12, 3, { step: Math.PI / 100 })).field, 0.13),
  ];
  if (size === "quick") return checks;
  for (const degree of [3, 4]) {
    const integrator = { type: "generalised-alpha", absoluteTolerance: 1e-3 };
    const { field, contour } = await splines(24, degree, { maxStep: Math.PI / 400, integrator });
    checks.push(
      atMost(`degree ${degree}, 24²: error of the field`, field, 3e-3),
      atMost(`degree ${degree}, 24²: error of the contour`, contour, 1.2e-3),
    );
  }
  return [
    ...checks,
    atLeast("order in time of generalised-α", await timeOrder({ type: "generalised-alpha" }), 1.8),
    within("order in time of backward Euler", await timeOrder({ type: "theta", theta: 1 }), 0.95, 0.25),
  ];
}

const NEAR_MIRROR =
  "The circle starts within a thickness of a mirror, where its own image draws the front out. The error is 7.1e-4 on 40² and 4.6e-4 on 80².";

async function profile(size: Size): Promise<Check[]> {
  const still = { cells: size === "quick" ? 40 : 80, centre: -0.25, motion: {} };
  const rest = await run(still);
  const recovery = await run({ ...still, startThickness: 0.2, time: { end: 2 } });
  const shrinking = { ...still, motion: { normalSpeed: -0.1 }, startRadius: 0.175, time: { end: 0.5 } };
  const [shrunk, open] = [await run(shrinking), await run({ ...shrinking, options: { symmetry: [] } })];
  const mirrored = atMost("shrinking: error of the contour", shrunk.contour, 6e-4);
  return [
    atMost("at rest: error of the contour", rest.contour, 1e-3),
    atMost("from twice the thickness: error of the contour", recovery.contour, 8e-4),
    atMost("from twice the thickness: error of the field", recovery.field, 2.5e-3),
    size === "quick" ? knownShort(mirrored, 7.2e-4, NEAR_MIRROR) : mirrored,
    atMost("the same with open sides in place of mirrors", open.contour, 6e-4),
    ...Object.entries({ "at rest": rest, "from twice the thickness": recovery, shrinking: shrunk }).map(
      ([name, { slope }]) => within(`${name}: slope at the front`, slope, 20, 0.4),
    ),
  ];
}

async function controlled(size: Size): Promise<Check[]> {
  const cells = size === "quick" ? 40 : 80;
  const target = (await run({ cells })).profileError;
  const { mobilities, profileError, field } = await run({
    cells,
    options: { mobility: 0.1, mobilityControl: { target, min: 0.1, max: 5 } },
  });
  return [
    atLeast("last mobility, from 0.1", mobilities.at(-1)!, 0.2),
    atLeast("least mobility", Math.min(...mobilities), 0.1),
    atMost("greatest mobility", Math.max(...mobilities), 5),
    atMost("last error of the profile, over its target", profileError / target, 2),
    atMost("error of the field", field, 2 * TRIAL[4][cells].field),
  ];
}

export default [
  {
    id: "nonlocal-rotation-fd",
    title:
      "Half a turn of a circle by Valance's non-local level set, with differences of second and fourth order. Quick: up to 80².",
    run: byDifferences,
  },
  {
    id: "nonlocal-rotation-thin",
    title:
      "The same with a thickness of four cells, where the error no longer falls with them. Quick: up to 80².",
    run: thin,
  },
  {
    id: "nonlocal-rotation-iga",
    title: "The same on B-splines, by generalised-α. Quick: 12² cubic elements.",
    run: bySplines,
  },
  {
    id: "nonlocal-profile",
    title:
      "The non-local term holds a circle, restores its profile, and keeps it in normal motion. 80²; quick: 40².",
    run: profile,
  },
  {
    id: "nonlocal-mobility-control",
    title:
      "The half turn with the mobility under control, aiming at the profile's error with M = 1. 80²; quick: 40².",
    run: controlled,
  },
] satisfies VerificationCase[];
