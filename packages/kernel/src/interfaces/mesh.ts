import { kind } from "../wiring/token.js";
import type { Communicator } from "./communicator.js";

/** One coordinate per axis of the mesh. */
export type Point = readonly number[];

/** The names of the axes, as they appear in formulas, boundaries and options. */
export const AXIS_NAMES = ["x", "y", "z"] as const;

/** The name of one component of a vector: `componentName("velocity", 1)` is `velocityY`. */
export function componentName(name: string, axis: number): string {
  return name + AXIS_NAMES[axis].toUpperCase();
}

/** A box along the axes. */
export interface Bounds {
  readonly min: Point;
  readonly max: Point;
}

/** Where the values of a field sit. */
export type Location = "cells" | "faces" | "nodes";

/** Named values on a mesh. */
export interface Field {
  readonly name: string;
  readonly mesh: Mesh;
  readonly location: Location;
  /** The storage of all components, in the mesh's own layout. `Mesh.read` gives a dense copy. */
  readonly values: Float64Array;
  /** The scalar fields that make up this one. A scalar is its own only component. */
  readonly components: readonly Field[];
}

/** What kind of field to make. */
export interface FieldOptions {
  /** Cells by default. A field at faces holds the part of a vector that is normal to each face. */
  readonly location?: Location;
  /** One by default. */
  readonly components?: number;
}

/** A function of place and time. */
export interface Formula {
  readonly variesInTime: boolean;
  at(point: Point, time: number): number;
}

/** A number or a formula, at a place and a time. */
export function valueAt(given: number | Formula, point: Point, time: number): number {
  return typeof given === "number" ? given : given.at(point, time);
}

/** A scalar coefficient. */
export type Quantity = number | Formula | Field;

/** Tells a field from the other forms of a coefficient. */
export function isField(quantity: unknown): quantity is Field {
  return typeof quantity === "object" && quantity !== null && "components" in quantity;
}

/** A part of a mesh, in a form that only that mesh knows. On a grid it is a list of boxes. */
export type Subset = object;

/** Cells in rows along the axes, x fastest. */
export interface LatticeTopology {
  readonly kind: "lattice";
  /** The coordinates of the cell edges along each axis. */
  readonly edges: readonly Float64Array[];
}

/** Cells in rows that are stretched or bent, the first axis fastest. */
export interface MappedTopology {
  readonly kind: "mapped";
  readonly cells: readonly number[];
  /** Three coordinates for each node. */
  readonly points: Float64Array;
}

/** Lists of numbers, one after another: list n has the `items` from `starts[n]` up to `starts[n + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** Polygons or polyhedra that meet at faces. Places and vectors have three coordinates in 2D too. */
export interface UnstructuredTopology {
  readonly kind: "unstructured";
  readonly points: Float64Array;
  /** Anticlockwise in 2D. A tetrahedron has a positive volume; the nodes of another polyhedron are in no order. */
  readonly cellNodes: Lists;
  readonly cellFaces: Lists;
  /** Anticlockwise seen from outside the face's owner. In 2D the owner is on the left. */
  readonly faceNodes: Lists;
  /** For each face, the cell out of which its normal points. */
  readonly owners: Int32Array;
  /** For each face, its normal times its area. */
  readonly faceNormals: Float64Array;
}

/** A box of cells on one level, by their indices in a lattice of that level over the whole domain. */
export interface Patch {
  readonly from: readonly number[];
  /** Exclusive. */
  readonly to: readonly number[];
}

/** Levels of ever finer patches that overlie one another. Cells go by level, then by patch, and then x fastest. */
export interface NestedTopology {
  readonly kind: "nested";
  readonly levels: readonly { readonly spacing: readonly number[]; readonly patches: readonly Patch[] }[];
}

/** The ways in which cells can be arranged, for outputs. A mesh plugin may add one by declaration merging. */
export interface Topologies {
  lattice: LatticeTopology;
  mapped: MappedTopology;
  nested: NestedTopology;
  unstructured: UnstructuredTopology;
}

/** Where the values that one rank reads of a field lie among those of all. Each run goes on in that of the next rank. */
export interface Placing {
  readonly length: number;
  readonly runs: readonly { readonly at: number; readonly length: number }[];
}

/** How a mesh is shared among ranks. Its bounds, count of cells and topology are still those of the whole. */
export interface Split {
  readonly communicator: Communicator;
  /** The cells of each rank. */
  readonly shares: readonly Patch[];
  placing(field: Field): Placing;
  /** Like `Mesh.sample`, but 0 at the points of other ranks, which need not take part. */
  sampleOwn(field: Field, point: Point): number;
}

/** A discretised domain. All ghost fills and reductions go through it. */
export interface Mesh {
  readonly dimension: number;
  /** `cartesian`, `axisymmetric` with x the radius and y the axis, `spherical` in 1D, `polar` or `cylindrical`. */
  readonly metric: string;
  readonly bounds: Bounds;
  /** The names of the boundaries. Periodic sides and the axis of revolution are not among them. */
  readonly boundaries: readonly string[];
  /** Present on meshes that can wrap round: whether each axis does. */
  readonly periodic?: readonly boolean[];
  readonly cellCount: number;
  /** The bytes that its fields take. */
  readonly bytes: number;
  topology(): Topologies[keyof Topologies];

  /** Makes a field of zeros. Call it at set-up, not in a step. */
  field(name: string, options?: FieldOptions): Field;
  /** A dense copy of a field without ghosts, one component after another. */
  read(field: Field): Float64Array;
  /** One value of a scalar field per cell, wherever its own values sit. */
  readAtCells(field: Field): Float64Array;
  /** The inverse of `read`. It also fills the ghosts. */
  write(field: Field, values: ArrayLike<number>): void;
  /** Brings the values beyond boundaries up to date. */
  fillGhosts(field: Field): void;
  /** Prepares `target = Σ weights[i] · sources[i]`. The target may be one of the sources. */
  combination(
    target: Field,
    sources: readonly Field[],
    subset?: Subset,
  ): (weights: readonly number[]) => void;

  /** The volume integral of a scalar field at cells. */
  integrate(field: Field): number;
  /** Interpolates a scalar field at a point within the bounds. */
  sample(field: Field, point: Point): number;
  /** Present on meshes that need not fill their bounds: whether a point lies in a cell. */
  contains?(point: Point): boolean;
  /** A place where the field is NaN or infinite, if there is one. With a subset, the rest may be passed over. */
  findNonFinite(field: Field, subset?: Subset): Point | undefined;

  /** Present on meshes with shared workspaces: begins a new use of them. The run loop calls it before each stage of a component. */
  claimWorkspace?(): void;

  /** Present on a mesh of several ranks. Each then reads only its own values, and writes either those or the whole. */
  readonly split?: Split;

  /** Present on meshes that change: calls the listener after each change, when fields have been carried over. */
  onRemesh?(listener: () => void): void;
}

/** The kind of the `mesh` entry. */
export const MESH = kind<Mesh>("mesh", "The discretised domain");
