import { checkFormula } from "@isofront/expression";
import type { Grid, GridField } from "@isofront/grid";
import { property } from "@isofront/incompressible";
import {
  didYouMean,
  InputError,
  type InterfaceRepresentation,
  type Path,
  type Region,
} from "@isofront/kernel";
import type { Bound, Source } from "@isofront/stencil";
import type { Medium, Options } from "./options.js";

/** The media that a scalar lives in: one for each region that has its own, and `outside` for the rest. */
export class Media {
  readonly all: readonly Medium[];
  private readonly regions: readonly Region[];

  constructor(
    private readonly grid: Grid,
    { inside, outside, fluids }: Options,
    representation: InterfaceRepresentation | undefined,
  ) {
    const present = representation?.regions ?? [];
    const given: [string, Medium, Path][] = Object.entries(fluids).map(([name, medium]) => [
      name,
      medium,
      ["fluids", name],
    ]);
    if (inside) given.unshift(["inside", inside, ["inside"]]);
    this.regions = given.map(([name, , path]) => {
      const region = present.find((each) => each.name === name);
      if (region) return region;
      const names = present.map((each) => each.name);
      throw new InputError(
        `the case has no interface with a region "${name}".${didYouMean(name, names)}`,
        path,
      );
    });
    given.push(["outside", outside, ["outside"]]);
    for (const [, medium, path] of given)
      for (const key of ["initial", "source"] as const) checkFormula(grid, medium[key], [...path, key]);
    this.all = given.map(([, medium]) => medium);
  }

  /** Something of each medium, to bind to `property`. */
  property(of: (medium: Medium) => Source): Bound<typeof property> {
    const values = this.all.map(of);
    return { within: values.slice(0, -1), outside: values.at(-1)! };
  }

  /** A formula of each medium, to bind to `property`; and the function that brings it to a time. */
  formula(
    key: "initial" | "source",
    make: (name: string) => GridField,
  ): { bound: Bound<typeof property>; update(time: number): void } {
    const updates: ((time: number) => void)[] = [];
    const bound = this.property(({ [key]: quantity = 0 }) => {
      if (typeof quantity === "number") return quantity;
      const field = make(key);
      updates.push(this.grid.assignment(field, quantity));
      return field;
    });
    return { bound, update: (time) => updates.forEach((update) => update(time)) };
  }

  distances(): GridField[] {
    return this.regions.map((region) => this.grid.own(region.distance()));
  }

  fractions(): GridField[] {
    return this.regions.map((region) => this.grid.own(region.fraction()));
  }
}
