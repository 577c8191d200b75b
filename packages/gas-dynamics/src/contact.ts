/** Ways to find the state at the contact of a Riemann problem between two materials. Stencils may call them. */
import { helper } from "@isofront/stencil";
import { bulkModulus, type GasState } from "./states.js";
import {
  exactCurve,
  exactDensity,
  fanCurve,
  isentropicDensity,
  shockCurve,
  shockDensity,
  withCovolume,
  withoutCovolume,
  type WaveCurve,
  type WaveDensity,
} from "./waves.js";

/** The state between the two waves. */
export interface Contact {
  /** Whether the solver has an answer. If not, the other entries mean nothing. */
  readonly found: boolean;
  readonly pressure: number;
  readonly velocity: number;
  readonly leftDensity: number;
  readonly rightDensity: number;
}

/** Finds the contact between a left and a right state. */
export type ContactSolver = (left: GasState, right: GasState) => Contact;

/** The pressure at which one of the two materials has expanded to nothing. */
function leastPressure(left: GasState, right: GasState): number {
  return -Math.min(left.stiffness, right.stiffness);
}

/** Whether two states part faster than fans can follow. */
export const leavesVacuum = helper(
  { leastPressure, bulkModulus, withoutCovolume },
  ({ leastPressure, bulkModulus, withoutCovolume }) =>
    (left: GasState, right: GasState): boolean => {
      const least = leastPressure(left, right);
      const escape = (side: GasState): number => {
        const { gamma, stiffness, density, pressure } = side;
        const rest = (least + stiffness) / (pressure + stiffness);
        const kept = rest > 0 ? rest ** ((gamma - 1) / (2 * gamma)) : 0;
        return (2 * Math.sqrt(bulkModulus(side) / density) * (1 - kept)) / (gamma - 1);
      };
      return right.velocity - left.velocity >= escape(withoutCovolume(left)) + escape(withoutCovolume(right));
    },
);

/** Sound waves on both sides: Δp = ∓ρc Δu. */
const acoustic = helper({ bulkModulus }, ({ bulkModulus }) => (left: GasState, right: GasState) => {
  const [l, r] = [left, right].map((side) => Math.sqrt(side.density * bulkModulus(side)));
  const [rise, closing] = [right.pressure - left.pressure, left.velocity - right.velocity];
  return {
    pressure: left.pressure + (l * (rise + r * closing)) / (l + r),
    velocity: left.velocity - (rise + r * closing) / (l + r),
  };
});

/**
 * Where the wave curves of two states meet, given that they do. Their sum is concave in p and convex in
 * w = (p − least)^((γ − 1)/2γ). So Newton's method in p never overshoots from below, nor does that in w from above,
 * which takes over where a step in p would pass the least pressure.
 */
function meeting(curve: WaveCurve, density: WaveDensity): ContactSolver {
  const uses = { curve, density, acoustic, leastPressure, turns: 16, tolerance: 1e-9 };
  return helper(uses, ({ curve, density, acoustic, leastPressure, turns, tolerance }) => (left, right) => {
    const least = leastPressure(left, right);
    const softest = Math.min(left.gamma, right.gamma);
    const power = (softest - 1) / (2 * softest);
    const guess = acoustic(left, right).pressure;
    let pressure = guess > least ? guess : Math.max(left.pressure, right.pressure);
    let velocity = 0;
    for (let turn = 0; turn < turns; turn++) {
      const [l, r] = [curve(left, pressure), curve(right, pressure)];
      const fall = (l.change + r.change + (right.velocity - left.velocity)) / (l.slope + r.slope);
      const room = pressure - least;
      const [byLeft, byRight] = [left.velocity - l.change, right.velocity + r.change];
      velocity = (r.slope * byLeft + l.slope * byRight) / (l.slope + r.slope);
      pressure = fall < room ? pressure - fall : least + room * (1 - (power * fall) / room) ** (1 / power);
      if (Math.abs(fall) <= tolerance * room) break;
    }
    const [leftDensity, rightDensity] = [density(left, pressure), density(right, pressure)];
    return { found: pressure > least, pressure, velocity, leftDensity, rightDensity };
  });
}

