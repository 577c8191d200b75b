import { conservedOf, flowInput, materialParameter, stateAt, type FlowOf } from "@isofront/gas-dynamics";
import { withoutVoids } from "@isofront/gas-dynamics/internal";
import type { Coupled } from "@isofront/ghost-fluid";
import type { BoundaryRules, Grid, GridField, Level } from "@isofront/grid";
import { componentName, type Diagnostics, type Field, type Region } from "@isofront/kernel";
import { fixed, input, maximum, output, scalar, stencil, sum, type Input } from "@isofront/stencil";
import type { Material } from "./material.js";

/**
 * A material fills `base` + Σ signs · fractions of a cell. Where that is a part of another's cell, it has there the
 * mean state of its own cells around, so that no ghost counts.
 */
const sumUp = stencil(
  "euler.diagnostics",
  {
    stateAt,
    conservedOf,
    weight: scalar,
    base: scalar,
    sign: scalar,
    fractions: [scalar],
    material: materialParameter,
    distance: input,
    flow: flowInput,
    volume: sum,
    mass: sum,
    energy: sum,
    x: sum,
    y: sum,
    z: sum,
    squares: sum,
    largestSquare: maximum,
  },
  (cell) => {
    const { axes, material, distance, flow } = cell;
    const share = cell.fractions.reduce((total, fraction) => total + cell.sign * fraction, cell.base);
    if (!(share > 0)) return;
    const around = (field: Input): number[] =>
      axes
        .reduce((all, a) => all.flatMap((each) => [-1, 0, 1].map((k) => each.shifted(a, k))), [field])
        .map(({ here }) => here);
    const isOwn = around(distance).map((phi) => +(phi < 0));
    const count = isOwn.reduce((total, one) => total + one);
    const valueOf = (field: Input): number =>
      distance.here < 0 || count === 0
        ? field.here
        : around(field).reduce((total, value, n) => total + isOwn[n] * value, 0) / count;
    const state = {
      density: valueOf(flow.density),
      velocity: flow.velocity.map(valueOf),
      pressure: valueOf(flow.pressure),
    };
    const { mass, energy } = cell.conservedOf(state, material.laws(material.constants));
    const volume = share * cell.weight;
    const square = state.velocity.reduce((total, part) => total + part ** 2, 0);
    cell.volume.add(volume);
    cell.mass.add(volume * mass);
    cell.energy.add(volume * energy);
    state.velocity.forEach((part, a) => [cell.x, cell.y, cell.z][a].add(volume * part));
    cell.squares.add(volume * square);
    if (distance.here < 0) cell.largestSquare.add(square);
  },
);

/** Prepares the columns that the flow adds to the diagnostics. On a refined mesh, they cover all levels. */
export function prepareDiagnostics(
  media: readonly Material[],
  regions: readonly Region[],
  refresh: () => void,
  { level, coupled }: { level?: Level; coupled?: Coupled },
): () => Diagnostics {
  const [{ grid }] = media;
  const fractions = regions.map((region) => grid.own(region.fraction()));
  const calls = media.map(({ material, distance, flow, cells }, n) => {
    const share =
      n < regions.length ? { base: 0, sign: 1, fractions: [fractions[n]] } : { base: 1, sign: -1, fractions };
    return grid.bind(
      sumUp,
      { ...share, weight: grid.weights.cell, material, distance, flow },
      level?.visible ?? cells,
    );
  });
  type Sums = ReturnType<(typeof calls)[0]["run"]>;
  const measure = (): { sums: Sums; medium: number; cellVolume: number }[] => {
    refresh();
    for (const region of regions) region.fraction();
    return calls.map((call, medium) => ({ sums: call.run(), medium, cellVolume: grid.cellMeasure }));
  };
  const measures = level?.gather(sumUp, measure) ?? [measure];
  return () => {
    const parts = measures.flatMap((each) => each());
    const total = (name: keyof Sums, only?: number): number =>
      parts.reduce(
        (all, { sums, medium, cellVolume }) =>
          all + (medium === (only ?? medium) ? cellVolume * sums[name] : 0),
        0,
      );
    const columns: Diagnostics = {};
    const [volume, x, y, z] = (["volume", "x", "y", "z"] as const).map((name) => total(name, 0));
    if (regions.length > 0)
      for (const a of grid.axes)
        columns[componentName("meanVelocity", a)] = volume > 0 ? [x, y, z][a] / volume : undefined;
    columns.maxSpeed = Math.sqrt(Math.max(0, ...parts.map(({ sums }) => sums.largestSquare)));
    columns.rmsSpeed = Math.sqrt(total("squares") / total("volume"));
    const held = coupled?.amounts?.();
    const amount = (name: "mass" | "energy", only?: number): number =>
      held?.reduce((all, each, n) => all + (n === (only ?? n) ? each[name] : 0), 0) ?? total(name, only);
    columns.mass = amount("mass");
    if (regions.length > 0) media.forEach(({ name }, n) => (columns[`${name}.mass`] = amount("mass", n)));
    columns.energy = amount("energy");
    return columns;
  };
}

