import { shape, type Shape } from "@isofront/geometry";
import { refuseOtherTerms, type Grid } from "@isofront/grid";
import {
  InputError,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type Path,
  type Region,
  type SavedValues,
  type State,
} from "@isofront/kernel";
import { output, scalar, stencil, type Call } from "@isofront/stencil";
import { z } from "zod";
import type { MovingDistance } from "./moving-distance.js";

/** How many cells from a front gaps and overlaps are looked for. */
const NEAR_CELLS = 3;

/**
 * φᵢ ← (φᵢ − min of the others)/2 (Merriman, Bence and Osher, 1994), which closes gaps and overlaps. Only the two least
 * functions decide where a front lies. The others are left as they are, and so stay distances.
 */
const shareOut = stencil("levelSet.shareOut", { near: scalar, phis: [output] }, ({ near, phis }) => {
  let [least, second] = [Infinity, Infinity];
  for (const { here } of phis)
    [least, second] = [Math.min(least, here), Math.min(second, Math.max(least, here))];
  if (second > near || least < -near) return;
  for (const phi of phis) if (phi.here <= second) phi.set(phi.here - (least + second) / 2);
});

/** The option `regions` of a representation. */
export const furtherRegions = z
  .record(
    z
      .string()
      .regex(
        /^(?!(inside|outside)$)\p{L}[\p{L}\d_]*$/u,
        "expected a name of letters and digits, other than inside and outside",
      ),
    shape,
  )
  .default({})
  .describe(
    "Further regions by name, such as a third fluid. Where shapes overlap, the inside or the earlier one holds.",
  );

/** A region, and where the case gives its shape. */
export interface NamedShape {
  readonly name: string;
  readonly shape: Shape;
  readonly path: Path;
}

/** What of a shape the earlier ones leave. Without a shape, what they leave of the domain. */
export function remainder(own: NamedShape | undefined, earlier: readonly NamedShape[]): Shape {
  return {
    isDistance: false,
    on(mesh) {
      const [first, others] = [
        own?.shape.on(mesh, own.path),
        earlier.map(({ shape, path }) => shape.on(mesh, path)),
      ];
      return {
        variesInTime: false,
        at: (point, time) =>
          others.reduce(
            (most, other) => Math.max(most, -other.at(point, time)),
            first?.at(point, time) ?? -Infinity,
          ),
      };
    },
  };
}

/** Saves and restores the representations of one region each, under the names of their regions. */
export function savedByRegion(parts: readonly InterfaceRepresentation[]): State {
  const renamed = (values: SavedValues, rename: (key: string) => string): SavedValues =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [rename(key), value]));
  return {
    save: () =>
      Object.assign(
        {},
        ...parts.map(({ state, regions: [{ name }] }) => renamed(state!.save!(), (key) => `${name}.${key}`)),
      ) as SavedValues,
    restore(saved) {
      for (const {
        state,
        regions: [{ name }],
      } of parts)
        state!.restore!(
          renamed(saved, (key) => (key.startsWith(`${name}.`) ? key.slice(name.length + 1) : "")),
        );
    },
  };
}

/**
 * Three or more regions, `outside` among them, each with a level set of its own.
 * Weakness: a junction is found to first order, since each distance has a kink there.
 */
export class SeveralRegions implements InterfaceRepresentation {
  readonly regions: readonly Region[];
  readonly outside: Region;
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  private readonly parts: readonly MovingDistance[];
  private readonly share: Call;

  /** @param shapes - Where they overlap, the earlier one holds. */
  constructor(
    grid: Grid,
    shapes: readonly NamedShape[],
    make: (name: string, shape: Shape, path: Path) => MovingDistance,
  ) {
    const parts = (this.parts = [
      ...shapes.map((own, n) =>
        make(own.name, n === 0 ? own.shape : remainder(own, shapes.slice(0, n)), own.path),
      ),
      make("outside", remainder(undefined, shapes), ["regions"]),
    ]);
    const all = parts.map(({ regions: [region] }) => region);
    [this.regions, this.outside] = [all.slice(0, -1), all.at(-1)!];
    const phis = all.map((region) => region.distance());
    this.share = grid.bind(shareOut, { near: NEAR_CELLS * Math.max(...grid.spacing), phis });
    this.fields = Object.fromEntries(parts.flatMap(({ fields = {} }) => Object.entries(fields)));
    this.state = { fields: phis, ...savedByRegion(parts) };
  }

  start(time: number): void {
    for (const part of this.parts) part.start(time);
  }

  moveBy(motions: readonly Motion[]): Mover {
    const tellsTwoApart = ({ contactAngles = {}, inflows = {} }: Motion): boolean =>
      Object.keys(contactAngles).length > 0 ||
      Object.values(inflows).some((brought) => brought !== undefined);
    if (motions.some(tellsTwoApart)) {
      const message =
        "with further regions every wall is met at a right angle, and an inflow brings what touches it at the start";
      throw new InputError(`${message}. Leave out contactAngle, phase and shape at the boundaries`, [
        "regions",
      ]);
    }
    const advice = "it has no direction between two further regions. Use a velocity";
    refuseOtherTerms(motions, "level-set", ["velocity", "curvature"], advice);
    const movers = this.parts.map((part) => part.moveBy(motions));
    return {
      stepLimits: (time) => movers.flatMap((mover) => mover.stepLimits(time)),
      advance: (step) => {
        for (const mover of movers) mover.advance(step);
        this.share.run();
        for (const part of this.parts) part.changed();
      },
    };
  }
}
