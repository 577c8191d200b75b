import type { Field, Mesh } from "@isofront/kernel";

/** The points of a front as an integrator sees a mesh: something that makes fields and combines them. */
export class PointFields implements Pick<Mesh, "field" | "combination"> {
  private readonly fields: { values: Float64Array }[] = [];
  private length = 0;

  field(name: string): Field {
    const components: Field[] = [];
    const mesh = this as unknown as Mesh;
    const field = { name, mesh, location: "nodes" as const, values: new Float64Array(0), components };
    components.push(field);
    this.fields.push(field);
    return field;
  }

  /** Gives every field at least this many values. What they held is lost. */
  resize(length: number): void {
    this.length = length;
    for (const field of this.fields)
      if (field.values.length < length) field.values = new Float64Array(2 * length);
  }

  combination(target: Field, sources: readonly Field[]): (weights: readonly number[]) => void {
    return (weights) => {
      const { length } = this;
      const { values } = target;
      const terms = sources.map((source) => source.values);
      for (let i = 0; i < length; i++) {
        let sum = 0;
        for (let n = 0; n < terms.length; n++) sum += weights[n] * terms[n][i];
        values[i] = sum;
      }
    };
  }
}
