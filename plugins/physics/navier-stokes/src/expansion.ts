import type { GridField } from "@isofront/grid";
import { blend, property, type DivergenceSource } from "@isofront/incompressible";
import { InputError } from "@isofront/kernel";
import { input, output, scalar, stencil } from "@isofront/stencil";
import type { Flow } from "./flow.js";
import type { Options } from "./options.js";

const blendVolumes = stencil(
  "navierStokes.specificVolume",
  { blend, volumes: property, shares: [scalar], mobility: [output] },
  ({ blend, axes, volumes, shares, mobility }) => {
    for (const a of axes) mobility[a].set(blend(volumes, [shares[a]]));
  },
);

const invertVolumes = stencil(
  "navierStokes.mixedDensity",
  { mobility: [input], density: output },
  ({ mobility, density }) =>
    density.set(
      (2 * mobility.length) / mobility.reduce((sum, part, a) => sum + part.here + part.at(a, 1), 0),
    ),
);

/** The one share of mass among some sources, if there is one. Refuses sources that the flow cannot serve. */
export function checkSources(
  sources: readonly DivergenceSource[],
  { boundaries, fluids }: Pick<Flow, "boundaries" | "fluids">,
  { surfaceTension }: Options,
): GridField | undefined {
  if (sources.some(({ divergence }) => divergence) && boundaries.outflows.length === 0)
    throw new InputError("another physics makes the fluid expand; expected at least one outflow", [
      "boundaries",
    ]);
  const shares = sources.flatMap(({ massShare }) => massShare ?? []);
  if (shares.length === 0) return undefined;
  if (shares.length > 1 || fluids.within.length !== 1)
    throw new InputError(
      "a front that turns one fluid into another needs exactly two fluids, and one physics that does so",
    );
  if (surfaceTension !== 0)
    throw new InputError("expected 0, since another physics turns one fluid into the other", [
      "surfaceTension",
    ]);
  return shares[0];
}

/** Prepares to set the mobility from a share of mass, and to show the density. Specific volumes add. */
export function prepareMixture(
  { grid, fluids, mobility }: Flow,
  share: GridField,
): { update(): void; density(): GridField } {
  const volumes = {
    within: fluids.within.map(({ density }) => 1 / density),
    outside: 1 / fluids.outside.density,
  };
  const call = grid.bind(
    blendVolumes,
    { volumes, shares: share.components, mobility: mobility.components },
    grid.allNodes,
  );
  const density = grid.field("density", { ghosts: 1 });
  const invert = grid.bind(invertVolumes, { mobility: mobility.components, density });
  const update = (): void => {
    call.run();
    grid.fillGhosts(mobility);
  };
  return {
    update,
    density() {
      update();
      invert.run();
      grid.fillGhosts(density);
      return density;
    },
  };
}
