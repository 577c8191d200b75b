import { GridMotion, mirror, type Grid, type GridField } from "@isofront/grid";
import { isField, type Formula, type Motion } from "@isofront/kernel";
import type { Source } from "@isofront/stencil";
import { prepareProjection } from "./projection.js";

/** The sum of the motions' velocities, at faces. */
export interface FaceVelocity {
  readonly components: readonly Source[];
  /** Brings it to a time, closely enough for a step limit. */
  estimate(time: number): void;
  /** Brings it to a time, for a move. */
  update(time: number): void;
  /** Throws a `RunError` that says where it is not finite. */
  check(time: number): void;
}

/** The entries of a velocity that is given by numbers and formulas alone. */
function formulasOf({ velocity }: Motion): (number | Formula)[] | undefined {
  if (!velocity || isField(velocity)) return undefined;
  const formulas = velocity.flatMap((part) => (isField(part) ? [] : [part]));
  return formulas.length === velocity.length ? formulas : undefined;
}

/**
 * Prepares the velocity that moves the fractions. One at faces comes from a flow solver, and is taken as it is.
 * @param project - Whether the others are projected. By default formulas are, unless they have a divergence of their own.
 */
export function prepareVelocity(
  grid: Grid,
  motions: readonly Motion[],
  project: boolean | undefined,
): FaceVelocity {
  const isProjected = (motion: Motion): boolean => {
    const { velocity } = motion;
    if (!velocity || (isField(velocity) && velocity.location === "faces")) return false;
    if (!isField(velocity) && velocity.every((part) => typeof part === "number")) return false;
    return project ?? formulasOf(motion) !== undefined;
  };
  const given = motions.filter(isProjected);
  let isForMove = false;
  const rest = motions.filter((motion) => !isProjected(motion));
  if (given.length > 0) rest.push(projectedMotion(grid, given, project === true, () => isForMove));
  const total = new GridMotion(grid, rest, "faces");
  return {
    components: total.velocity ?? grid.axes.map(() => 0),
    estimate: (time) => total.update(time),
    update(time) {
      isForMove = true;
      total.update(time);
      isForMove = false;
    },
    check: (time) => void total.rates(time),
  };
}

/** Several motions as one, whose velocity at faces is projected. One that changes in time is so only for a move. */
function projectedMotion(
  grid: Grid,
  motions: readonly Motion[],
  always: boolean,
  isForMove: () => boolean,
): Motion {
  const vectors = motions.map(formulasOf);
  const sampled = new GridMotion(grid, motions, "faces");
  const velocity = grid.field("velocity", { location: "faces", ghosts: 1, boundary: () => mirror });
  const copies = velocity.components.map((part, a) =>
    grid.assignment(part, sampled.velocity![a] as number | GridField),
  );
  const project = prepareProjection(velocity, always ? undefined : vectors.map((vector) => vector!));
  const isSteady = vectors.every((vector) =>
    vector?.every((part) => typeof part === "number" || !part.variesInTime),
  );
  let isKnown = false;
  return {
    velocity,
    update(time) {
      if (isKnown) return;
      sampled.update(time);
      for (const copy of copies) copy(time);
      grid.fillGhosts(velocity);
      if (isSteady || isForMove()) project(time);
      isKnown = isSteady;
    },
  };
}
