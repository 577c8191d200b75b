import type { Grid, GridField } from "@isofront/grid";
import { RunError, type Formula } from "@isofront/kernel";
import { maximum, scalar, stencil, type Call, type Source } from "@isofront/stencil";

const findSize = stencil("cutCell.forceSize", { force: scalar, size: maximum }, ({ force, size }) =>
  size.add(Number.isFinite(force) ? Math.abs(force) : Infinity),
);

/** The user's force per volume, in the cells. */
export class Force {
  /** One per axis, or none. */
  readonly parts: readonly Source[];
  readonly variesInTime: boolean;
  private readonly assignments: ((time: number) => void)[] = [];
  private readonly measures: readonly Call<{ size: number }>[];
  private readonly fields: GridField[] = [];
  private isSet = false;

  constructor(grid: Grid, given: readonly (number | Formula)[] = []) {
    this.variesInTime = given.some((part) => typeof part === "object" && part.variesInTime);
    this.parts = given.map((part) => {
      if (typeof part === "number") return part;
      const field = grid.field("force");
      this.assignments.push(grid.assignment(field, part));
      this.fields.push(field);
      return field;
    });
    this.measures = grid.axes.map((a) => grid.bind(findSize, { force: this.parts[a] ?? 0 }));
  }

  update(time: number): void {
    if (this.isSet && !this.variesInTime) return;
    for (const assign of this.assignments) assign(time);
    for (const field of this.fields) field.mesh.fillGhosts(field);
    this.isSet = true;
  }

  /** Its greatest size along each axis at a time. */
  sizes(time: number): number[] {
    this.update(time);
    const sizes = this.measures.map((measure) => measure.run().size);
    if (sizes.every(Number.isFinite)) return sizes;
    const cure = "Check that its formula is defined everywhere and at all times.";
    throw new RunError({ field: "force", what: "the value is not finite", time, cure });
  }
}
