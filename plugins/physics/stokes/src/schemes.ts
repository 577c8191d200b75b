import type { GridField } from "@isofront/grid";
import { minimum, scalar, shifted, stencil, type Call } from "@isofront/stencil";
import type { ViscousScheme } from "./equations.js";
import type { Options } from "./options.js";
import { Pieces } from "./pieces.js";
import { sharpScheme } from "./sharp.js";
import { stressScheme } from "./stress.js";
import type { Unknowns, SolverVectors } from "./unknowns.js";

/** The ways to treat the jump in viscosity. */
export type ViscosityJump = "sharp" | "stepped" | "harmonic" | "arithmetic";

/**
 * The ratios of the viscosities up to which the sharp scheme serves: where the stiffer fluid is the inclusion, where a
 * fragment of it floats, where it presses a film of the weaker against a wall, and where a layer of the weaker slides
 * along a whole side, as sticky air does.
 */
const SHARP_UP_TO = { inclusion: 2, fragment: 20, film: 200, slidingLayer: 20 };
/** A layer on a wall is a film if it is thinner than this. */
const FILM_CELLS = 5;

/** Allocates a scheme. */
export function schemeFor(
  jump: ViscosityJump,
  options: Options,
  phi: GridField,
  vectors: SolverVectors,
): ViscousScheme {
  const { outside, inside = outside } = options;
  const fluids = [inside.viscosity, outside.viscosity];
  if (jump === "sharp") return sharpScheme(fluids[0] === fluids[1] ? undefined : phi, vectors, fluids);
  const width = (jump === "stepped" ? 0.5 : options.width) * Math.max(...phi.mesh.spacing);
  return stressScheme(phi, vectors, [...fluids, width], jump);
}

const findFilm = stencil(
  "stokes.film",
  { weakSide: scalar, phi: scalar, atWall: [scalar], thinnest: minimum },
  ({ weakSide, phi, atWall, thinnest }) => {
    if (Math.max(...atWall) > 0 && weakSide * phi > 0) thinnest.add(Math.abs(phi));
  },
);

const findWeakest = stencil(
  "stokes.layer",
  { weakSide: scalar, phi: scalar, least: minimum },
  ({ weakSide, phi, least }) => least.add(weakSide * phi),
);

/** Which treatment serves a front. The sharp one fails where the weaker fluid is strained much faster than the stiffer. */
export class SchemeChoice {
  /** All that may be chosen. */
  readonly candidates: readonly ViscosityJump[];
  private readonly viscosities: readonly number[];
  /** The pieces of the stiffer fluid that touch no boundary. */
  private readonly floating?: Pieces;
  /** For each side that a layer must not cover: how deep its cells lie in the weaker fluid, at the least. */
  private readonly layers: readonly Call<{ least: number }>[];
  private readonly film?: Call<{ thinnest: number }>;

  constructor(
    { viscosityJump, outside, inside = outside }: Options,
    { grid, boundaries, hasSolids }: Unknowns,
    private readonly phi: GridField,
  ) {
    this.viscosities = [inside.viscosity, outside.viscosity];
    const contrast = Math.max(...this.viscosities) / Math.min(...this.viscosities);
    if (hasSolids) this.candidates = [viscosityJump === "auto" ? "stepped" : viscosityJump];
    else if (viscosityJump !== "auto") this.candidates = [contrast === 1 ? "sharp" : viscosityJump];
    else this.candidates = contrast > SHARP_UP_TO.inclusion ? ["sharp", "stepped"] : ["sharp"];
    const weakSide = inside.viscosity > outside.viscosity ? 1 : -1;
    if (contrast > SHARP_UP_TO.fragment) this.floating = new Pieces(phi, 0, weakSide, ~0);
    this.layers = boundaries.all
      .filter(({ type }) => contrast > (type === "wall" ? SHARP_UP_TO.film : SHARP_UP_TO.slidingLayer))
      .map(({ side }) =>
        grid.bind(
          findWeakest,
          { weakSide, phi: side.high ? shifted(phi, side.axis, -1) : phi },
          grid.facesOn(side),
        ),
      );
    if (contrast > SHARP_UP_TO.film) {
      const walls = boundaries.all.flatMap(({ type, side }) => (type === "wall" ? [side] : []));
      const atWall = grid.axes.map((a) =>
        grid.table(
          a,
          (i) => +walls.some(({ axis, high }) => axis === a && i === +high * (grid.cells[a] - 1)),
        ),
      );
      this.film = grid.bind(findFilm, { weakSide, phi, atWall });
    }
  }

  /**
   * The treatments to try for the present front, in turn, and the viscosity that sets the scale of the stresses.
   * @param stiffSurrounds - Whether the stiffer fluid filled most of the domain at the start.
   */
  now(stiffSurrounds: boolean): { jumps: readonly ViscosityJump[]; surrounding: number } {
    const { candidates, viscosities, film } = this;
    if (!stiffSurrounds || this.hasFragment())
      return { jumps: candidates.slice(-1), surrounding: Math.min(...viscosities) };
    const hasFilm = film && film.run().thinnest < FILM_CELLS * Math.max(...this.phi.mesh.spacing);
    const hasLayer = this.layers.some((layer) => layer.run().least > 0);
    return {
      jumps: hasFilm || hasLayer ? candidates.slice(-1) : candidates,
      surrounding: Math.max(...viscosities),
    };
  }

  /** In a periodic box the surrounding fluid touches no boundary either, but it is large. */
  private hasFragment(): boolean {
    const { floating } = this;
    if (!floating) return false;
    floating.find();
    const { starts, count } = floating;
    return count > 1 || (count === 1 && starts[1] < this.phi.mesh.cellCount / 2);
  }
}
