import { helper } from "@isofront/stencil";

/**
 * The cubic through four equally spaced values, at the share `t` of the way from `b` to `c`. Each second difference
 * is held within three times the other, so that a kink beside the interval does not bend it.
 * Fourth order where the data are smooth, third at an inflection.
 */
export function limitedCubic(a: number, b: number, c: number, d: number, t: number): number {
  const left = a - 2 * b + c;
  const right = b - 2 * c + d;
  const most = 3 * Math.min(Math.abs(left), Math.abs(right));
  const heldLeft = left > most ? most : left < -most ? -most : left;
  const heldRight = right > most ? most : right < -most ? -most : right;
  return b + t * (c - b) - ((t * (1 - t)) / 6) * ((2 - t) * heldLeft + (1 + t) * heldRight);
}

/** Where `limitedCubic` is zero, as a share of the way from `b` to `c`, which lie on opposite sides. By false position. */
export const crossing = helper(
  { limitedCubic },
  ({ limitedCubic }) =>
    (a: number, b: number, c: number, d: number): number => {
      let low = 0;
      let high = 1;
      let atLow = b;
      let atHigh = c;
      let t = b / (b - c);
      for (let turn = 0; turn < 4; turn++) {
        const value = limitedCubic(a, b, c, d, t);
        if (value < 0 === b < 0) {
          low = t;
          atLow = value;
        } else {
          high = t;
          atHigh = value;
        }
        t = low + ((high - low) * atLow) / (atLow - atHigh);
      }
      return t;
    },
);
