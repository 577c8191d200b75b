/**
 * Solids in the Stokes system, by the friction and the cut faces of `@isofront/solids`. A cut cell with no unknown face has no
 * pressure that could answer its row. Its unknown is a potential instead, which evens out what its faces pass.
 * Weakness: a body that moves is where the step ends in all its stages, so the front beside it is of first order in time.
 */
import { ghostValue, type GridField, type Solids } from "@isofront/grid";
import { findExcess, findFriction, prepareSealCheck, wallOf } from "@isofront/solids/internal";
import {
  BoxList,
  Constant,
  fixed,
  grown,
  input,
  output,
  scalar,
  stencil,
  type Block,
  type Call,
  type Source,
} from "@isofront/stencil";
import { metric, metricOf, type ViscousScheme } from "./equations.js";
import type { FlowVector, Unknowns } from "./unknowns.js";

const sortFaces = stencil(
  "stokes.sortFaces",
  {
    inner: [scalar],
    isUnknown: [scalar],
    share: [scalar],
    faceDistance: [scalar],
    open: [output],
    aperture: [output],
  },
  ({ axes, inner, isUnknown, share, faceDistance, open, aperture }) => {
    for (const a of axes) {
      open[a].set(faceDistance[a] > 0 ? inner[a] : 0);
      aperture[a].set(inner[a] + isUnknown[a] > 0 ? share[a] : 0);
    }
  },
);

const weigh = stencil(
  "stokes.weighViscosities",
  { cell: scalar, edge: scalar, plain: [scalar], weighted: [output] },
  ({ cell, edge, plain, weighted }) =>
    weighted.forEach((each, n) => each.set((n === 0 ? cell : edge) * plain[n])),
);

/** Takes the rows of the solids out, and finds how readily each idle cell passes fluid on. */
const maskRows = stencil(
  "stokes.maskRows",
  { faceDistance: [input], aperture: [input], viscosity: scalar, scales: [output], yielding: output },
  ({ axes, faceDistance, aperture, viscosity, scales, yielding }) => {
    let [area, farthest] = [0, 0];
    for (const a of axes) {
      if (faceDistance[a].here <= 0) scales[a].set(0);
      for (const k of [0, 1]) {
        area += aperture[a].at(a, k);
        farthest = Math.max(farthest, aperture[a].at(a, k) > 0 ? faceDistance[a].at(a, k) : 0);
      }
    }
    if (area === 0) scales[axes.length].set(0);
    yielding.set(area > 0 && farthest === 0 ? 1 / (viscosity * area) : 0);
  },
);

/** For one component's multigrid cycle: an arm to a solid leaves the conductances, and joins the diagonal. */
const cutArms = stencil(
  "stokes.cutArms",
  {
    axis: fixed<number>(),
    adds: fixed<boolean>(),
    h: [scalar],
    viscosities: [input],
    faceDistance: input,
    friction: scalar,
    conductances: [output],
    diagonal: output,
  },
  ({ axes, axis, adds, h, viscosities, faceDistance, friction, conductances, diagonal }) => {
    let held = (adds ? diagonal.here : 0) + friction;
    for (const b of axes) {
      if (Math.min(faceDistance.here, faceDistance.at(b, -1)) <= 0) conductances[b].set(0);
      for (const side of [0, 1]) {
        const viscosity = b === axis ? viscosities[0].at(b, side - 1) : viscosities[axis + b].at(b, side);
        held += faceDistance.at(b, 2 * side - 1) <= 0 ? viscosity / h[b] ** 2 : 0;
      }
    }
    diagonal.set(faceDistance.here > 0 ? Math.max(held, 0) : 0);
  },
);

const hold = stencil(
  "stokes.hold",
  { faceDistance: [scalar], wallVelocity: [scalar], velocity: [output] },
  ({ axes, faceDistance, wallVelocity, velocity }) => {
    for (const a of axes) if (faceDistance[a] <= 0) velocity[a].set(wallVelocity[a]);
  },
);

