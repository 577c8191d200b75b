import { ContourTracer, frontOf, measure, planeFraction, type ClosedSurface } from "@isofront/geometry";
import { MappedGrid, mirror, type GridField } from "@isofront/grid";
import type { Measures, Region, Surface } from "@isofront/kernel";
import { input, output, stencil, type Call } from "@isofront/stencil";
import { bindCurvature } from "./curvature.js";
import { mappedTracer } from "./mapped.js";
import { WettedFront } from "./wetting/wetted-front.js";
import { prepareWholeDistance } from "./whole-distance.js";

const insideShare = stencil(
  "levelSet.fraction",
  { planeFraction, phi: input, fraction: output },
  ({ planeFraction, axes, phi, fraction }) =>
    fraction.set(
      planeFraction(
        phi.here,
        axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / 2),
      ),
    ),
);

interface Derived {
  readonly field: GridField;
  update(): void;
}

/** For representations whose distance is itself derived. */
export interface DistanceRegionOptions {
  /** Brings the field and its ghosts up to date. It is called when the field is first needed after a change. */
  readonly refresh?: () => void;
  /** Replaces the height functions. */
  readonly bindCurvature?: (phi: GridField, curvature: GridField) => Call[];
  /** The inside's share of each cell, if that is what holds the front. Contact lines are then found from it. */
  readonly fraction?: GridField;
}

/**
 * The region where a field is negative, for any representation that can give a distance on a grid. Everything else
 * is derived from it when first asked for, and kept until `changed` is called.
 */
export class DistanceRegion implements Region {
  /** Puts contact angles into the curvature, once it has met the boundaries. */
  readonly wetted: WettedFront;
  private version = 0;
  private refreshed = 0;
  private readonly derived = new Map<string, Derived & { version: number }>();
  private tracer?: Pick<ContourTracer, "trace">;
  private traced?: ClosedSurface;
  private measured?: Measures;

  /** @param phi - With three layers of ghosts. */
  constructor(
    readonly name: string,
    private readonly phi: GridField,
    private readonly options: DistanceRegionOptions = {},
  ) {
    this.wetted = new WettedFront({ distance: () => this.distance(), fraction: options.fraction });
  }

  /** Says that the field has new values, with its ghosts filled, or needs a `refresh`. */
  changed(): void {
    this.version++;
    this.traced = this.measured = undefined;
  }

  distance(): GridField {
    if (this.refreshed !== this.version) this.options.refresh?.();
    this.refreshed = this.version;
    return this.phi;
  }

  /** For outputs: the distance all over the domain, of a field that holds it only near the front. It costs a march. */
  wholeDistance(): GridField {
    return this.derive("wholeDistance", () => prepareWholeDistance(this.phi));
  }

  fraction(): GridField {
    const { phi } = this;
    return this.derive("fraction", () => {
      const fraction = phi.mesh.field("fraction", { boundary: () => mirror });
      const call = phi.mesh.bind(insideShare, { phi, fraction });
      return { field: fraction, update: () => call.run() };
    });
  }

  curvature(): GridField {
    const { phi, options, wetted } = this;
    return this.derive("curvature", () => {
      const field = phi.mesh.field("curvature", { boundary: () => mirror });
      const calls = (options.bindCurvature ?? bindCurvature)(phi, field);
      const find = (): void => {
        phi.mesh.claimWorkspace();
        for (const call of calls) call.run();
      };
      return { field, update: () => wetted.findCurvature(field, find) };
    });
  }

  surface(): Surface {
    return this.wetted.clip(frontOf(this.contour()));
  }

  measures(): Measures {
    return (this.measured ??=
      this.wetted.measures(() => this.surface()) ?? measure(this.contour(), this.phi.mesh));
  }

  private contour(): ClosedSurface {
    const { mesh } = this.phi;
    this.tracer ??= mesh instanceof MappedGrid ? mappedTracer(mesh) : new ContourTracer(mesh);
    return (this.traced ??= this.tracer.trace(this.distance()));
  }

  private derive(name: string, prepare: () => Derived): GridField {
    let entry = this.derived.get(name);
    if (!entry) this.derived.set(name, (entry = { ...prepare(), version: 0 }));
    if (entry.version !== this.version) {
      this.distance();
      entry.update();
      this.phi.mesh.fillGhosts(entry.field);
      entry.version = this.version;
    }
    return entry.field;
  }
}
