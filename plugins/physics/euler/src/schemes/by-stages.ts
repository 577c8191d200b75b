import type { GasScheme } from "@isofront/gas-dynamics";
import { methods } from "@isofront/integrators";
import { helper } from "@isofront/stencil";

/**
 * A scheme that sweeps, turned into one whose fluxes of the moment advance all axes at once. Between two sweeps, a liquid
 * that merely changes shape has its pressure off by ρc²·dt·∂u/∂x, which a cut-off would take for cavitation.
 */
export function byStages(scheme: GasScheme): GasScheme {
  if (scheme.integrator) return scheme;
  return {
    ...scheme,
    // Central differences, which reach one cell, need the third stage to be stable.
    integrator: scheme.reach > 1 ? methods.sspRk2 : methods.sspRk3,
    flux: helper(
      { flux: scheme.flux },
      ({ flux }) =>
        (cells, line) =>
          flux(cells, { ...line, dt: 0 }),
    ),
  };
}
