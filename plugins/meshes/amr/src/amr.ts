import { geometryOf, Grid, GRID, LEVEL, type GridField } from "@isofront/grid";
import {
  COMMUNICATOR,
  component,
  InputError,
  MESH,
  NESTING,
  type AnyDeclaration,
  type Diagnostics,
  type Field,
  type InterfaceRepresentation,
  type Nesting,
  type Participant,
  type Region,
  type Solver,
  type State,
  type Step,
  type StepLimit,
  type Token,
} from "@isofront/kernel";
import { ENGINE } from "@isofront/stencil";
import { Hierarchy } from "./hierarchy.js";
import { NestedMesh, type NestedField } from "./nested-mesh.js";
import { options, type Options } from "./options.js";
import { PatchLevel, type Shared } from "./patch-level.js";

/** For one field of the finest level. No solver gets by with fewer than four. */
const MOST_BYTES = 2 ** 30;

const refusal = (type: string): string => `${type} cannot run on a mesh of type amr yet. Use a grid`;

/** The refined mesh as a part of a simulation: it steps the solvers of its levels, and shows them as one. */
class Amr extends NestedMesh implements Nesting, Participant {
  readonly nesting = this;
  readonly levels: Nesting["levels"];
  fields: Participant["fields"];
  state?: State;
  private solvers: readonly Solver[] = [];

  constructor(
    levels: readonly PatchLevel[],
    private readonly given: Options,
    private readonly shared: Shared,
  ) {
    super(levels);
    this.levels = levels.map(
      (level) =>
        new Map<Token<unknown>, unknown>([
          [MESH, level.grid],
          [GRID, level.grid],
          [LEVEL, level],
        ]),
    );
  }

  admit({ type, needs = {} }: AnyDeclaration): void {
    const tokens = Object.values(needs).map((need) => ("token" in need ? need.token : need));
    if (tokens.includes(GRID) && !tokens.includes(LEVEL)) throw new InputError(refusal(type));
  }

  join(solvers: readonly Solver[]): InterfaceRepresentation | undefined {
    const [coarsest] = (this.solvers = solvers);
    const carried = this.patchLevels[0].cargo.flatMap(({ fields }): readonly Field[] => fields);
    for (const { type, path, instance } of coarsest.members)
      if (instance.state?.fields?.some((field) => !carried.includes(field)))
        throw new InputError(refusal(type), path);
    const hierarchy = (this.hierarchy = new Hierarchy(this.patchLevels, solvers, this.given, this.shared));
    this.state = hierarchy.state;
    this.fields = Object.fromEntries(
      [...coarsest.fields.keys()].map((name) => [name, this.shown((solver) => solver.fields.get(name)!())]),
    );
    return (
      coarsest.interface && {
        regions: coarsest.interface.regions.map((_, n) => this.region(n)),
        moveBy: () => ({
          stepLimits: (time) => hierarchy.limits((solver) => solver.frontLimits(time)),
          // Each level's interface has moved within its own step.
          advance() {},
        }),
      }
    );
  }

  start(time: number): void {
    this.hierarchy.start(time);
  }

  stepLimits(time: number): StepLimit[] {
    return this.hierarchy.limits((solver) => solver.stepLimits(time));
  }

  beforeMove(step: Step): void {
    this.hierarchy.advance(step);
  }

  diagnostics(): Diagnostics {
    return { ...this.solvers.at(-1)!.diagnostics(), cells: this.cellCount };
  }

  /** A field of each level as one, which stays the same object for as long as they do. */
  private shown(pick: (solver: Solver) => Field): () => Field {
    let known: NestedField | undefined;
    return () => {
      const levels = this.solvers.map(pick) as GridField[];
      if (!known?.levels.every((each, n) => each === levels[n])) known = this.joined(levels);
      return known;
    };
  }

  private region(n: number): Region {
    const on = (solver: Solver): Region => solver.interface!.regions[n];
    const finest = on(this.solvers.at(-1)!);
    return {
      name: finest.name,
      distance: this.shown((solver) => on(solver).distance()),
      fraction: this.shown((solver) => on(solver).fraction()),
      curvature: this.shown((solver) => on(solver).curvature()),
      surface: () => finest.surface(),
      measures: () => finest.measures(),
    };
  }
}

/** The `amr` mesh. */
export const amr = component({
  kind: MESH,
  type: "amr",
  description:
    "A grid with nested patches of finer cells, which follow the fronts and whatever else is tagged.",
  options,
  needs: { engine: ENGINE, communicator: COMMUNICATOR },
  provides: { nesting: NESTING },
  create(given, { engine, communicator }) {
    const shared = { gathered: new Map<object, unknown[]>(), clearance: 0 };
    const base = geometryOf(given);
    const cellsOn = (n: number): number[] => base.cells.map((count) => count * given.ratio ** n);
    const finest = cellsOn(given.levels - 1);
    if (finest.reduce((bytes, count) => bytes * count, 8) > MOST_BYTES) {
      const what = `each level takes the addresses of a whole grid, and those of ${finest.join(" × ")} cells do not fit in 4 GiB`;
      throw new InputError(`${what}. Use fewer levels or cells`, ["levels"]);
    }
    const levels = Array.from({ length: given.levels }, (_, n) => {
      const grid = new Grid({ ...base, cells: cellsOn(n) }, engine, communicator);
      return new PatchLevel(grid, n === given.levels - 1, shared);
    });
    return new Amr(levels, given, shared);
  },
});
