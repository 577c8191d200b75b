/** Which cells of a level call for a finer one. */
import { checkFormula } from "@isofront/expression";
import type { GridField } from "@isofront/grid";
import { didYouMean, InputError, type Field, type Solver } from "@isofront/kernel";
import {
  input,
  optional,
  output,
  placeOf,
  scalar,
  stencil,
  type Box,
  type BoxList,
  type Input,
} from "@isofront/stencil";
import type { Options } from "./options.js";
import type { PatchLevel } from "./patch-level.js";

/** Some measure of each of the cells that share a face with this one. */
function around(field: Input, axes: readonly number[], measure: (value: number) => number): number[] {
  return axes.flatMap((a) => [-1, 1].map((k) => measure(field.at(a, k))));
}

const tagFronts = stencil(
  "amr.tagFronts",
  { around, distances: [input], tag: output },
  ({ around, axes, distances, tag }) =>
    tag.set(
      Math.max(0, ...distances.flatMap((phi) => around(phi, axes, (next) => +(next < 0 !== phi.here < 0)))),
    ),
);

const tagFeatures = stencil(
  "amr.tagFeatures",
  { around, where: optional(scalar), watched: [{ field: input, change: scalar }], tag: output },
  ({ around, axes, where = 0, watched, tag }) => {
    const excesses = watched.flatMap(({ field, change }) =>
      around(field, axes, (next) => Math.abs(next - field.here) - change),
    );
    tag.set(Math.max(where, ...excesses));
  },
);

/** Each run of tagged cells along x. */
function runsOf(tag: GridField, { boxes }: BoxList): Box[] {
  const { values } = tag;
  const found: Box[] = [];
  for (const { from, to } of boxes) {
    for (let k = from[2]; k < to[2]; k++) {
      for (let j = from[1]; j < to[1]; j++) {
        const row = placeOf(tag, 0, j, k);
        for (let i = from[0]; i < to[0]; i++) {
          const first = i;
          while (i < to[0] && values[row + i] > 0) i++;
          if (i > first) found.push({ from: [first, j, k], to: [i, j + 1, k + 1] });
        }
      }
    }
  }
  return found;
}

/** The tagged cells of one level. */
export interface Tagger {
  /** The visible cells beside a front. */
  fronts(): Box[];
  /** The cells of its patches that the options `where` and `change` ask for. */
  features(time: number): Box[];
}

function fieldNamed({ fields }: Solver, name: string): () => Field {
  const names = [...fields.keys()];
  if (fields.has(name)) return fields.get(name)!;
  throw new InputError(
    `there is no field "${name}".${didYouMean(name, names)} Accepted: ${names.join(", ")}`,
    ["mesh", "refine", "change", name],
  );
}

export function prepareTagger(
  level: PatchLevel,
  solver: Solver,
  { where, change }: Options["refine"],
): Tagger {
  const { grid, patches, visible } = level;
  const tag = grid.field("tag");
  const regions = solver.interface?.regions ?? [];
  const distances = regions.map((region) => grid.own(region.distance()));
  const findFronts = grid.bind(tagFronts, { distances, tag }, visible);
  const fronts = (): Box[] => {
    if (regions.length === 0) return [];
    for (const region of regions) region.distance();
    findFronts.run();
    return runsOf(tag, visible);
  };

  checkFormula(grid, where, ["mesh", "refine", "where"]);
  const named = Object.keys(change).map((name) => ({ name, current: fieldNamed(solver, name) }));
  if (level.isFinest || (where === undefined && named.length === 0)) return { fronts, features: () => [] };
  const wanted = where === undefined ? undefined : grid.field("wanted");
  const assign = wanted && grid.assignment(wanted, where!, patches);
  // A name may stand for another field as the run goes on, so each is copied.
  const watched = named.map(({ name }) => ({ field: grid.field(name), change: change[name] }));
  const copies = new Map<Field, (time: number) => void>();
  const findFeatures = grid.bind(tagFeatures, { where: wanted, watched, tag }, patches);
  return {
    fronts,
    features(time) {
      assign?.(time);
      named.forEach(({ current }, n) => {
        const [source, { field }] = [current(), watched[n]];
        if (!copies.has(source)) copies.set(source, grid.assignment(field, source));
        copies.get(source)!(time);
        grid.fillGhosts(field);
      });
      findFeatures.run();
      return runsOf(tag, patches);
    },
  };
}
