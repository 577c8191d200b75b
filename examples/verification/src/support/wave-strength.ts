import { solveRiemann, type GasState } from "@isofront/gas-dynamics";
import { gas } from "./tubes.js";

/**
 * Helium and air at rest, with the pressure of the helium such that the wave in the air has the strength
 * p/100 − 1 = `strength`: the problem of Tables 2 and 3 of Xu and Liu (2010), who take γ = 1.6667.
 */
export function problemOfStrength(strength: number): { left: GasState; right: GasState } {
  const right = gas(1, 0, 100, 1.4);
  let [low, high] = [1, 400];
  for (let turn = 0; turn < 64; turn++) {
    const middle = (low + high) / 2;
    if (solveRiemann(gas(1, 0, middle, 1.6667), right).pressure < 100 * (1 + strength)) low = middle;
    else high = middle;
  }
  return { left: gas(1, 0, low, 1.6667), right };
}
