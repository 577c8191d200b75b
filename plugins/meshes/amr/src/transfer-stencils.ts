/** The stencils that pass values between a level and the next coarser one. */
import type { ConservedForm } from "@isofront/grid";
import { monotonisedCentral } from "@isofront/reconstruction";
import { fixed, input, optional, output, scalar, stencil, type Input } from "@isofront/stencil";

/** The form of values that are themselves conserved. */
export const PLAIN: ConservedForm = {
  conserved: (values) => values,
  values: (held) => held,
  holds: () => true,
};

const form = {
  conserved: fixed<ConservedForm["conserved"]>(),
  values: fixed<ConservedForm["values"]>(),
  holds: fixed<ConservedForm["holds"]>(),
  constants: [scalar],
} as const;

/** A cell and those after it, `counts[a]` along each axis. */
function blockFrom(first: Input, counts: readonly number[]): Input[] {
  return counts.reduce(
    (cells, count, a) => cells.flatMap((cell) => Array.from({ length: count }, (_, k) => cell.shifted(a, k))),
    [first],
  );
}

export const copy = stencil("amr.copy", { from: [scalar], to: [output] }, ({ from, to }) =>
  to.forEach((part, n) => part.set(from[n])),
);

/** A coarse cell takes the mean of what its fine cells hold. */
export const restrict = stencil(
  "amr.restrict",
  { blockFrom, form, counts: fixed<readonly number[]>(), weight: input, fine: [input], coarse: [output] },
  ({ blockFrom, form, counts, weight, fine, coarse }) => {
    const weights = blockFrom(weight, counts).map(({ here }) => here);
    const blocks = fine.map((part) => blockFrom(part, counts));
    const held = weights.map((_, c) =>
      form.conserved(
        blocks.map((block) => block[c].here),
        form.constants,
      ),
    );
    const total = weights.reduce((sum, each) => sum + each);
    const means = fine.map((_, n) => held.reduce((sum, cell, c) => sum + weights[c] * cell[n], 0) / total);
    form.values(means, form.constants).forEach((value, n) => coarse[n].set(value));
  },
);

/**
 * A fine cell takes its value from a limited linear profile in its coarse cell, `offsets` from the centre of volume.
 * The profile is flat if it would leave any of the fine cells, which lie within `spans`, with impossible values.
 * With `earlier`, the coarse values are those a `share` of the way from then to now. Second order, and first at extrema.
 */
export const prolong = stencil(
  "amr.prolong",
  {
    monotonisedCentral,
    form,
    offsets: [scalar],
    spans: [scalar],
    where: optional(scalar),
    earlier: optional({ share: scalar, values: [input] }),
    coarse: [input],
    fine: [output],
  },
  ({ monotonisedCentral, axes, form, offsets, spans, where = -1, earlier, coarse, fine }) => {
    if (!(where < 0)) return;
    const heldAt = (a: number, k: number): readonly number[] => {
      const values = coarse.map((now, n) =>
        earlier
          ? (1 - earlier.share) * earlier.values[n].at(a, k) + earlier.share * now.at(a, k)
          : now.at(a, k),
      );
      return form.conserved(values, form.constants);
    };
    const middle = heldAt(0, 0);
    const slopes = axes.map((a) => {
      const [low, high] = [heldAt(a, -1), heldAt(a, 1)];
      return middle.map((own, n) => monotonisedCentral(own - low[n], high[n] - own));
    });
    const profile = (place: readonly number[]): readonly number[] =>
      form.values(
        middle.map((own, n) => axes.reduce((value, a) => value + place[a] * slopes[a][n], own)),
        form.constants,
      );
    const corners = axes.reduce(
      (places: number[][], a) => places.flatMap((place) => [-1, 1].map((way) => [...place, way * spans[a]])),
      [[]],
    );
    const holds = corners.reduce((all, corner) => all && form.holds(profile(corner), form.constants), true);
    profile(offsets.map((offset) => (holds ? offset : 0))).forEach((value, n) => fine[n].set(value));
  },
);

/** With `keeps` 0, it clears the account. */
export const enter = stencil(
  "amr.enter",
  { keeps: fixed<number>(), duration: scalar, fluxes: [scalar], passed: [output] },
  ({ keeps, duration, fluxes, passed }) =>
    passed.forEach((part, n) => part.set(keeps * part.here + duration * fluxes[n])),
);

const account = { area: input, passed: [input] } as const;

/**
 * A coarse cell beside a patch trades what it passed through their common face for what the fine cells did
 * (Berger and Colella, 1989). `inward` is ±1/h. Weakness: a cell that could not hold the result is left as it is.
 */
export const reflux = stencil(
  "amr.reflux",
  {
    blockFrom,
    form,
    counts: fixed<readonly number[]>(),
    inward: scalar,
    volume: scalar,
    where: scalar,
    coarse: account,
    fine: account,
    cell: [output],
  },
  ({ blockFrom, form, counts, inward, volume, where, coarse, fine, cell }) => {
    const areas = blockFrom(fine.area, counts);
    const before = form.conserved(
      cell.map(({ here }) => here),
      form.constants,
    );
    const after = before.map((held, n) => {
      const passed = blockFrom(fine.passed[n], counts).reduce(
        (sum, { here }, f) => sum + areas[f].here * here,
        0,
      );
      return held + (inward * (passed / areas.length - coarse.area.here * coarse.passed[n].here)) / volume;
    });
    const values = form.values(after, form.constants);
    if (where < 0 && form.holds(values, form.constants)) values.forEach((value, n) => cell[n].set(value));
  },
);
