import type { GridField } from "@isofront/grid";
import {
  InputError,
  type Bounds,
  type Field,
  type FieldOptions,
  type Mesh,
  type NestedTopology,
  type Point,
} from "@isofront/kernel";
import { placeOf, scalar, stencil, sum, type Call } from "@isofront/stencil";
import type { Hierarchy } from "./hierarchy.js";
import type { PatchLevel } from "./patch-level.js";

/** A field of a refined mesh: one on each level. Its `values` are those of the finest. */
export interface NestedField extends Field {
  readonly levels: readonly GridField[];
}

const visibleSum = stencil(
  "amr.visibleSum",
  { value: scalar, weight: scalar, total: sum },
  ({ value, weight, total }) => total.add(weight * value),
);

/** The levels as one mesh, for outputs and scripts. Its cells are those of all patches, covered ones too. */
export class NestedMesh implements Mesh {
  readonly dimension: number;
  readonly metric: string;
  readonly bounds: Bounds;
  readonly boundaries: readonly string[];
  /** Set once the levels have their solvers. */
  protected hierarchy!: Hierarchy;
  private readonly sums = new WeakMap<GridField, Call<{ total: number }>>();

  constructor(protected readonly patchLevels: readonly PatchLevel[]) {
    ({
      dimension: this.dimension,
      metric: this.metric,
      bounds: this.bounds,
      boundaries: this.boundaries,
    } = patchLevels[0].grid);
  }

  get cellCount(): number {
    return this.patchLevels.reduce((count, { patches }) => count + patches.size, 0);
  }

  get bytes(): number {
    return this.patchLevels[0].grid.bytes;
  }

  topology(): NestedTopology {
    const levels = this.patchLevels.map(({ grid, patches }) => ({
      spacing: grid.spacing,
      patches: patches.boxes.map(({ from, to }) => ({
        from: from.slice(0, this.dimension),
        to: to.slice(0, this.dimension),
      })),
    }));
    return { kind: "nested", levels };
  }

  /** Only at cells. It is carried over when the patches change, and covered cells follow those that cover them. */
  field(name: string, options: FieldOptions = {}): NestedField {
    const levels = this.patchLevels.map(({ grid }) => grid.field(name, options));
    this.patchLevels.forEach((level, n) => level.carry({ fields: [levels[n]], reach: 0 }));
    this.hierarchy.bind(this.patchLevels.map(({ cargo }) => cargo.at(-1)!));
    return this.joined(levels);
  }

  read(field: Field): Float64Array {
    const dense = new Float64Array(this.cellCount * field.components.length);
    this.forEachRow(field, (row, place) => dense.set(row, place));
    return dense;
  }

  readAtCells(field: Field): Float64Array {
    return this.read(field);
  }

  write(field: Field, values: ArrayLike<number>): void {
    const length = this.cellCount * field.components.length;
    if (values.length !== length)
      throw new InputError(
        `expected ${length} values for ${field.name}, patch by patch; got ${values.length}`,
      );
    const dense = Float64Array.from(values);
    this.forEachRow(field, (row, place) => row.set(dense.subarray(place, place + row.length)));
    this.fillGhosts(field);
  }

  fillGhosts(field: Field): void {
    for (const part of this.levelsOf(field)) part.mesh.fillGhosts(part);
  }

  combination(target: Field, sources: readonly Field[]): (weights: readonly number[]) => void {
    const combines = this.levelsOf(target).map((part, n) =>
      part.mesh.combination(
        part,
        sources.map((source) => this.levelsOf(source)[n]),
      ),
    );
    return (weights) => combines.forEach((combine) => combine(weights));
  }

  integrate(field: Field): number {
    return this.levelsOf(field).reduce((total, value, n) => {
      const { grid, visible } = this.patchLevels[n];
      if (!this.sums.has(value))
        this.sums.set(value, grid.bind(visibleSum, { value, weight: grid.weights.cell }, visible));
      return total + grid.cellMeasure * this.sums.get(value)!.run().total;
    }, 0);
  }

  /** On the finest level that holds the point. */
  sample(field: Field, point: Point): number {
    const finest = this.patchLevels.findLastIndex((level) => {
      const { cells, spacing } = level.grid;
      const cell = cells.map((count, a) =>
        Math.max(0, Math.min(Math.floor((point[a] - this.bounds.min[a]) / spacing[a]), count - 1)),
      );
      return level.has(cell);
    });
    const part = this.levelsOf(field)[finest];
    return part.mesh.sample(part, point);
  }

  findNonFinite(field: Field): Point | undefined {
    return this.levelsOf(field)
      .map((part) => part.mesh.findNonFinite(part))
      .findLast((place) => place);
  }

  onRemesh(listener: () => void): void {
    this.hierarchy.listeners.push(listener);
  }

  /** Makes one field of the fields of the levels. */
  protected joined(levels: readonly GridField[]): NestedField {
    const { name, location, values, components: parts } = levels.at(-1)!;
    const components: Field[] = [];
    const field = { name, mesh: this, location, values, components, levels };
    if (parts.length === 1) components.push(field);
    else components.push(...parts.map((_, c) => this.joined(levels.map((each) => each.components[c]))));
    return field;
  }

  private levelsOf(field: Field): readonly GridField[] {
    if (field.mesh !== this) throw new TypeError(`The field ${field.name} belongs to another mesh.`);
    return (field as NestedField).levels;
  }

  /** Visits each row of each patch, with its place in a dense array. */
  private forEachRow(field: Field, visit: (row: Float64Array, place: number) => void): void {
    let place = 0;
    for (const component of field.components) {
      this.levelsOf(component).forEach((part, n) => {
        for (const { from, to } of this.patchLevels[n].patches.boxes) {
          for (let k = from[2]; k < to[2]; k++) {
            for (let j = from[1]; j < to[1]; j++) {
              visit(part.values.subarray(placeOf(part, from[0], j, k), placeOf(part, to[0], j, k)), place);
              place += to[0] - from[0];
            }
          }
        }
      });
    }
  }
}
