import {
  checkFormula,
  checkVector,
  formulaInput,
  readFormula,
  type FormulaInput,
} from "@isofront/expression";
import {
  contextual,
  InputError,
  type Formula,
  type Mesh,
  type Path,
  type Point,
  type ReadContext,
} from "@isofront/kernel";
import { z } from "zod";
import { cellValues } from "./cell-values.js";
import {
  polygonInput,
  readPolygon,
  readSolid,
  stlInput,
  type PolygonInput,
  type StlInput,
} from "./own-geometry.js";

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
      return steady(
        (point) => Math.sqrt(center.reduce((sum, c, axis) => sum + (point[axis] - c) ** 2, 0)) - radius,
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
      const low = min.map((x, axis) => (x === mesh.bounds.min[axis] ? -Infinity : x));
      const high = max.map((x, axis) => (x === mesh.bounds.max[axis] ? Infinity : x));
      return steady((point) => {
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
        variesInTime: false,
        at: (point, time) => parts.map((p) => p.at(point, time)).reduce((a, b) => join(a, b)),
      };
    },
  };
}

function implicit(given: FormulaInput, context: ReadContext): Shape {
  const value = readFormula(given, context);
  return {
    isDistance: false,
    on(mesh, path = []) {
      checkFormula(mesh, value, path);
      return typeof value === "number" ? steady(() => value) : value;
    },
  };
}

async function readShape(given: ShapeInput, context: ReadContext, path: Path): Promise<Shape> {
  const at = async (place: Path, read: () => Shape | Promise<Shape>): Promise<Shape> => {
    try {
      return await read();
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, place) : error;
    }
  };
  if (typeof given !== "object") return at(path, () => implicit(given, context));
  if (Array.isArray(given) || ArrayBuffer.isView(given)) return cellValues(Float64Array.from(given));
  const { circle, sphere, box, polygon, stl } = given;
  if (circle) return ball("circle", circle);
  if (sphere) return ball("sphere", sphere);
  if (box) return block(box);
  if (polygon) return at([...path, "polygon"], () => readPolygon(polygon, context.environment));
  if (stl) return at([...path, "stl"], () => readSolid(stl, context.environment));
  const key = given.union ? "union" : given.intersection ? "intersection" : "difference";
  const parts: Shape[] = [];
  for (const [i, inner] of given[key]!.entries())
    parts.push(await readShape(inner, context, [...path, key, i]));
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
  stl: stlInput.optional(),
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

/** An option that takes a shape. */
export const shape: z.ZodType<Shape, ShapeInput> = contextual(shapeSchema, (given, context) =>
  readShape(given, context, []),
);
