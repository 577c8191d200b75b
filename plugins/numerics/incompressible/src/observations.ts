import type { Grid, GridField, Level, Solids } from "@isofront/grid";
import { componentName, token, type Diagnostics, type Field } from "@isofront/kernel";
import { Constant, fixed, input, maximum, output, scalar, stencil, sum } from "@isofront/stencil";
import type { FlowBoundaries } from "./boundaries.js";
import { preparePressure } from "./fluid-pressure.js";
import { blend, property, type Fluids } from "./fluids.js";

const sumUp = stencil(
  "flow.diagnostics",
  {
    metric: scalar,
    open: scalar,
    fraction: scalar,
    velocity: [input],
    farFace: fixed<number>(),
    volume: sum,
    inside: sum,
    x: sum,
    y: sum,
    z: sum,
    squares: sum,
    largestSquare: maximum,
  },
  ({ axes, metric, open, fraction, velocity, farFace, volume, inside, x, y, z, squares, largestSquare }) => {
    const weight = metric * open;
    const centred = axes.map((a) => (velocity[a].here + velocity[a].at(a, farFace)) / 2);
    const square = centred.reduce((total, part) => total + part ** 2, 0);
    centred.forEach((part, a) => [x, y, z][a].add(weight * fraction * part));
    volume.add(weight);
    inside.add(weight * fraction);
    squares.add(weight * square);
    largestSquare.add(open > 0 ? square : 0);
  },
);

const sideDensity = stencil(
  "flow.density",
  { blend, densities: property, distances: [scalar], density: output },
  ({ blend, densities, distances, density }) =>
    density.set(
      blend(
        densities,
        distances.map((phi) => (phi < 0 ? 1 : 0)),
      ),
    ),
);

const findSpeed = stencil(
  "flow.speed",
  { velocity: [input], farFace: fixed<number>(), speed: output },
  ({ velocity, farFace, speed }) =>
    speed.set(Math.hypot(...velocity.map((part, a) => (part.here + part.at(a, farFace)) / 2))),
);

/** The first face within a solid continues the fluid's velocity, which makes a probe on the surface right. Deeper ones show the solid's. */
const showSolids = stencil(
  "flow.shownVelocity",
  { distance: input, velocity: scalar, ofSolid: scalar, shown: output },
  ({ axes, distance, velocity, ofSolid, shown }) => {
    const farthest = Math.max(distance.here, ...axes.flatMap((a) => [distance.at(a, -1), distance.at(a, 1)]));
    shown.set(farthest > 0 ? velocity : ofSolid);
  },
);

/** A flow on a staggered grid. */
export interface StaggeredFlow {
  readonly grid: Grid;
  readonly fluids: Fluids;
  readonly boundaries: FlowBoundaries;
  /** At faces. To observe a flow, it may also be at cells. */
  readonly velocity: GridField;
  readonly pressure: GridField;
  /** 1 in the cells that are mostly within solids, if there are any. */
  readonly solid?: GridField;
  readonly solids?: Solids;
  /** On a refined mesh. Its columns and the level of its pressure then count all levels. */
  readonly level?: Level;
}

/** Gives the flow that a solver keeps. */
export const FLOW = token<StaggeredFlow>("staggered flow", { hint: "Add a physics of type navier-stokes." });

/** A cell's velocity is the mean of each part at its own index and at `farFace`. */
function centring({ components, location }: GridField): { velocity: readonly GridField[]; farFace: number } {
  return { velocity: components, farFace: location === "faces" ? 1 : 0 };
}

/** Prepares the columns that a flow adds to the diagnostics. */
export function prepareFlowDiagnostics({
  grid,
  fluids,
  velocity,
  level,
  solids,
}: StaggeredFlow): () => Diagnostics {
  const [fraction] = fluids.fractions();
  const call = fluids.bind(
    sumUp,
    {
      metric: grid.weights.cell,
      open: solids?.openCells ?? new Constant(1),
      fraction: fraction ?? 0,
      ...centring(velocity),
    },
    level?.visible,
  );
  const own = (): ReturnType<typeof call.run> & { size: number } => ({
    ...call.run(),
    size: grid.cellMeasure,
  });
  const everyLevel = level?.gather(sumUp, own) ?? [own];
  return () => {
    const parts = everyLevel.map((measure) => measure());
    const { size } = parts[0];
    const [volume, inside, x, y, z, squares] = (["volume", "inside", "x", "y", "z", "squares"] as const).map(
      (name) => parts.reduce((total, part) => total + (part.size / size) * part[name], 0),
    );
    const largestSquare = Math.max(...parts.map((part) => part.largestSquare));
    const columns: Diagnostics = {};
    if (fraction)
      for (const a of grid.axes)
        columns[componentName("meanVelocity", a)] = inside > 0 ? [x, y, z][a] / inside : undefined;
    return { ...columns, maxSpeed: Math.sqrt(largestSquare), rmsSpeed: Math.sqrt(squares / volume) };
  };
}

function prepareDensity({ grid, fluids }: StaggeredFlow): () => Field {
  const density = grid.field("density");
  const call = fluids.bind(sideDensity, {
    densities: fluids.property("density"),
    distances: fluids.distances(),
    density,
  });
  return () => {
    call.run();
    grid.fillGhosts(density);
    return density;
  };
}

function prepareSpeed({ grid, velocity }: StaggeredFlow): () => Field {
  const speed = grid.field("speed");
  const call = grid.bind(findSpeed, { ...centring(velocity), speed });
  return () => {
    call.run();
    grid.fillGhosts(speed);
    return speed;
  };
}

function prepareVelocity({ grid, velocity, boundaries }: StaggeredFlow, solids: Solids): () => GridField {
  const shown = grid.field(velocity.name, { location: "faces", boundary: boundaries.velocity });
  const calls = grid.axes.map((a) => {
    const [distance, own, ofSolid, part] = [solids.faceDistance, velocity, solids.surfaceVelocity, shown].map(
      ({ components }) => components[a],
    );
    return grid.bind(showSolids, { distance, velocity: own, ofSolid, shown: part }, grid.allNodes);
  });
  return () => {
    for (const call of calls) call.run();
    grid.fillGhosts(shown);
    return shown;
  };
}

/** The fields that outputs may ask for. Those that need memory of their own get it when first asked for. */
export function flowOutputFields(flow: StaggeredFlow): Record<string, () => Field> {
  let [pressure, density, speed]: ((() => Field) | undefined)[] = [];
  let amongSolids: (() => GridField) | undefined;
  const velocity = (): GridField =>
    flow.solids ? (amongSolids ??= prepareVelocity(flow, flow.solids))() : flow.velocity;
  return {
    pressure: () => (pressure ??= preparePressure(flow))(),
    density: () => (density ??= prepareDensity(flow))(),
    speed: () => (speed ??= prepareSpeed(flow))(),
    ...Object.fromEntries(
      flow.grid.axes.map((a) => [componentName("velocity", a), () => velocity().components[a]]),
    ),
  };
}
