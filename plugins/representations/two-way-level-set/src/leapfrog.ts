import type { GridField } from "@isofront/grid";
import { InputError } from "@isofront/kernel";
import { fixed, input, output, scalar, stencil, Variable } from "@isofront/stencil";

/** The centred weights of h² ∂²/∂x² of an even order, from offset −order/2 to order/2. */
export function secondDerivativeWeights(order: number): number[] {
  if (!Number.isInteger(order / 2) || order < 2)
    throw new InputError(`the order must be 2, 4, 6, ...; got ${order}`);
  const offsets = Array.from({ length: order / 2 }, (_, n) => n + 1);
  const side = offsets.map((l) =>
    offsets.reduce((weight, m) => (m === l ? weight : (weight * m ** 2) / (m ** 2 - l ** 2)), 1 / l ** 2),
  );
  return [...side.toReversed(), -2 * side.reduce((sum, weight) => sum + weight), ...side];
}

const leap = stencil(
  "twoWay.leapfrog",
  { weights: fixed<readonly number[]>(), courant: scalar, now: input, earlier: scalar, next: output },
  ({ weights, courant, now, earlier, next }) => {
    const bend = weights.reduce(
      (sum, weight, n) => sum + weight * now.at(0, n - (weights.length - 1) / 2),
      0,
    );
    next.set(2 * now.here - earlier + courant ** 2 * bend);
  },
);

/**
 * Prepares steps of the explicit two-way scheme: leapfrog for Cₜₜ = u²Cₓₓ along x, with a constant u and centred
 * differences of an even order. It damps nothing. The direction of travel lies in the level before the start, which
 * must be C(x + u·dt). Weakness: an error in that level travels the other way for ever.
 * @param now - The field, with order/2 layers of ghosts.
 * @param earlier - The field one step before.
 * @returns A function that takes a step of a Courant number u·dt/h, the same at each step.
 */
export function prepareTwoWayLeapfrog(
  now: GridField,
  earlier: GridField,
  order: number,
): (courant: number) => void {
  const grid = now.mesh;
  const weights = secondDerivativeWeights(order);
  const limit = 2 / Math.sqrt(weights.reduce((sum, weight) => sum + Math.abs(weight), 0));
  const [next, courant] = [grid.field("next"), new Variable()];
  const call = grid.bind(leap, { weights, courant, now, earlier, next });
  const shifts = [grid.assignment(earlier, now), grid.assignment(now, next)];
  return (value) => {
    if (!(Math.abs(value) <= limit))
      throw new InputError(
        `order ${order} is stable up to a Courant number of ${limit.toFixed(3)}; got ${value}`,
      );
    courant.value = value;
    grid.fillGhosts(now);
    call.run();
    for (const shift of shifts) shift(0);
  };
}
