/** Decides which way each patch of a surface should face, whatever way its file had it. */
import type { BoxTree } from "../box-tree.js";
import type { Contacts } from "./contacts.js";
import type { Patch, Patches } from "./patches.js";
import { areaVector, centreOf, dot, moved, norm, triangleAt, unit, type Vector } from "./vectors.js";
import { forEachHit } from "./winding.js";

/** A patch whose holes are smaller than this share of its area is a shell of its own. A box with no lid has 0.2. */
const SMALL_HOLES = 0.25;
/** Directions that follow no likely symmetry of a body. */
const RAYS: readonly Vector[] = [
  [0.913, 0.337, 0.229],
  [-0.283, 0.887, 0.367],
  [0.311, -0.241, 0.919],
];
/** The number of the shell that all other patches form together. */
const LOOSE = -1;

/** A place on a triangle, and the triangle's area and normal as its patch has it. */
export interface Sample {
  readonly centre: Vector;
  readonly normal: Vector;
  readonly area: number;
}

export const isShell = ({ holeArea, area }: Patch): boolean => holeArea < SMALL_HOLES * area;

export function sampleAt(tree: BoxTree, senses: Int8Array, facet: number): Sample {
  const triangle = triangleAt(tree.corners, facet);
  const vector = areaVector(triangle);
  return {
    centre: centreOf(triangle),
    normal: moved([0, 0, 0], unit(vector), senses[facet]),
    area: norm(vector),
  };
}

/** Samples of up to `most` triangles, spread over a list. */
export function samplesOf(tree: BoxTree, senses: Int8Array, facets: ArrayLike<number>, most = 16): Sample[] {
  const length = Math.min(most, facets.length);
  return Array.from({ length }, (_, n) =>
    sampleAt(tree, senses, facets[Math.floor(((n + 0.5) * facets.length) / length)]),
  );
}

/**
 * Positive if more rays get away from the front of a patch than from its back, and negative if fewer (after Takayama,
 * Jacobson, Kavan and Sorkine-Hornung 2014). It is 0 if the difference is slight.
 */
function outlook(tree: BoxTree, samples: readonly Sample[], offset: number): number {
  const free = [1, -1].map((side) => {
    let area = 0;
    for (const { centre, normal, area: weight } of samples) {
      for (const ray of RAYS) {
        let isFree = true;
        const direction = moved([0, 0, 0], ray, dot(ray, normal) < 0 ? -side : side);
        forEachHit(tree, moved(centre, normal, side * offset), direction, () => (isFree = false));
        if (isFree) area += weight;
      }
    }
    return area;
  });
  return Math.max(...free) > 1.5 * Math.min(...free) ? Math.sign(free[0] - free[1]) : 0;
}

/**
 * Turns `senses` so that each patch faces out of the solid. A shell that lies within another, and does not touch it,
 * faces the other way than that one: it is a cavity, or an island in one.
 * @returns A place on a cavity that the file did not mark as one, since it faced the same way as the shell round it.
 */
export function orient(
  tree: BoxTree,
  { patches, patchOf, senses }: Patches,
  { touching }: Contacts,
  { offset, cavities }: { offset: number; cavities: boolean },
): Vector | undefined {
  const turns = patches.map(() => 1);
  const turn = (n: number): void => {
    turns[n] *= -1;
    for (const facet of patches[n].facets) senses[facet] *= -1;
  };
  const outlooks = patches.map((patch) =>
    isShell(patch) ? Math.sign(patch.volume) : outlook(tree, samplesOf(tree, senses, patch.facets), offset),
  );
  // Loose patches that see nothing, as in a cavity, follow the others.
  const usual = patches.reduce((sum, patch, n) => sum + (isShell(patch) ? 0 : outlooks[n] * patch.area), 0);
  outlooks.forEach((own, n) => (own || usual) < 0 && turn(n));
  if (patches.length === 1 || !cavities) return undefined;

  const shellOf = (n: number): number => (isShell(patches[n]) ? n : LOOSE);
  const size = (shell: number): number => (shell === LOOSE ? Infinity : Math.abs(patches[shell].volume));
  const parentOf = (n: number, { centre }: Sample): number | undefined => {
    const votes = new Map<number, number>();
    for (const ray of RAYS) {
      const windings = new Map<number, number>();
      forEachHit(tree, centre, ray, (facet, sense) => {
        const shell = shellOf(patchOf[facet]);
        windings.set(shell, (windings.get(shell) ?? 0) + sense * senses[facet]);
      });
      for (const [shell, winding] of windings) if (winding > 0) votes.set(shell, (votes.get(shell) ?? 0) + 1);
    }
    const met = new Set([...(touching.get(n) ?? [])].map(shellOf));
    return [...votes.keys()]
      .filter((shell) => votes.get(shell)! > 1 && size(shell) > size(n) && !met.has(shell))
      .sort((a, b) => size(a) - size(b))[0];
  };
  const shells = [...patches.keys()].filter((n) => isShell(patches[n])).sort((m, n) => size(n) - size(m));
  const hollow = new Set<number>();
  let unmarked: Vector | undefined;
  for (const n of shells) {
    const [sample] = samplesOf(tree, senses, patches[n].facets, 1);
    const parent = parentOf(n, sample);
    if (parent === undefined || hollow.has(parent)) continue;
    hollow.add(n);
    if (turns[n] === (turns[parent] ?? (Math.sign(usual) || 1))) unmarked ??= sample.centre;
  }
  hollow.forEach(turn);
  return unmarked;
}