const realValue = stencil(
  "euler.realValue",
  { media: [{ distance: scalar, value: scalar }], shown: output },
  ({ media, shown }) =>
    shown.set(media.reduce((found, { distance, value }) => (distance < 0 ? value : found), 0)),
);

/** The pressure that a cell's owner exerts, or its temperature, which is 0 in a material that has none. */
const thermodynamicValue = stencil(
  "euler.thermodynamicValue",
  {
    stateAt,
    withoutVoids,
    isTemperature: fixed<boolean>(),
    media: [{ distance: scalar, material: materialParameter, flow: flowInput }],
    shown: output,
  },
  ({ stateAt, withoutVoids, isTemperature, media, shown }) => {
    for (const { distance, material, flow } of media) {
      const gas = material.laws(material.constants);
      const { density, pressure } = withoutVoids(stateAt(flow), gas);
      if (distance < 0) shown.set(isTemperature ? (gas.temperature?.(density, pressure) ?? 0) : pressure);
    }
  },
);

/** The fields that outputs may ask for: in each cell, the state of the material that owns it. `refresh` comes first. */
export function prepareFields(
  grid: Grid,
  media: readonly Material[],
  velocityBoundary: BoundaryRules,
  refresh: () => void,
): Record<string, () => Field> {
  const [density, pressure] = media.length > 1 ? ["density", "pressure"].map((name) => grid.field(name)) : [];
  const velocity =
    density && grid.field("velocity", { components: grid.dimension, boundary: velocityBoundary });
  const whole: FlowOf<GridField> = density
    ? { density, pressure, velocity: velocity.components }
    : media[0].flow;
  const observe = (pick: (flow: FlowOf<GridField>) => GridField): (() => Field) => {
    const shown = pick(whole);
    const parts = media.map(({ distance, flow }) => ({ distance, value: pick(flow) }));
    const call = media.length > 1 ? grid.bind(realValue, { media: parts, shown }) : undefined;
    return () => {
      refresh();
      if (call?.run()) grid.fillGhosts(shown);
      return shown;
    };
  };
  const derive = (name: string): (() => Field) => {
    const shown = grid.field(name);
    const call = grid.bind(thermodynamicValue, { isTemperature: name === "temperature", media, shown });
    return () => {
      refresh();
      call.run();
      grid.fillGhosts(shown);
      return shown;
    };
  };
  const gases = media.map(({ material }) => material.laws(material.constants));
  return {
    pressure: gases.some(({ cutOff }) => cutOff !== undefined)
      ? derive("pressure")
      : observe((flow) => flow.pressure),
    density: observe((flow) => flow.density),
    ...Object.fromEntries(
      grid.axes.map((a) => [componentName("velocity", a), observe((flow) => flow.velocity[a])]),
    ),
    ...(gases.some(({ temperature }) => temperature) && { temperature: derive("temperature") }),
  };
}
