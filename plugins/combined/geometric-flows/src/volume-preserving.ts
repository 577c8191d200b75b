import { prepareMarchedExtension } from "@isofront/distance";
import { checkFormula, formula } from "@isofront/expression";
import { GRID, type Grid, type GridField } from "@isofront/grid";
import {
  component,
  InputError,
  INTERFACE,
  PHYSICS,
  type InterfaceRepresentation,
  type Region,
} from "@isofront/kernel";
import { input, output, scalar, stencil, sum, Variable } from "@isofront/stencil";
import { z } from "zod";

/** How far from the front a speed is extended, in cells: beyond the reach of any scheme within a step. */
const EXTENDED_CELLS = 8;

/** δ(φ)|∇φ| is a hat as wide as φ changes over a cell, which sums to the area of a plane exactly (after Engquist, Tornberg and Tsai, 2005). */
const sumOverFront = stencil(
  "volumePreserving.sum",
  { h: [scalar], weight: scalar, phi: input, value: scalar, total: sum, area: sum },
  ({ axes, h, weight, phi, value, total, area }) => {
    const changes = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2);
    const width = changes.reduce((sum, change) => sum + Math.abs(change), 0);
    if (!(Math.abs(phi.here) < width)) return;
    const share =
      (weight * (width - Math.abs(phi.here)) * Math.hypot(...changes.map((change, a) => change / h[a]))) /
      width ** 2;
    total.add(share * value);
    area.add(share);
  },
);

const addUp = stencil(
  "volumePreserving.add",
  { own: scalar, constant: scalar, result: output },
  ({ own, constant, result }) => result.set(own + constant),
);

/** Prepares the mean of a field over a region's front. It is 0 if there is no front. */
function prepareMean(grid: Grid, region: Region, value: GridField): () => number {
  const call = grid.bind(sumOverFront, {
    h: grid.spacing,
    weight: grid.weights.cell,
    phi: grid.own(region.distance()),
    value,
  });
  return () => {
    region.distance();
    const { total, area } = call.run();
    return area > 0 ? total / area : 0;
  };
}

function onlyRegion({ regions }: InterfaceRepresentation): Region {
  if (regions.length > 1)
    throw new InputError("it keeps the volume of one region. Leave out interface.regions", ["type"]);
  return regions[0];
}

const needs = { grid: GRID, representation: INTERFACE };

/** The `volume-preserving-flow` physics: V = −b (κ − κ̄), with κ̄ the mean over the front (Osher, 1995). */
export const volumePreservingFlow = component({
  kind: PHYSICS,
  type: "volume-preserving-flow",
  description:
    "Moves the front by its curvature less the mean of that. Shapes round off, and large pieces eat small ones.",
  options: z.strictObject({
    curvature: z.number().positive().default(1).describe("The coefficient b in the speed b (mean κ − κ)."),
  }),
  needs,
  create({ curvature }, { grid, representation }) {
    const region = onlyRegion(representation);
    const [speed, constant] = [grid.field("meanSpeed"), new Variable()];
    const mean = prepareMean(grid, region, grid.own(region.curvature()));
    const spread = grid.bind(addUp, { own: 0, constant, result: speed });
    const meanCurvature = (): number => (region.curvature(), mean());
    const update = (): void => {
      constant.value = curvature * meanCurvature();
      spread.run();
      grid.fillGhosts(speed);
    };
    return {
      motion: { normalSpeed: speed, curvature, walls: grid.boundaries, update },
      diagnostics: () => ({ meanCurvature: meanCurvature() }),
    };
  },
});

/**
 * The `volume-preserving-acceleration` physics: dV/dt = −σκ + λ along the normals, where the multiplier λ keeps the mean
 * of V at 0. That is σκ̄, less the mean of V²κ. The steps are Verlet's: half a kick, the move, and half a kick.
 * Weakness: like any wave of its kind it can steepen into a kink, and nothing but the grid damps that.
 */
export const volumePreservingAcceleration = component({
  kind: PHYSICS,
  type: "volume-preserving-acceleration",
  description:
    "Accelerates the front by its curvature less the mean of that, so that it rings like a soap bubble.",
  options: z.strictObject({
    tension: z
      .number()
      .positive()
      .default(1)
      .describe("σ: the tension over the mass per area, and so the square of the speed of waves."),
    normalSpeed: formula
      .prefault(0)
      .describe("The outward speed at the start. Its mean over the front is left out."),
  }),
  needs,
  create({ tension, normalSpeed }, { grid, representation }) {
    checkFormula(grid, normalSpeed, ["normalSpeed"]);
    const region = onlyRegion(representation);
    const [speed, constant] = [grid.field("normalSpeed"), new Variable()];
    const assign = grid.assignment(speed, normalSpeed);
    const accelerate = grid.combination(speed, [speed, region.curvature()]);
    const extend = prepareMarchedExtension([speed], grid.own(region.distance()), {
      limit: EXTENDED_CELLS * Math.max(...grid.spacing),
      beyond: "zero",
    });
    const mean = prepareMean(grid, region, speed);
    const shift = grid.bind(addUp, { own: speed, constant, result: speed });
    const kick = (dt: number): void => {
      region.curvature();
      accelerate([1, -tension * dt]);
      extend();
      grid.fillGhosts(speed);
      constant.value = -mean();
      shift.run();
      grid.fillGhosts(speed);
    };
    const stable = 1 / Math.sqrt(tension * grid.spacing.reduce((total, h) => total + 1 / h ** 2, 0));
    return {
      motion: { normalSpeed: speed, walls: grid.boundaries },
      fields: { normalSpeed: () => speed },
      state: { fields: [speed] },
      start(time) {
        assign(time);
        kick(0);
      },
      stepLimits: () => [{ name: "waves on the front", step: stable / 2, stable }],
      beforeMove: ({ dt }) => kick(dt / 2),
      afterMove: ({ dt }) => kick(dt / 2),
    };
  },
});
