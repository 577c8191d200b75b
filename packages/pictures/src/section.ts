import {
  AXIS_NAMES,
  InputError,
  type Bounds,
  type Field,
  type Mesh,
  type Path,
  type Point,
  type SimulationView,
  type Surface,
} from "@isofront/kernel";
import { z } from "zod";
import { rangeOf } from "./painting.js";

/** The options that choose what a picture shows. */
export const pictureOptions = {
  field: z
    .string()
    .optional()
    .describe(
      "The field to colour. By default the pressure if there is one, or else the first field, which for an interface is its fraction.",
    ),
  range: z
    .array(z.number())
    .length(2)
    .optional()
    .describe("The values at the two ends of the colour scale. By default, those of the data."),
  stretch: z
    .number()
    .positive()
    .default(1)
    .describe("How many times taller than it is the domain is drawn, as for a thin film."),
  mirror: z
    .boolean()
    .default(true)
    .describe("Whether an axisymmetric run is drawn on both sides of its axis."),
  patches: z.boolean().default(true).describe("Whether the patches of a refined mesh are outlined."),
  normal: z.enum(AXIS_NAMES).default("z").describe("In 3D, the axis that the picture's plane is normal to."),
  at: z.number().optional().describe("In 3D, where the plane cuts that axis. The middle by default."),
};

/** The values of those options. */
export type PictureOptions = z.output<z.ZodObject<typeof pictureOptions>>;

/** Values on a rectangle of pixels, in rows from the top. NaN marks a pixel that is in no cell, or in an obstacle. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly values: Float64Array;
}

/** Refuses the name of a field that the simulation lacks. */
export function checkField(simulation: SimulationView, name: string, path: Path): void {
  try {
    simulation.field(name);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message, path) : error;
  }
}

/** A 1D domain is drawn as a strip of this height over its width. */
const STRIP = 1 / 8;

/** A plane through a simulation, seen with its second axis up. */
export class Section {
  readonly fieldName: string;
  /** Width over height. */
  readonly aspect: number;
  /** In 3D, such as `z = 0.5`. */
  readonly plane: string | undefined;
  private readonly mesh: Mesh;
  /** What is shown, which is twice the domain if that is mirrored. */
  private readonly bounds: Bounds;
  private readonly isMirrored: boolean;
  private readonly normal: number;
  private readonly level: number;
  private readonly axes: readonly number[];

  constructor(
    private readonly simulation: SimulationView,
    private readonly options: PictureOptions,
  ) {
    const { mesh, fieldNames } = simulation;
    const { max, min: corner } = mesh.bounds;
    this.isMirrored =
      options.mirror && mesh.metric === "axisymmetric" && mesh.dimension === 2 && corner[0] === 0;
    const min = this.isMirrored ? [-max[0], corner[1]] : corner;
    [this.mesh, this.bounds] = [mesh, { min, max }];
    this.fieldName = options.field ?? (fieldNames.includes("pressure") ? "pressure" : fieldNames[0]);
    if (this.fieldName === undefined)
      throw new InputError("there is no field to show. Add an interface or a physics");
    checkField(simulation, this.fieldName, ["field"]);
    if (options.range && options.range[0] >= options.range[1])
      throw new InputError("expected the lower value first", ["range"]);
    const normal = (this.normal = mesh.dimension === 3 ? AXIS_NAMES.indexOf(options.normal) : 2);
    this.level = options.at ?? (min[normal] + max[normal]) / 2;
    if (this.level < min[normal] || this.level > max[normal]) {
      throw new InputError(`expected a value from ${min[normal]} to ${max[normal]}; got ${this.level}`, [
        "at",
      ]);
    }
    this.plane =
      mesh.dimension === 3 ? `${options.normal} = ${Number(this.level.toPrecision(6))}` : undefined;
    const [across, up] = (this.axes = [0, 1, 2].filter((axis) => axis !== normal));
    const height = mesh.dimension === 1 ? STRIP * (max[0] - min[0]) : max[up] - min[up];
    this.aspect = (max[across] - min[across]) / (options.stretch * height);
  }

  /** The width and the height of a picture with so many pixels along its longer side. */
  pixels(longSide: number): number[] {
    return [this.aspect, 1 / this.aspect].map((ratio) =>
      Math.max(1, Math.round(longSide * Math.min(1, ratio))),
    );
  }

