import {
  checkFormula,
  checkVector,
  Expression,
  formulaInput,
  readFormula,
  type FormulaInput,
} from "@isofront/expression";
import {
  contextual,
  formatPath,
  InputError,
  type Formula,
  type Mesh,
  type Path,
  type Point,
  type ReadContext,
} from "@isofront/kernel";
import { z } from "zod";
import { cellValues } from "./cell-values.js";
import { sidesOf } from "./extent.js";
import {
  npyInput,
  pngInput,
  polygonInput,
  surfaceInput,
  type NpyFile,
  type PngFile,
  type PolygonInput,
  type StlInput,
  type Warn,
} from "./file-options.js";
import { SampledShape, type Speck } from "./inspection.js";
import { nearestOffset, periodsFor, periodsOf, wrapFormula } from "./periodic.js";
import { placed } from "./placing.js";
import { Loops } from "./polygon-shape.js";

/** A circle or sphere. In 1D it is an interval. */
export interface BallInput {
  center: number[];
  radius: number;
}

/**
 * A shape as a case gives it: a formula that is negative inside, such values at the cells (x fastest), or an object
 * with exactly one of these keys.
 */
export type ShapeInput =
  | FormulaInput
  | number[]
  | Float64Array
  | Float32Array
  | {
      circle?: BallInput;
      sphere?: BallInput;
      box?: { min: number[]; max: number[] };
      polygon?: PolygonInput;
      stl?: StlInput;
      obj?: StlInput;
      png?: string | PngFile;
      npy?: string | NpyFile;
      union?: ShapeInput[];
      intersection?: ShapeInput[];
      /** The first shape less all the others. */
      difference?: ShapeInput[];
    };

/** A region of space. */
export interface Shape {
  /** Whether its function is known to have a gradient of length 1, kinks aside. */
  readonly isDistance: boolean;
  /** The function that is negative inside. Throws an `InputError` if the shape does not fit the mesh. */
  on(mesh: Mesh, path?: Path): Formula;
}

const steady = (at: (point: Point) => number): Formula => ({ variesInTime: false, at });

function ball(key: string, { center, radius }: BallInput): Shape {
  return {
    isDistance: true,
    on(mesh, path = []) {
      checkVector(mesh, center, [...path, key, "center"]);
      const periods = periodsFor(
        { min: center.map((c) => c - radius), max: center.map((c) => c + radius) },
        mesh,
      );
      return steady(
        (point) =>
          Math.sqrt(center.reduce((sum, c, a) => sum + nearestOffset(point[a] - c, periods[a]) ** 2, 0)) -
          radius,
      );
    },
  };
}

function block({ min, max }: { min: number[]; max: number[] }): Shape {
  return {
    isDistance: true,
    on(mesh, path = []) {
      checkVector(mesh, min, [...path, "box", "min"]);
      checkVector(mesh, max, [...path, "box", "max"]);
      if (max.some((high, axis) => high <= min[axis])) {
        throw new InputError("expected each entry to be greater than that of min", [...path, "box", "max"]);
      }
      // A side that lies on the domain's boundary is no front: a water column in a corner has two free sides.
      // A periodic side is no boundary. There the box wraps, unless it is as long as the period.
      const periods = periodsOf(mesh).map((period, axis) => (max[axis] - min[axis] < period ? period : 0));
      const low = min.map((x, axis) => (x === mesh.bounds.min[axis] && !periods[axis] ? -Infinity : x));
      const high = max.map((x, axis) => (x === mesh.bounds.max[axis] && !periods[axis] ? Infinity : x));
      const wrapped = (x: number, axis: number): number =>
        periods[axis] ? x - periods[axis] * Math.round((x - (min[axis] + max[axis]) / 2) / periods[axis]) : x;
      return steady((given) => {
        const point = given.map(wrapped);
        const gaps = point.map((x, axis) => Math.max(low[axis] - x, x - high[axis], -Number.MAX_VALUE));
        return Math.hypot(...gaps.map((gap) => Math.max(gap, 0))) + Math.min(Math.max(...gaps), 0);
      });
    },
  };
}

const BOOLEANS = {
  union: Math.min,
  intersection: Math.max,
  difference: (kept: number, removed: number) => Math.max(kept, -removed),
};

function boolean(key: keyof typeof BOOLEANS, shapes: readonly Shape[]): Shape {
  return {
    isDistance: shapes.every(({ isDistance }) => isDistance),
    on(mesh, path = []) {
      const parts = shapes.map((shape, i) => shape.on(mesh, [...path, key, i]));
      const join = BOOLEANS[key];
      return {
        variesInTime: parts.some(({ variesInTime }) => variesInTime),
        at: (point, time) => parts.map((p) => p.at(point, time)).reduce((a, b) => join(a, b)),
      };
    },
  };
}

