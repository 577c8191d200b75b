/** What the representations with further regions share. */
import { shape, type Shape } from "@isofront/geometry";
import type { InterfaceRepresentation, Path, SavedValues, State } from "@isofront/kernel";
import { z } from "zod";

/** The option `regions` of a representation. */
export const furtherRegions = z
  .record(
    z
      .string()
      .regex(
        /^(?!(inside|outside)$)\p{L}[\p{L}\d_]*$/u,
        "expected a name of letters and digits, other than inside and outside",
      ),
    shape,
  )
  .default({})
  .describe(
    "Further regions by name, such as a third fluid. Where shapes overlap, the inside or the earlier one holds.",
  );

/** A region, and where the case gives its shape. */
export interface NamedShape {
  readonly name: string;
  readonly shape: Shape;
  readonly path: Path;
}

/** What of a shape the earlier ones leave. Without a shape, what they leave of the domain. */
function remainder(own: NamedShape | undefined, earlier: readonly NamedShape[]): Shape {
  return {
    isDistance: false,
    on(mesh) {
      const [first, others] = [
        own?.shape.on(mesh, own.path),
        earlier.map(({ shape, path }) => shape.on(mesh, path)),
      ];
      return {
        variesInTime: false,
        at: (point, time) =>
          others.reduce(
            (most, other) => Math.max(most, -other.at(point, time)),
            first?.at(point, time) ?? -Infinity,
          ),
      };
    },
  };
}

/** The regions of a case, the inside first, each without what the earlier ones hold; and what they all leave. */
export function regionShapes(given: {
  readonly shape: Shape;
  readonly regions: Readonly<Record<string, Shape>>;
}): { named: NamedShape[]; outside: NamedShape } {
  const overlapping = [
    { name: "inside", shape: given.shape, path: ["shape"] },
    ...Object.entries(given.regions).map(([name, shape]) => ({ name, shape, path: ["regions", name] })),
  ];
  const named = overlapping.map((own, n) =>
    n === 0 ? own : { ...own, shape: remainder(own, overlapping.slice(0, n)) },
  );
  const path = [named.length > 1 ? "regions" : "shape"];
  return { named, outside: { name: "outside", shape: remainder(undefined, overlapping), path } };
}

/** Saves and restores the representations of one region each, under the names of their regions. */
export function savedByRegion(parts: readonly InterfaceRepresentation[]): State {
  const prefixOf = ({ regions }: InterfaceRepresentation): string => `${regions[0].name}.`;
  return {
    save() {
      const entries = parts.flatMap((part) =>
        Object.entries(part.state!.save!()).map(([key, value]) => [prefixOf(part) + key, value]),
      );
      return Object.fromEntries(entries) as SavedValues;
    },
    restore(saved) {
      for (const part of parts) {
        const prefix = prefixOf(part);
        const own = Object.entries(saved).filter(([key]) => key.startsWith(prefix));
        part.state!.restore!(
          Object.fromEntries(own.map(([key, value]) => [key.slice(prefix.length), value])),
        );
      }
    },
  };
}