function unlessVacuum(solve: ContactSolver): ContactSolver {
  return helper({ solve, leavesVacuum }, ({ solve, leavesVacuum }) => (left, right) => {
    if (!leavesVacuum(left, right)) return solve(left, right);
    return { found: false, pressure: 0, velocity: 0, leftDensity: 0, rightDensity: 0 };
  });
}

/** Makes a solver for stiffened gases serve those with a covolume too. */
export function forNobleAbel(solve: ContactSolver): ContactSolver {
  const uses = { solve, withCovolume, withoutCovolume };
  return helper(uses, ({ solve, withCovolume, withoutCovolume }) => (left, right) => {
    const contact = solve(withoutCovolume(left), withoutCovolume(right));
    return {
      ...contact,
      leftDensity: withCovolume(left, contact.leftDensity),
      rightDensity: withCovolume(right, contact.rightDensity),
    };
  });
}

/** A shock or a fan on each side, as the pressures demand. */
export const exactContact = unlessVacuum(meeting(exactCurve, exactDensity));

/**
 * Shocks on both sides, even where the gas expands: equation (4.6) of Xu and Liu (2010). Its error is of third order
 * in the strength of a fan. Expansion shocks reach a vacuum too early; in that range two fans are solved for instead.
 */
export const twoShockContact: ContactSolver = helper(
  {
    shocks: meeting(shockCurve, shockDensity),
    fans: unlessVacuum(meeting(fanCurve, isentropicDensity)),
    shockCurve,
    leastPressure,
  },
  ({ shocks, fans, shockCurve, leastPressure }) =>
    (left, right) => {
      const least = leastPressure(left, right);
      const escape = -shockCurve(left, least).change - shockCurve(right, least).change;
      return right.velocity - left.velocity < escape ? shocks(left, right) : fans(left, right);
    },
);

/** Equation (5.10) of Xu and Liu (2010). Weakness: of second order only, and it fails in a moderate expansion. */
export const linearContact: ContactSolver = helper(
  { acoustic, leastPressure, isentropicDensity },
  ({ acoustic, leastPressure, isentropicDensity }) =>
    (left, right) => {
      const { pressure, velocity } = acoustic(left, right);
      const [leftDensity, rightDensity] = [left, right].map((side) => isentropicDensity(side, pressure));
      return { found: pressure > leastPressure(left, right), pressure, velocity, leftDensity, rightDensity };
    },
);

/**
 * The closed form for wave curves that are cut off after their quadratic terms, Δu = Δp/ρc · (1 − (γ + 1)Δp/4ρc²):
 * equations (3.10) and (3.11) of Xu and Liu (2010). Weakness: the parabolas meet only if the waves are weak.
 */
export const naturalContact: ContactSolver = helper(
  { bulkModulus, leastPressure, exactDensity },
  ({ bulkModulus, leastPressure, exactDensity }) =>
    (left, right) => {
      const [l, r] = [left, right].map((side) => {
        const slope = 1 / Math.sqrt(side.density * bulkModulus(side));
        return { slope, bend: (slope * (side.gamma + 1)) / (4 * bulkModulus(side)) };
      });
      const jump = right.pressure - left.pressure;
      const linear = l.slope + r.slope + 2 * r.bend * jump;
      const constant = right.velocity - left.velocity - jump * (r.slope + r.bend * jump);
      const discriminant = linear ** 2 + 4 * (l.bend + r.bend) * constant;
      const rise = (linear - Math.sqrt(discriminant)) / (2 * (l.bend + r.bend));
      const pressure = left.pressure + rise;
      return {
        found: discriminant >= 0 && pressure > leastPressure(left, right),
        pressure,
        velocity: left.velocity - rise * (l.slope - l.bend * rise),
        leftDensity: exactDensity(left, pressure),
        rightDensity: exactDensity(right, pressure),
      };
    },
);
