import type { Shape } from "@isofront/geometry";
import type { Field, Formula, InterfaceRepresentation, Motion, Mover } from "@isofront/kernel";
import type { Engine } from "@isofront/stencil";
import {
  cellFunction,
  inflowEvaluator,
  TracedRegion,
  valuesAt,
  type UnstructuredMesh,
} from "@isofront/unstructured";

/** What a finite volume method adds to the function that it moves. */
export interface Method extends Pick<InterfaceRepresentation, "diagnostics" | "state"> {
  /** Called once the function holds the shape. */
  started?(inside: TracedRegion): void;
  moveBy(motions: readonly Motion[], inside: TracedRegion): Mover;
}

/** A representation that holds one value at each cell or node, as the field `levelSet`. */
export function levelSetOn(
  mesh: UnstructuredMesh,
  location: "cells" | "nodes",
  shape: Shape,
  create: (phi: Field) => Method,
): InterfaceRepresentation {
  const phi = mesh.field("levelSet", { location });
  const formula = shape.on(mesh, ["shape"]);
  const method = create(phi);
  const inside = new TracedRegion(
    mesh,
    location === "cells" ? cellFunction(mesh, phi) : { lattice: mesh, nodal: () => phi.values },
  );
  return {
    regions: [inside],
    fields: { distance: () => inside.distance(), levelSet: () => phi },
    state: {
      fields: [phi],
      save: method.state?.save,
      restore(saved) {
        method.state?.restore?.(saved);
        inside.changed();
      },
    },
    diagnostics: method.diagnostics,
    start(time) {
      phi.values.set(valuesAt(mesh, location, formula, time));
      inside.started();
      method.started?.(inside);
      inside.changed();
    },
    moveBy(motions) {
      const mover = method.moveBy(motions, inside);
      return {
        stepLimits: mover.stepLimits,
        advance(step) {
          mover.advance(step);
          inside.changed();
        },
      };
    },
  };
}

/** The range of some values over the size of a mesh: a slope in their own units, by which to judge what is small. */
export function typicalSlope({ bounds: { min, max } }: UnstructuredMesh, values: Float64Array): number {
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  return range / Math.hypot(...max.map((high, axis) => high - min[axis]));
}

/** Prepares the option `inflow`, if it is given: a function that returns its value by face, on those of the boundary. */
export function inflowAtFaces(
  mesh: UnstructuredMesh,
  inflow: number | Formula | undefined,
  engine: Engine,
): ((time: number) => Float64Array) | undefined {
  const evaluate = inflowEvaluator(mesh, inflow, engine);
  if (!evaluate) return undefined;
  const faces = mesh.owners.map((_, face) => face).filter((face) => mesh.neighbours[face] < 0);
  const points = new Float64Array(3 * faces.length).map(
    (_, n) => mesh.faceCentres[3 * faces[Math.floor(n / 3)] + (n % 3)],
  );
  const [values, byFace] = [new Float64Array(faces.length), new Float64Array(mesh.faceCount)];
  return (time) => {
    evaluate(points, time, values);
    faces.forEach((face, n) => (byFace[face] = values[n]));
    return byFace;
  };
}
