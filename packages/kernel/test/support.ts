import { component, MESH, PHYSICS, SERVICE } from "@isofront/kernel";
import { z } from "zod";

/** A mesh of one cell, which is all that the kernel needs. */
export const point = component({
  kind: MESH,
  type: "point",
  description: "",
  options: z.strictObject({}),
  create() {
    const mesh = {
      dimension: 1,
      field: (name) => ({ name, mesh, values: new Float64Array(1), components: [] }),
      read: (field) => field.values.slice(),
      write: (field, values) => field.values.set(values),
      findNonFinite: (field) => (Number.isFinite(field.values[0]) ? undefined : [0.5]),
    };
    return mesh;
  },
});

export const declare = (type, rest, kind = SERVICE) =>
  component({ kind, type, description: "", options: z.strictObject({}), ...rest });
export const physics = (create, rest = {}) => declare("test", { create, ...rest }, PHYSICS)();
export const withPoint = (rest) => ({ mesh: point(), time: { end: 1 }, ...rest });