const evenOut = stencil(
  "stokes.evenOut",
  { h: [scalar], inner: [scalar], aperture: [scalar], yielding: input, pressure: input, excess: [output] },
  ({ axes, h, inner, aperture, yielding, pressure, excess }) => {
    const potential = (a: number, k: number): number =>
      yielding.at(a, k) > 0 ? yielding.at(a, k) * pressure.at(a, k) : 0;
    for (const a of axes)
      excess[a].set(excess[a].here - inner[a] * aperture[a] * h[a] * (potential(a, 0) - potential(a, -1)));
  },
);

const addToRows = stencil(
  "stokes.wallRows",
  {
    metric,
    scales: [scalar],
    friction: [scalar],
    velocity: [scalar],
    wallVelocity: [scalar],
    excess: [input],
    result: [output],
  },
  ({ axes, metric: { h, face }, scales, friction, velocity, wallVelocity, excess, result }) => {
    const last = axes.length;
    for (const a of axes)
      result[a].set(result[a].here + scales[a] * friction[a] * (velocity[a] - wallVelocity[a]));
    const outflow = axes.reduce(
      (total, a) => total + (face[a].at(a, 1) * excess[a].at(a, 1) - face[a].here * excess[a].here) / h[a],
      0,
    );
    result[last].set(result[last].here + scales[last] * outflow);
  },
);

/** The terms of the solids. Those of a flow have the solids' velocity, and those of a change in it have none. */
export class Walls {
  /** What the faces pass, which carries the front. */
  readonly flux: GridField;
  readonly open: GridField;
  readonly friction: readonly GridField[];
  /** Times the metric's weight. */
  readonly viscosities: {
    readonly h: readonly number[];
    readonly atCells: GridField;
    readonly atEdges: readonly GridField[];
  };
  /** Above 0 in the cells whose unknown is no pressure. */
  readonly yielding: GridField;
  private readonly aperture: GridField;
  private readonly excess: GridField;
  private readonly sort: Call;

  constructor(
    private readonly unknowns: Unknowns,
    readonly solids: Solids,
  ) {
    const { grid, shares, space } = unknowns;
    [this.open, this.aperture] = ["open", "aperture"].map((name) =>
      grid.field(name, { location: "faces", boundary: () => ghostValue(0) }),
    );
    this.flux = grid.field("flux", { location: "faces", boundary: unknowns.rules.velocity });
    this.excess = grid.field("fluxExcess", { location: "faces" });
    this.friction = grid.field("friction", { location: "faces" }).components;
    this.yielding = grid.field("yielding");
    const atEdges = grid.axes.flatMap((b) => grid.axes.slice(0, b).map(() => grid.field("edgeViscosity")));
    this.viscosities = { h: grid.spacing, atCells: grid.field("viscosity"), atEdges };
    this.sort = space.bind(sortFaces, {
      inner: grid.innerFaces,
      isUnknown: grid.axes.map((a) => shares[a][a]),
      share: solids.openFaces.components,
      faceDistance: solids.faceDistance.components,
      open: this.open.components,
      aperture: this.aperture.components,
    });
  }

  /** Takes in where the solids are. */
  follow(): void {
    this.sort.run();
    for (const field of [this.open, this.aperture]) this.unknowns.grid.fillGhosts(field);
  }

  prepareSealCheck(velocity: GridField): () => void {
    return prepareSealCheck(this.solids, this.unknowns.boundaries, this.aperture.components, velocity);
  }

