import { ghostValue, type Grid, type GridField, type Side, type Solids } from "@isofront/grid";
import type { FlowBoundaries } from "@isofront/incompressible";
import { Constant, input, output, scalar, stencil, type Call, type Source } from "@isofront/stencil";

const closeFaces = stencil(
  "navierStokes.closeFaces",
  {
    free: { inner: [scalar], aperture: [scalar] },
    openFaces: [scalar],
    faceDistance: [scalar],
    open: [output],
    passable: [output],
    aperture: [output],
  },
  ({ axes, free, openFaces, faceDistance, open, passable, aperture }) => {
    for (const a of axes) {
      open[a].set(faceDistance[a] > 0 ? free.inner[a] : 0);
      passable[a].set(openFaces[a] > 0 ? free.inner[a] : 0);
      aperture[a].set(openFaces[a] * free.aperture[a]);
    }
  },
);

const markCells = stencil(
  "navierStokes.markCells",
  { aperture: [input], openCells: scalar, active: output, solid: output },
  ({ aperture, openCells, active, solid }) => {
    active.set(Math.max(...aperture.flatMap((faces, a) => [faces.here, faces.at(a, 1)])) > 0 ? 1 : 0);
    solid.set(openCells < 0.5 ? 1 : 0);
  },
);

const multiply = stencil(
  "navierStokes.reach",
  { aperture: [scalar], scale: [scalar], reach: [output] },
  ({ axes, aperture, scale, reach }) => {
    for (const a of axes) reach[a].set(aperture[a] * scale[a]);
  },
);

/** Which faces the fluid can cross, and which of them have a velocity of their own. */
export class Passages {
  /** For the faces normal to each axis: 1 between two cells, if the centre lies in the fluid. Else 0. Their velocities are the unknowns. */
  readonly open: readonly Source[];
  /** 1 between two cells, if any of the face lies in the fluid. Else 0. */
  readonly passable: readonly Source[];
  /** The share of a face in which the pressure moves the fluid: between two cells, and on the outflows. */
  readonly aperture: readonly Source[];
  /** A cell's length over the distance between the two pressures of a face: 2 on a boundary, else 1. */
  readonly gradientScale: readonly Source[];
  /** If there are solids: 1 in the cells that are mostly within them. */
  readonly solid: GridField | undefined;
  /** If there are solids: 1 in the cells that have a face with an aperture. */
  readonly active: GridField | undefined;
  private readonly outflows: readonly Side[];
  private readonly whole: Call[] = [];
  private readonly near: Call[] = [];
  private readonly filled: GridField[] = [];
  private product?: readonly Source[];

  constructor(
    private readonly grid: Grid,
    { outflows }: FlowBoundaries,
    private readonly solids: Solids | undefined,
  ) {
    this.outflows = outflows.map(({ side }) => side);
    const onOutflows = (value: number, elsewhere: (axis: number, i: number) => number): Source[] =>
      grid.axes.map((a) =>
        grid.table(a, (i) =>
          this.outflows.some(({ axis, high }) => axis === a && i === (high ? grid.cells[a] : 0))
            ? value
            : elsewhere(a, i),
        ),
      );
    this.open = this.passable = grid.innerFaces;
    this.aperture = onOutflows(1, (a, i) => Number(grid.periodic[a] || (i > 0 && i < grid.cells[a])));
    this.gradientScale = outflows.length > 0 ? onOutflows(2, () => 1) : grid.axes.map(() => new Constant(1));
    if (!solids) return;

    const faces = ["open", "passable", "aperture"].map((name) =>
      grid.field(name, { location: "faces", boundary: () => ghostValue(0) }),
    );
    const [open, passable, aperture] = faces.map(({ components }) => components);
    const free = { inner: grid.innerFaces, aperture: this.aperture };
    const closing = {
      free,
      openFaces: solids.openFaces.components,
      faceDistance: solids.faceDistance.components,
      open,
      passable,
      aperture,
    };
    const [active, solid] = ["active", "solid"].map((name) => grid.field(name, { ghosts: 2 }));
    const marking = { aperture, openCells: solids.openCells, active, solid };
    this.whole.push(grid.bind(closeFaces, closing, grid.allNodes), grid.bind(markCells, marking));
    this.near.push(
      grid.bind(closeFaces, closing, solids.nearNodes),
      grid.bind(markCells, marking, solids.near),
    );
    this.filled.push(...faces, active, solid);
    [this.open, this.passable, this.aperture, this.active, this.solid] = [
      open,
      passable,
      aperture,
      active,
      solid,
    ];
  }

  /** @deprecated It is `aperture` times `gradientScale`. */
  get reach(): readonly Source[] {
    const { grid, aperture, gradientScale: scale } = this;
    if (!this.solids) return grid.faceReach(this.outflows);
    if (this.product) return this.product;
    const field = grid.field("reach", { location: "faces", ghosts: 1 });
    const call = grid.bind(multiply, { aperture, scale, reach: field.components }, grid.allNodes);
    for (const calls of [this.whole, this.near]) calls.push(call);
    this.filled.push(field);
    return (this.product = field.components);
  }

  /** Takes in the solids, wherever they are. */
  readonly start = (): void => {
    for (const call of this.whole) call.run();
    for (const field of this.filled) this.grid.fillGhosts(field);
  };

  /** Follows solids that have moved by a step. */
  follow(): void {
    if (!this.solids?.before) return;
    for (const call of this.near) call.run();
    for (const field of this.filled) this.grid.fillGhosts(field, this.solids.near);
  }
}