  /** A field, by default the chosen one, sampled at the centres of some pixels. */
  raster([width, height]: readonly number[], name = this.fieldName): Raster {
    const { mesh, axes } = this;
    const { min, max } = this.bounds;
    const field: Field = this.simulation.field(name);
    const values = new Float64Array(width * height);
    // Beside a boundary an unstructured mesh extrapolates, which must not stretch the colour scale.
    const [low, high] = mesh.contains
      ? rangeOf([{ width, height, values: mesh.read(field) }])
      : [-Infinity, Infinity];
    const solid = this.simulation.fieldNames.includes("solid") && this.simulation.field("solid");
    const sample = (of: Field, point: Point): number =>
      mesh.split ? mesh.split.sampleOwn(of, point) : mesh.sample(of, point);
    const isVoid = (point: Point): boolean =>
      mesh.contains?.(point) === false || (solid && sample(solid, point) > 0.5);
    const point = min.map(() => this.level);
    for (let row = 0; row < height; row++) {
      if (mesh.dimension > 1)
        point[axes[1]] = max[axes[1]] - ((row + 0.5) / height) * (max[axes[1]] - min[axes[1]]);
      for (let column = 0; column < width; column++) {
        point[axes[0]] = min[axes[0]] + ((column + 0.5) / width) * (max[axes[0]] - min[axes[0]]);
        if (this.isMirrored) point[0] = Math.abs(point[0]);
        values[row * width + column] = isVoid(point)
          ? NaN
          : Math.max(low, Math.min(high, sample(field, point)));
      }
    }
    mesh.split?.communicator.reduce(values);
    return { width, height, values };
  }

  /** The outlines of the patches of a refined mesh that the plane meets, in the form of `fronts`. */
  patches(): number[][] {
    const { min, max } = this.mesh.bounds;
    const topology = this.options.patches && this.mesh.onRemesh ? this.mesh.topology() : undefined;
    if (topology?.kind !== "nested") return [];
    const { normal, level, axes } = this;
    const outlines = topology.levels.slice(1).flatMap(({ spacing, patches }) =>
      patches.flatMap(({ from, to }) => {
        const [low, high] = [from, to].map((corner) => corner.map((index, a) => min[a] + index * spacing[a]));
        if (level < low[normal] || level > high[normal]) return [];
        const [[left, bottom = 0], [right, top = 1]] = [low, high].map((corner) =>
          axes.filter((a) => a in corner).map((a) => (corner[a] - min[a]) / (max[a] - min[a])),
        );
        return [
          ...[bottom, top].map((y) => [left, 1 - y, right, 1 - y]),
          ...[left, right].map((x) => [x, 1 - bottom, x, 1 - top]),
        ];
      }),
    );
    return this.withImages(outlines);
  }

  /** Where the fronts meet the plane: segments `[x0, y0, x1, y1]`, as shares of the picture from its top left. */
  fronts(): number[][] {
    const { min, max } = this.mesh.bounds;
    const share = (point: readonly number[], axis: number): number =>
      (point[axis] - min[axis]) / (max[axis] - min[axis]);
    const [across, up] = this.axes;
    const segments = (this.simulation.interface?.regions ?? [])
      .flatMap((region) => this.cut(region.surface()))
      .map((ends) =>
        ends.length === 1
          ? [0, 1].flatMap((y) => [share(ends[0], 0), y])
          : ends.flatMap((end) => [share(end, across), 1 - share(end, up)]),
      );
    return this.withImages(segments);
  }

  /** From shares of the domain to shares of the picture. */
  private withImages(segments: number[][]): number[][] {
    if (!this.isMirrored) return segments;
    return [1, -1].flatMap((way) =>
      segments.map(([x0, y0, x1, y1]) => [(1 + way * x0) / 2, y0, (1 + way * x1) / 2, y1]),
    );
  }

  private cut({ dimension, points, facets }: Surface): number[][][] {
    const found: number[][][] = [];
    const heightOf = (point: number): number => points[3 * point + this.normal] - this.level;
    const placeOf = (point: number): number[] => [
      ...points.subarray(dimension * point, dimension * (point + 1)),
    ];
    for (let first = 0; first < facets.length; first += dimension) {
      const below = (corner: number): boolean => heightOf(facets[first + corner]) < 0;
      if (dimension === 3 && below(0) === below(1) && below(1) === below(2)) continue;
      const corners = [...facets.subarray(first, first + dimension)];
      const crossings = (p: number, i: number): number[][] => {
        const q = corners[(i + 1) % 3];
        if (heightOf(p) < 0 === heightOf(q) < 0) return [];
        const [t, to] = [heightOf(p) / (heightOf(p) - heightOf(q)), placeOf(q)];
        return [placeOf(p).map((x, axis) => x + t * (to[axis] - x))];
      };
      found.push(dimension < 3 ? corners.map(placeOf) : corners.flatMap(crossings));
    }
    return found;
  }
}
