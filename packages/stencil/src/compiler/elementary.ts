/**
 * The elementary functions, from the operations that every back end has. Each reduces its argument to a short
 * interval and sums a Taylor series there, to within a few units in the last place.
 * Weakness: sin, cos and tan lose absolute accuracy beyond |x| = 1e6, and pow errs by |y ln x| units.
 */
import { helper } from "../stencil.js";
import { OPERATIONS } from "./graph.js";

const { powerOfTwo, exponent } = OPERATIONS;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const series = (terms: number, coefficient: (k: number) => number): number[] =>
  Array.from({ length: terms }, (_, k) => coefficient(k));
const horner = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((total, coefficient) => total * x + coefficient);

/** ln 2 as a sum, whose first part times a whole number is exact. */
const lnTwo = [0.6931471803691238, 1.9082149292705877e-10];
/** π/2, likewise. */
const quarterTurn = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/** e^r − 1 for |r| ≤ (ln 2)/2. */
const expm1Near = helper(
  { horner, terms: series(13, (k) => 1 / factorial(k + 1)) },
  ({ horner, terms }) =>
    (r: number) =>
      r * horner(terms, r),
);

const exp = helper({ expm1Near, powerOfTwo, lnTwo }, ({ expm1Near, powerOfTwo, lnTwo }) => (x: number) => {
  const bounded = x < -750 ? -750 : x > 710 ? 710 : x;
  const n = Math.floor(bounded * Math.LOG2E + 0.5);
  const half = Math.floor(n / 2);
  return (1 + expm1Near(bounded - n * lnTwo[0] - n * lnTwo[1])) * powerOfTwo(half) * powerOfTwo(n - half);
});

const expm1 = helper(
  { expm1Near },
  ({ expm1Near }) =>
    (x: number) =>
      Math.abs(x) < 0.34 ? expm1Near(x) : Math.exp(x) - 1,
);

const log = helper(
  { horner, powerOfTwo, exponent, lnTwo, terms: series(11, (k) => 2 / (2 * k + 1)) },
  ({ horner, powerOfTwo, exponent, lnTwo, terms }) =>
    (x: number) => {
      const shift = x < 1e-200 ? 200 : x > 1e200 ? -200 : 0;
      const normal = x * powerOfTwo(shift);
      const n = exponent(normal * Math.SQRT2);
      const mantissa = normal * powerOfTwo(-n);
      const s = (mantissa - 1) / (mantissa + 1);
      const value = (n - shift) * lnTwo[0] + (s * horner(terms, s * s) + (n - shift) * lnTwo[1]);
      return x > 0 ? (x < Infinity ? value : x) : x === 0 ? -Infinity : NaN;
    },
);

/** sin(x + quarters · π/2). */
const turnedSine = helper(
  {
    horner,
    quarterTurn,
    odd: series(9, (k) => (-1) ** k / factorial(2 * k + 1)),
    even: series(9, (k) => (-1) ** k / factorial(2 * k)),
  },
  ({ horner, quarterTurn, odd, even }) =>
    (x: number, quarters: number) => {
      const n = Math.floor(x * (2 / Math.PI) + 0.5);
      const r = quarterTurn.reduce((rest, part) => rest - n * part, x);
      const quadrant = n + quarters - 4 * Math.floor((n + quarters) / 4);
      const size = quadrant === 0 || quadrant === 2 ? r * horner(odd, r * r) : horner(even, r * r);
      return quadrant < 2 ? size : -size;
    },
);

const atan = helper(
  { horner, terms: series(15, (k) => (-1) ** k / (2 * k + 1)) },
  ({ horner, terms }) =>
    (x: number) => {
      const size = Math.abs(x);
      const t = size > 1 ? 1 / size : size;
      const far = t > 2 - Math.sqrt(3);
      const r = far ? (t * Math.sqrt(3) - 1) / (t + Math.sqrt(3)) : t;
      const near = r * horner(terms, r * r) + (far ? Math.PI / 6 : 0);
      const angle = size > 1 ? Math.PI / 2 - near : near;
      return x < 0 ? -angle : angle;
    },
);

function atan2(y: number, x: number): number {
  const angle = y === 0 && x === 0 ? 0 : Math.atan(Math.abs(y / x));
  const upper = x < 0 ? Math.PI - angle : angle;
  return y < 0 ? -upper : upper;
}

function pow(x: number, y: number): number {
  const size = y === 0 ? 1 : Math.exp(y * Math.log(Math.abs(x)));
  if (x < 0 && Math.floor(y) !== y) return NaN;
  return x < 0 && Math.floor(y / 2) !== y / 2 ? -size : size;
}

function log1p(x: number): number {
  const sum = 1 + x;
  return sum === 1 || sum === Infinity ? x : Math.log(sum) * (x / (sum - 1));
}

function cosh(x: number): number {
  const root = Math.exp(Math.abs(x) / 2); // e^x itself overflows a little before cosh x does
  return 0.5 * root * root + 0.5 / (root * root);
}

function tanh(x: number): number {
  const e = Math.expm1(-2 * Math.abs(x));
  return (x < 0 ? e : -e) / (2 + e);
}

/** The functions of `Math` and `Number` that are not operations themselves, in terms of those that are. */
export const ELEMENTARY = new Map<unknown, unknown>([
  [Math.exp, exp],
  [Math.expm1, expm1],
  [Math.log, log],
  [Math.log1p, log1p],
  [Math.log2, (x: number) => Math.log(x) * Math.LOG2E],
  [Math.log10, (x: number) => Math.log(x) * Math.LOG10E],
  [
    Math.sin,
    helper(
      { turnedSine },
      ({ turnedSine }) =>
        (x: number) =>
          turnedSine(x, 0),
    ),
  ],
  [
    Math.cos,
    helper(
      { turnedSine },
      ({ turnedSine }) =>
        (x: number) =>
          turnedSine(x, 1),
    ),
  ],
  [Math.tan, (x: number) => Math.sin(x) / Math.cos(x)],
  [Math.atan, atan],
  [Math.atan2, atan2],
  [Math.asin, (x: number) => Math.atan(x / Math.sqrt((1 - x) * (1 + x)))],
  [Math.acos, (x: number) => 2 * Math.atan(Math.sqrt((1 - x) / (1 + x)))],
  [Math.sinh, (x: number) => (Math.expm1(x / 2) - Math.expm1(-x / 2)) * Math.cosh(x / 2)],
  [Math.cosh, cosh],
  [Math.tanh, tanh],
  [Math.pow, pow],
  [Math.cbrt, (x: number) => Math.sign(x) * Math.exp(Math.log(Math.abs(x)) / 3)],
  [Math.hypot, (...parts: number[]) => Math.sqrt(parts.reduce((total, part) => total + part * part, 0))],
  [Math.sign, (x: number) => (x > 0 ? 1 : x < 0 ? -1 : x)],
  [Math.ceil, (x: number) => -Math.floor(-x)],
  [Math.trunc, (x: number) => (x < 0 ? -Math.floor(-x) : Math.floor(x))],
  [Math.round, (x: number) => Math.floor(x) + (x - Math.floor(x) < 0.5 ? 0 : 1)],
  [Number.isFinite, (x: number) => Math.abs(x) < Infinity],
  [Number.isNaN, (x: number) => x !== x],
]);
