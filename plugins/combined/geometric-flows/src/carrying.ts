import type { GridField } from "@isofront/grid";
import { InputError } from "@isofront/kernel";
import { bindRate } from "@isofront/level-set";
import type { Scheme } from "@isofront/schemes";
import type { Call, Source } from "@isofront/stencil";

/** The calls that set `rate` to −v·∇(field), for a velocity at cells and a field of any slope. */
export function bindCarrying(
  scheme: Scheme,
  velocity: readonly Source[],
  field: GridField,
  rate: GridField,
): Call[] {
  if (scheme.form === "flux" || scheme.singleStep)
    throw new InputError("expected a scheme that differences slopes at cells, such as eno, weno or upwind", [
      "scheme",
    ]);
  const terms = { velocity, normalSpeed: undefined, curvature: undefined };
  return bindRate({ ...scheme, reconstructSlopes: undefined }, terms, {
    phi: field,
    rate,
    dt: 0,
    boxes: undefined,
  });
}
