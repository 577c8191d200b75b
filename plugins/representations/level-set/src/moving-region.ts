import { DistanceRegion } from "@isofront/distance";
import type { GridField } from "@isofront/grid";
import type { Measures } from "@isofront/kernel";
import type { VolumeKeeper } from "./keep-volume/keeper.js";

/** The region of a `MovingDistance`. */
export class MovingRegion extends DistanceRegion {
  keeper?: VolumeKeeper;
  private earlier?: GridField;

  distanceBefore(): GridField {
    const { mesh, ghosts } = this.distance();
    return (this.earlier ??= mesh.field("distanceBefore", { ghosts }));
  }

  /** Copies the distance as it stands, if anyone has asked for that. */
  remember(): void {
    this.earlier?.values.set(this.distance().values);
  }

  /** Where the volume is kept, it is reported by the measure that is kept. */
  override measures(): Measures {
    const traced = super.measures();
    return this.keeper && traced.volume > 0 ? { ...traced, volume: this.keeper.volume } : traced;
  }
}
