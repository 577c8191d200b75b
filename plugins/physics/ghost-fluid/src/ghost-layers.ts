import type { FlowOf } from "@isofront/gas-dynamics";
import type { GridField } from "@isofront/grid";
import type { Motion } from "@isofront/kernel";
import { Constant, Variable, type Call, type Source } from "@isofront/stencil";
import type { CompressibleProblem, Medium } from "./coupling.js";
import { adoptGhosts, clearGhosts, extendGhosts } from "./extension.js";

/** The first components of a field, as the density, pressure and velocity of a flow. */
export function flowOf(
  [density, pressure, ...rest]: readonly GridField[],
  dimension: number,
): FlowOf<GridField> {
  return { density, pressure, velocity: rest.slice(0, dimension) };
}

/** The acceleration along each axis, with every 0 compiled away. */
export function gravityOf({ gravity }: CompressibleProblem): Source[] {
  return gravity.map((part) => part || new Constant(0));
}

/** Ghosts while they are extended. */
export type GhostFields = FlowOf<GridField> & { frontVelocity: GridField[]; layer: GridField };

/** How a medium takes its ghosts. See `adoptGhosts`. */
export interface Adoption {
  readonly real: FlowOf<GridField>;
  readonly copiesFrom?: number;
  readonly frozen?: Source;
}

/** Carries the first layer of ghosts outwards, with the front's velocity. The media take turns. */
export class GhostLayers {
  /** Where a coupling writes the first layer. */
  readonly first: GhostFields;
  readonly motion: Motion;
  private readonly buffers: readonly GridField[];
  private readonly ghosts: readonly GhostFields[];
  private readonly velocity: GridField;
  private readonly front: { frontVelocity: readonly GridField[]; nearestDistance: GridField };
  private readonly clearing: Call;

  constructor(private readonly problem: CompressibleProblem) {
    const { grid, media } = problem;
    const d = grid.dimension;
    this.buffers = [0, 1].map(() => grid.field("ghosts", { components: 2 * d + 3 }));
    this.ghosts = this.buffers.map(({ components }) => ({
      ...flowOf(components, d),
      frontVelocity: components.slice(d + 2, -1),
      layer: components[2 * d + 2],
    }));
    [this.first] = this.ghosts;
    this.velocity = grid.field("frontVelocity", { components: d, boundary: problem.velocityBoundary });
    this.motion = { velocity: this.velocity.components, walls: problem.walls };
    this.front = { frontVelocity: this.velocity.components, nearestDistance: grid.field("nearestFront") };
    this.clearing = grid.bind(clearGhosts, {
      ...this.front,
      media: media.map(({ distance, flow }) => ({ distance, velocity: flow.velocity })),
      layers: this.ghosts.map(({ layer }) => layer),
    });
  }

  /** Comes before the turn of the first medium. */
  begin(): void {
    this.clearing.run();
  }

  /** Prepares to extend the first layer, and to give the result to a medium. */
  bind({ material, flow, distance, active }: Medium, { real, copiesFrom, frozen }: Adoption): () => void {
    const { problem, ghosts, buffers } = this;
    const { grid, band, layers, scheme } = problem;
    const newLayer = new Variable();
    const common = { h: grid.spacing, gravity: gravityOf(problem), inner: grid.innerFaces, distance };
    const extend = [0, 1].map((k) =>
      grid.bind(extendGhosts, { ...common, newLayer, from: ghosts[k], to: ghosts[1 - k] }, band),
    );
    const adoption = {
      ghost: ghosts[(layers - 1) % 2],
      lastActive: layers - scheme.reach,
      setsFrontVelocity: copiesFrom !== 1,
      frozen: frozen ?? new Constant(0),
    };
    const args = { ...common, ...this.front, ...adoption, copiesFrom, material, flow, real, active };
    const adopt = grid.bind(adoptGhosts, args, band);
    return () => {
      // Each sweep adds a layer, from one buffer into the other.
      for (let sweep = 0; sweep < layers - 1; sweep++) {
        newLayer.value = sweep + 2;
        grid.fillGhosts(buffers[sweep % 2], band);
        extend[sweep % 2].run();
      }
      adopt.run();
    };
  }

  /** Comes after the turn of the last medium. */
  end(): void {
    this.problem.grid.fillGhosts(this.velocity);
  }
}