  /** Prepares to take in the scheme's viscosities, and to change the scales of the rows and each component's cycle. */
  prepareUpdate(
    scheme: ViscousScheme,
    scales: FlowVector,
    cycles: readonly { readonly conductances: readonly Block[]; readonly diagonal: Block | undefined }[],
  ): () => void {
    const { solids, viscosities, friction, yielding } = this;
    const { grid, space } = this.unknowns;
    const { faceDistance, nearest, slipLengths, open } = wallOf(solids, this.open.components, 0);
    const weighted = [viscosities.atCells, ...viscosities.atEdges];
    const plain = scheme.viscosities!;
    const withGhosts = new BoxList(grid.dimension, [
      grown(
        grid.share,
        grid.axes.map(() => 1),
      ),
    ]);
    const calls = [
      grid.bind(weigh, { cell: grid.weights.cell, edge: grid.weights.face[0], plain, weighted }, withGhosts),
      grid.bind(findFriction, {
        uses: {},
        viscosities,
        open,
        inner: grid.innerFaces,
        faceDistance,
        nearest,
        slipLengths,
        friction,
      }),
      space.bind(maskRows, {
        faceDistance,
        aperture: this.aperture.components,
        viscosity: plain[0],
        scales: scales.blocks,
        yielding,
      }),
      ...cycles.map(({ conductances, diagonal }, axis) => {
        const own = {
          axis,
          adds: axis === 0 && !!grid.radius,
          faceDistance: faceDistance[axis],
          friction: friction[axis],
        };
        return space.bind(cutArms, {
          ...own,
          h: grid.spacing,
          viscosities: weighted,
          conductances,
          diagonal: diagonal!,
        });
      }),
    ];
    return () => {
      for (const call of calls) call.run();
      grid.fillGhosts(yielding);
    };
  }

  /** Prepares to give the faces within the solids their velocity. */
  prepareHold({ velocity }: FlowVector, of: "flow" | "change"): Call {
    const args = {
      faceDistance: this.solids.faceDistance.components,
      wallVelocity: this.given(this.solids.surfaceVelocity, of),
    };
    return this.unknowns.space.bind(hold, { ...args, velocity: velocity.components });
  }

  /** Prepares to add the solids' terms to the product of the matrix with a vector. */
  prepareProduct(x: FlowVector, of: "flow" | "change", scales: FlowVector, result: FlowVector): () => void {
    const { grid } = this.unknowns;
    const findExcess = this.prepareExcess(x, of);
    const add = grid.bind(
      addToRows,
      {
        metric: metricOf(grid),
        scales: scales.blocks,
        friction: this.friction,
        velocity: x.velocity.components,
        wallVelocity: this.given(this.solids.surfaceVelocity, of),
        excess: this.excess.components,
        result: result.blocks,
      },
      this.solids.near,
    );
    return () => {
      findExcess();
      add.run();
    };
  }

  /** Prepares to set `flux` from a flow. */
  prepareFlux(flow: FlowVector): () => void {
    const { grid } = this.unknowns;
    const [findExcess, combine] = [
      this.prepareExcess(flow, "flow"),
      grid.combination(this.flux, [flow.velocity, this.excess]),
    ];
    return () => {
      this.excess.values.fill(0);
      findExcess();
      combine([1, 1]);
      grid.fillGhosts(this.flux);
    };
  }

  private prepareExcess({ velocity, pressure }: FlowVector, of: "flow" | "change"): () => void {
    const { solids, yielding } = this;
    const { grid } = this.unknowns;
    const [h, inner, aperture, excess] = [
      grid.spacing,
      grid.innerFaces,
      this.aperture.components,
      this.excess.components,
    ];
    // Without inertia the fluid always clings to the wall.
    const wall = {
      ...wallOf(solids, this.open.components, 1e150),
      surfaceVelocity: this.given(solids.surfaceVelocity, of),
    };
    const cut = {
      tau: 0,
      share: solids.openFaces.components,
      aperture,
      solidVelocity: this.given(solids.velocity, of),
    };
    const flow = {
      solved: velocity.components,
      trial: velocity.components,
      acceleration: this.given(velocity, "change"),
    };
    const calls = [
      grid.bind(
        findExcess,
        { wall, cut, h, inner, openDistance: solids.openDistance.components, ...flow, excess },
        solids.nearNodes,
      ),
      grid.bind(evenOut, { h, inner, aperture, yielding, pressure, excess }, solids.nearNodes),
    ];
    return () => calls.forEach((call) => call.run());
  }

  private given({ components }: GridField, of: "flow" | "change"): readonly Source[] {
    return of === "flow" ? components : components.map(() => new Constant(0));
  }
}
