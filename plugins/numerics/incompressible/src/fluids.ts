import type { Grid, GridField } from "@isofront/grid";
import {
  didYouMean,
  InputError,
  isField,
  type Field,
  type InterfaceRepresentation,
  type Region,
} from "@isofront/kernel";
import {
  scalar,
  type Bound,
  type BoxList,
  type Call,
  type Results,
  type Seen,
  type Signatures,
  type Stencil,
} from "@isofront/stencil";
import type { FlowOptions } from "./options.js";

const LARGE_RATIO = 20;

/** The material of one fluid. */
export type Material = FlowOptions["outside"];

/** A fluid, and the region that it fills. */
export interface Fluid extends Material {
  readonly region: Pick<Region, "distance" | "fraction" | "curvature" | "distanceBefore">;
  /** Its own part of the tension: that between two fluids is the sum of their parts. */
  readonly tension: number;
}

/** In a signature: one property of each fluid that has a region, and of what lies outside them all. */
export const property = { within: [scalar], outside: scalar } as const;

/** The mean of a property, given the share of each region. Where regions overlap, their shares are scaled to fit. */
export function blend({ within, outside }: Seen<typeof property>, shares: readonly number[]): number {
  if (shares.length === 0) return outside;
  if (shares.length === 1) return shares[0] * within[0] + (1 - shares[0]) * outside;
  const covered = shares.reduce((sum, share) => sum + share);
  const rest = Math.max(0, 1 - covered);
  return shares.reduce((sum, share, n) => sum + share * within[n], rest * outside) / (covered + rest);
}

/** Splits the tension between each pair into one part per fluid (Smith, Solis and Chopp, 2002). */
function tensionParts(names: readonly string[], given: FlowOptions["surfaceTension"]): number[] {
  if (typeof given === "number") return names.map(() => given / 2);
  const path = ["surfaceTension"];
  if (names.length !== 3) throw new InputError("expected one number, unless there are three fluids", path);
  const keys = names.map((_, n) => [1, 2].map((k) => `${names[(n + k) % 3]}-${names[(n + 3 - k) % 3]}`));
  const opposite = keys.map(([one, other]) => given[one] ?? given[other]);
  if (Object.keys(given).length !== 3 || opposite.includes(undefined!))
    throw new InputError(`expected exactly the pairs ${keys.map(([key]) => key).join(", ")}`, path);
  const parts = opposite.map((tension) => (opposite[0] + opposite[1] + opposite[2]) / 2 - tension);
  if (Math.min(...parts) < -1e-12 * Math.max(...parts))
    throw new InputError(
      "one tension exceeds the sum of the others, so a film would spread without end",
      path,
    );
  return parts.map((part) => Math.max(part, 0));
}

/** The fields in the lists and groups of a stencil's arguments. */
function fieldsAmong(args: unknown): Field[] {
  if (isField(args)) return [args];
  if (typeof args !== "object" || args === null || "layout" in args) return [];
  return Object.values(args).flatMap(fieldsAmong);
}

/** The fluids of a flow: one for each region, and `outside` wherever no region lies. */
export class Fluids {
  /** For each field of a region that was handed out, what brings it up to date. */
  private readonly refreshes = new Map<unknown, () => Field>();

  constructor(
    private readonly grid: Grid,
    readonly within: readonly Fluid[],
    readonly outside: Material,
  ) {}

  /** Pairs the options of a flow with the regions of its interface, and refuses what does not fit. */
  static of(
    grid: Grid,
    options: Omit<FlowOptions, "boundaries"> | FlowOptions,
    representation: InterfaceRepresentation | undefined,
  ): Fluids {
    const { inside, outside, fluids, surfaceTension } = options;
    const [first, ...further] = representation?.regions ?? [];
    const names = further.map(({ name }) => name);
    const absent = "there is no interface to hold this fluid. Add one, or give outside alone";
    if (inside && !first) throw new InputError(absent, ["inside"]);
    for (const name of Object.keys(fluids).filter((each) => !names.includes(each)))
      throw new InputError(`the interface has no region "${name}".${didYouMean(name, names)}`, [
        "fluids",
        name,
      ]);
    const material = (given: Material | undefined, path: string[]): Material => {
      if (given) return given;
      throw new InputError(
        "missing; expected { density, viscosity }, since the interface has that region",
        path,
      );
    };
    if (!first) return new Fluids(grid, [], outside);
    const parts = tensionParts(["inside", ...names, "outside"], surfaceTension);
    const rest = representation?.outside;
    const within = [
      { ...material(inside, ["inside"]), region: first, tension: rest ? parts[0] : 2 * parts[0] },
      ...further.map((region, n) => ({
        ...material(fluids[region.name], ["fluids", region.name]),
        region,
        tension: parts[n + 1],
      })),
      ...(rest ? [{ ...outside, region: rest, tension: parts.at(-1)! }] : []),
    ];
    return new Fluids(grid, within, outside);
  }

  /** The material of every fluid. */
  get materials(): Material[] {
    return [...this.within, this.outside];
  }

  /** Whether one fluid is so much lighter than another that its inertia hardly counts at the front. */
  get differWidely(): boolean {
    const densities = this.materials.map(({ density }) => density);
    return Math.max(...densities) > LARGE_RATIO * Math.min(...densities);
  }

  /** One property of them all, to bind to `property`. */
  property(name: keyof Material): Bound<typeof property> {
    return { within: this.within.map((fluid) => fluid[name]), outside: this.outside[name] };
  }

  /** The signed distance to each region, up to date. */
  distances(): GridField[] {
    return this.within.map(({ region }) => this.take(region, "distance"));
  }

  /** Brings the distances up to date now. That may use a workspace, so it cannot wait until one holds something. */
  refreshDistances(): void {
    for (const { region } of this.within) region.distance();
  }

  /** The share of each cell that each region fills, up to date. */
  fractions(): GridField[] {
    return this.within.map(({ region }) => this.take(region, "fraction"));
  }

  /** The curvature of each region, up to date. It is 0 for one without tension. */
  curvatures(): (GridField | number)[] {
    return this.within.map(({ region, tension }) => (tension > 0 ? this.take(region, "curvature") : 0));
  }

  /** Like the grid's `bind`. The call first brings up to date the distances, fractions and curvatures among its arguments. */
  bind<S extends Signatures>(stencil: Stencil<S>, args: Bound<S>, boxes?: BoxList): Call<Results<S>> {
    const call = this.grid.bind(stencil, args, boxes);
    const refreshes = fieldsAmong(args).flatMap((field) => this.refreshes.get(field) ?? []);
    return {
      run() {
        for (const refresh of refreshes) refresh();
        return call.run();
      },
    };
  }

  private take(region: Fluid["region"], name: "distance" | "fraction" | "curvature"): GridField {
    const field = this.grid.own(region[name]());
    if (!this.refreshes.has(field)) this.refreshes.set(field, () => region[name]());
    return field;
  }
}
