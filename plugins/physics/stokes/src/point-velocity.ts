import { isField, type Mesh, type Physics, type Point, type Quantity } from "@isofront/kernel";

/** The sum of the motions of all physics, at points. A term of curvature is left out. */
export class PointVelocity {
  private readonly motions: readonly NonNullable<Physics["motion"]>[];
  private time = 0;

  constructor(
    private readonly mesh: Mesh,
    physics: readonly Physics[],
  ) {
    this.motions = physics.flatMap(({ motion }) => motion ?? []);
  }

  update(time: number): void {
    this.time = time;
    for (const motion of this.motions) motion.update?.(time);
  }

  /** One component, for a point that a normal speed moves with the given component of its normal. */
  along(axis: number, point: Point, normal: number): number {
    let total = 0;
    for (const { velocity, normalSpeed } of this.motions) {
      if (velocity) total += this.valueOf((isField(velocity) ? velocity.components : velocity)[axis], point);
      if (normalSpeed) total += normal * this.valueOf(normalSpeed, point);
    }
    return total;
  }

  private valueOf(quantity: Quantity, point: Point): number {
    if (typeof quantity === "number") return quantity;
    return isField(quantity) ? this.mesh.sample(quantity, point) : quantity.at(point, this.time);
  }
}