function implicit(given: FormulaInput, context: ReadContext): Shape {
  const value = readFormula(given, context);
  if (value instanceof Expression && value.isCondition) {
    throw new InputError(
      "a shape is a function that is negative inside, not a condition. For a < b write a - b, and join such terms with max for and, or min for or",
    );
  }
  return {
    isDistance: false,
    on(mesh, path = []) {
      checkFormula(mesh, value, path);
      return typeof value === "number" ? steady(() => value) : wrapFormula(value, mesh);
    },
  };
}

/** What the reading of one option shares among its parts. */
interface Reading {
  readonly context: ReadContext;
  readonly specks: Speck[];
  warnAt(path: Path): Warn;
}

const FILE_FORMS = ["polygon", "stl", "obj", "png", "npy"] as const;

async function readShape(given: ShapeInput, reading: Reading, path: Path): Promise<Shape> {
  const { context, specks } = reading;
  const at = async (place: Path, read: () => Shape | Promise<Shape>): Promise<Shape> => {
    try {
      return await read();
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, place) : error;
    }
  };
  if (typeof given !== "object") return at(path, () => implicit(given, context));
  if (Array.isArray(given) || ArrayBuffer.isView(given)) return cellValues(Float64Array.from(given));
  const { circle, sphere = circle, box } = given;
  if (sphere) {
    specks.push({ centre: sphere.center, sides: sphere.center.map(() => 2 * sphere.radius) });
    return ball(circle ? "circle" : "sphere", sphere);
  }
  if (box) {
    specks.push({ centre: box.min.map((low, axis) => (low + box.max[axis]) / 2), sides: sidesOf(box) });
    return block(box);
  }
  for (const form of FILE_FORMS) {
    const source = given[form];
    if (!source) continue;
    return at([...path, form], async () => {
      if (Array.isArray(source)) return new Loops(placed(Float64Array.from(source.flat()))).shape();
      const { readFileShape } = await import("./file-shapes.js");
      const options = typeof source === "string" ? { file: source } : source;
      return readFileShape(form, options, context.environment, reading.warnAt([...path, form]));
    });
  }
  const key = given.union ? "union" : given.intersection ? "intersection" : "difference";
  const parts: Shape[] = [];
  for (const [i, inner] of given[key]!.entries())
    parts.push(await readShape(inner, reading, [...path, key, i]));
  return boolean(key, parts);
}

const point = z.array(z.number());
const ballSchema = z.strictObject({ center: point, radius: z.number().positive() }).optional();
const shapeList = z.lazy(() => z.array(shapeSchema).min(1)).optional();
const forms = {
  circle: ballSchema,
  sphere: ballSchema,
  box: z.strictObject({ min: point, max: point }).optional(),
  polygon: polygonInput.optional(),
  stl: surfaceInput.optional(),
  obj: surfaceInput.optional(),
  png: pngInput.optional(),
  npy: npyInput.optional(),
  union: shapeList,
  intersection: shapeList,
  difference: shapeList,
};
const formNames = Object.keys(forms).join(", ");
const oneForm = z.strictObject(forms).refine((given) => Object.values(given).filter(Boolean).length === 1, {
  error: `expected exactly one of ${formNames}`,
});
const shapeSchema: z.ZodType<ShapeInput, ShapeInput> = z
  .union([formulaInput, oneForm, z.instanceof(Float64Array), z.instanceof(Float32Array), z.array(z.number())])
  .meta({
    accepts: `a formula that is negative inside, an array of such values, or an object with one of ${formNames}`,
  });

/** Reads a shape. Once the case has started, it is inspected on the finest mesh that it was put on. */
async function readOption(given: ShapeInput, context: ReadContext): Promise<Shape> {
  const { path: place = [], warnings, environment } = context;
  const warnAt =
    (path: Path): Warn =>
    (seen, cure) => {
      const what = `${formatPath([...place, ...path])}: ${seen}`;
      warnings?.raise({ id: what, what, cure });
    };
  const specks: Speck[] = [];
  const read = await readShape(given, { context, specks, warnAt }, []);
  let finest: { mesh: Mesh; formula: Formula } | undefined;
  context.onceStarted?.((time) => {
    if (!finest || ["polar", "cylindrical"].includes(finest.mesh.metric)) return;
    const sampled = new SampledShape(finest.mesh, finest.formula, time, read.isDistance);
    sampled.warnOfThinFeatures(specks, warnAt([]));
    environment.onShape?.(place, sampled.measures());
  });
  return {
    isDistance: read.isDistance,
    on(mesh, path) {
      const formula = read.on(mesh, path);
      if (mesh.cellCount > (finest?.mesh.cellCount ?? 0)) finest = { mesh, formula };
      return formula;
    },
  };
}

/** An option that takes a shape. */
export const shape: z.ZodType<Shape, ShapeInput> = contextual(shapeSchema, readOption);
