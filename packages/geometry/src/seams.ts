/** Puts together the pieces that the periodic sides of a domain have cut. */
import type { Bounds, Measures } from "@isofront/kernel";
import type { ClosedSurface } from "./closed-surface.js";
import { sidesOf } from "./extent.js";

/** The integrals and extents of one connected boundary, as it lies in the box. That of a hole has a negative volume. */
export interface Shell {
  volume: number;
  /** About the origin. */
  readonly moment: number[];
  readonly min: number[];
  readonly max: number[];
}

/** Whether the measures are those of a region with a piece that was put together across a periodic side. */
export function isAcrossSeam({ min = [], max = [] }: Measures, bounds: Bounds): boolean {
  const margins = sidesOf(bounds).map((side) => 1e-9 * side);
  return min.some((low, a) => low < bounds.min[a] - margins[a] || max[a] > bounds.max[a] + margins[a]);
}

/** The holes that no seam cuts, each with the smallest shell that lies round it. */
function hostsOf(shells: readonly Shell[], cut: readonly Shell[]): Map<Shell, Shell> {
  const holds = (outer: Shell, inner: Shell): boolean =>
    outer.volume > 0 && outer.min.every((low, a) => low <= inner.min[a] && outer.max[a] >= inner.max[a]);
  const bySize = cut.toSorted((a, b) => a.volume - b.volume);
  const hosts = new Map<Shell, Shell>();
  for (const hole of shells) {
    const host = hole.volume < 0 && !cut.includes(hole) && bySize.find((each) => holds(each, hole));
    if (host) hosts.set(hole, host);
  }
  return hosts;
}

/**
 * How far each shell must move for every piece to be whole, with its centroid in the box. A piece that runs right round
 * the domain along an axis, as a layer does, stays as it lies along that one.
 */
export function shiftsAcrossSeams(
  { points, seams, bounds }: ClosedSurface,
  shells: readonly Shell[],
  shellAt: (point: number) => Shell | undefined,
): Map<Shell, number[]> {
  const periods = sidesOf(bounds);
  const links = new Map<Shell, { other: Shell; turns: number[] }[]>();
  for (let n = 0; n < seams.length; n++) {
    const [own, twin] = [seams[n], seams[n ^ 1]];
    const [shell, other] = [shellAt(own), shellAt(twin)];
    if (!shell || !other) continue;
    const turns = periods.map((period, a) =>
      Math.round((points[3 * own + a] - points[3 * twin + a]) / period),
    );
    if (!links.get(shell)?.push({ other, turns })) links.set(shell, [{ other, turns }]);
  }
  for (const [hole, host] of hostsOf(shells, [...links.keys()]))
    links.get(host)!.push({ other: hole, turns: periods.map(() => 0) });

  const shifts = new Map<Shell, number[]>();
  for (const first of links.keys()) {
    if (shifts.has(first)) continue;
    const piece = new Map([[first, periods.map(() => 0)]]);
    const isEndless = periods.map(() => false);
    for (const [shell, own] of piece) {
      for (const { other, turns } of links.get(shell) ?? []) {
        const wanted = own.map((turn, a) => turn + turns[a]);
        if (!piece.has(other)) piece.set(other, wanted);
        piece.get(other)!.forEach((turn, a) => (isEndless[a] ||= turn !== wanted[a]));
      }
    }
    const total = (term: (shell: Shell, turns: number[]) => number): number =>
      [...piece].reduce((sum, [shell, turns]) => sum + term(shell, turns), 0);
    const back = periods.map((period, a) => {
      const centroid =
        total(({ moment, volume }, turns) => moment[a] + volume * turns[a] * period) /
        total(({ volume }) => volume);
      return Math.floor((centroid - bounds.min[a]) / period + 1e-12) || 0;
    });
    for (const [shell, turns] of piece)
      shifts.set(
        shell,
        periods.map((period, a) => (isEndless[a] ? 0 : (turns[a] - back[a]) * period)),
      );
  }
  return shifts;
}
