/**
 * One velocity for the front and for the heavy fluid's momentum (after Sussman, Smith, Hussaini, Ohta and Zhi-Wei, 2007).
 *
 * A gas slips along a liquid. If its faces help to move the front, and then enter the liquid with their own velocity,
 * they bring it energy that nothing paid for. So the liquid's velocity is extended into the gas, free of divergence. That
 * extension moves the front, and a face that is heavy after the move is predicted from it alone. The others keep the
 * plain prediction, so the gas still feels its own flow.
 * Weakness: the extension is of first order, which damps a coarse wave or drop, and it does not conserve momentum exactly.
 */
import { mirror, type GridField } from "@isofront/grid";
import { component, InputError } from "@isofront/kernel";
import type { Scheme } from "@isofront/schemes";
import { fixed, input, optional, output, scalar, stencil } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import { isHeavy, VelocityExtension } from "./extension.js";
import { advecting, materialRate, prepareNonConservative } from "./non-conservative.js";
import { MOMENTUM_TRANSPORT, transportOptions, type PreparedTransport } from "./transport.js";

const findLevel = stencil(
  "extended.level",
  { sign: fixed<number>(), distances: [scalar], level: output },
  ({ sign, distances, level }) => level.set(sign * Math.min(...distances)),
);

/** The heavy faces take W as their old velocity, and their guess and acceleration from it. */
const predictHeavy = stencil(
  "extended.predict",
  {
    isHeavy,
    materialRate,
    advecting,
    dt: scalar,
    level: input,
    open: [scalar],
    offset: [output],
    takenOver: optional([output]),
    velocity: [output],
    trial: [output],
    materialAcceleration: [output],
  },
  ({
    isHeavy,
    materialRate,
    axes,
    advecting,
    dt,
    level,
    open,
    offset,
    takenOver,
    velocity,
    trial,
    materialAcceleration,
  }) => {
    for (const a of axes) {
      if (open[a] === 0 || !isHeavy(level, a)) continue;
      velocity[a].set(velocity[a].here + offset[a].here);
      takenOver?.[a].set(offset[a].here / dt);
      offset[a].set(0);
      trial[a].set(advecting.trial[a].here);
      materialAcceleration[a].set(materialRate(advecting, a, (trial[a].here - velocity[a].here) / dt));
    }
  },
);

/** The density above which a fluid counts as heavy: that of the lighter one at the widest gap between two. */
function heaviestLight({ fluids }: Flow): number {
  const densities = fluids.materials.map(({ density }) => density).sort((a, b) => a - b);
  const gaps = densities.slice(1).map((density, n) => density / densities[n]);
  return densities[gaps.indexOf(Math.max(...gaps))];
}

/** Prepares to begin a use of the workspace by setting a field to a distance that is negative in the heavy fluids. */
function prepareLevel(flow: Flow, level: GridField): () => void {
  const { grid, fluids } = flow;
  const limit = heaviestLight(flow);
  // The outside may have no distance, so the level comes from the fluids that are unlike it.
  const isOutsideHeavy = fluids.outside.density > limit;
  const unlike = fluids.within.filter(({ density }) => density > limit !== isOutsideHeavy);
  const bounding = unlike.length > 0 ? unlike : fluids.within.slice(0, 1);
  const distances = bounding.map(({ region }) => grid.own(region.distance()));
  const call = grid.bind(findLevel, { sign: isOutsideHeavy ? -1 : 1, distances, level });
  return () => {
    fluids.refreshDistances();
    grid.claimWorkspace();
    call.run();
    grid.fillGhosts(level);
  };
}

export function prepareExtended(flow: Flow, scheme: Scheme): PreparedTransport {
  const { grid, trial, dt } = flow;
  if (flow.massShare || flow.fluids.within.length === 0)
    throw new InputError(
      "expected auto or non-conservative, since extended needs a front that no mass crosses",
      ["momentum"],
    );
  const plain = prepareNonConservative(flow, scheme);
  const extension = new VelocityExtension(flow, (level) => prepareLevel(flow, level));
  const { offset, offsetRate, cells } = extension;
  // The flow's rate leaves out the jump of the faces that took W over, and is free of divergence only with it.
  const takenOver = flow.carriesOthers
    ? grid.field("takenOver", { location: "faces", ghosts: 1 })
    : undefined;
  const addTakenOver = takenOver && grid.combination(trial, [trial, takenOver], grid.allCells);
  const work = grid.workspace();
  const level = work.field("level", { ghosts: 1, boundary: () => mirror });
  const guess = work.field("extendedGuess", { location: "faces", boundary: flow.boundaries.velocity });
  const updateLevel = prepareLevel(flow, level);
  const copyGuess = grid.combination(guess, [trial]);
  const [offsetGuess, offsetTrial] = [guess, trial].map((field) =>
    grid.combination(field, [field, offset, offsetRate], cells),
  );
  const { reconstruct, reach } = scheme;
  const predict = grid.bind(
    predictHeavy,
    {
      advecting: { reconstruct, reach, h: grid.spacing, mobility: undefined, trial: guess.components },
      level,
      open: flow.passages.open,
      dt,
      offset: offset.components,
      takenOver: takenOver?.components,
      velocity: flow.velocity.components,
      trial: trial.components,
      materialAcceleration: flow.materialAcceleration.components,
    },
    cells,
  );
  return {
    scheme,
    state: [offset, offsetRate, ...(takenOver ? [takenOver] : [])],
    addsNoEnergy: true,
    faceDensity: "line",
    start: (span) => extension.start(span),
    resume: () => extension.resume(),
    extrapolateForFront(ahead) {
      flow.extrapolate(ahead);
      offsetTrial([1, 1, ahead]);
      flow.fillAhead(trial, ahead);
    },
    extrapolate(ahead) {
      flow.extrapolate(ahead);
      if (!addTakenOver) return;
      addTakenOver([1, ahead]);
      flow.fillAhead(trial, ahead);
    },
    predict() {
      takenOver?.values.fill(0);
      plain.predict();
      updateLevel();
      copyGuess([1]);
      offsetGuess([1, 1, dt.value]);
      flow.fillAhead(guess, dt.value);
      predict.run();
      flow.fillAhead(flow.velocity, 0);
      flow.fillAhead(trial, dt.value);
    },
    afterProjection: () => extension.advance(dt.value),
  };
}

/** The `extended` momentum transport. */
export const extended = component({
  kind: MOMENTUM_TRANSPORT,
  type: "extended",
  distributes: true,
  description:
    "Extends the heavy fluid's velocity into the light one, and moves both the front and that fluid's momentum with it. For water and air.",
  options: transportOptions,
  create: ({ scheme }) => ({ prepare: (flow) => prepareExtended(flow, scheme) }),
});
