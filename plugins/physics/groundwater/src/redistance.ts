import type { GridField } from "@isofront/grid";
import { isCut, shareToFront } from "@isofront/poisson";
import { input, output, scalar, stencil } from "@isofront/stencil";

/**
 * A step of Φₛ = sign(φ) (1 − |∇Φ|) with the upwind gradient of Rouy and Tourin. A neighbour across the table lies on
 * the straight line through zero at the crossing of φ. The step is half a cell, or the time in which Φ would reach zero.
 */
const relax = stencil(
  "groundwater.redistance",
  { isCut, shareToFront, h: [scalar], inner: [input], phi: input, from: input, to: output },
  ({ isCut, shareToFront, axes, h, inner, phi, from, to }) => {
    const sign = phi.here < 0 ? -1 : 1;
    let [squares, cuts] = [0, 0];
    for (const a of axes) {
      const drops = [-1, 1].map((step) => {
        const isAcross = isCut(phi, inner, a, step);
        cuts += isAcross ? 1 : 0;
        const drop = isAcross
          ? from.here / shareToFront(phi.here, phi.at(a, step), h)
          : from.here - from.at(a, step);
        return inner[a].at(a, Math.max(step, 0)) * sign * drop;
      });
      squares += (Math.max(0, ...drops) / h[a]) ** 2;
    }
    const [slope, usual] = [Math.sqrt(squares), Math.min(...h) / 2];
    const step = cuts > 0 && Math.abs(from.here) < usual * slope ? Math.abs(from.here) / slope : usual;
    to.set(from.here + sign * step * (1 - slope));
  },
);

/** A cell with φ = 0 starts where `shareToFront` takes it to be. */
const begin = stencil(
  "groundwater.beginDistance",
  { least: scalar, phi: scalar, to: output },
  ({ least, phi, to }) => to.set(phi < 0 ? Math.min(phi, -least) : Math.max(phi, least)),
);

/**
 * Prepares to set `distance` to the signed distance from the zero of `phi`, which is left as it is. First order. Each
 * step reaches half a cell further, and their number is rounded up to an even one.
 */
export function prepareRedistance(phi: GridField, distance: GridField): (steps: number) => void {
  const grid = phi.mesh;
  const other = grid.workspace().field("distance", { ghosts: 1 });
  const start = grid.bind(begin, { least: 1e-6 * Math.min(...grid.spacing), phi, to: distance });
  const common = { h: grid.spacing, inner: grid.innerFaces, phi };
  const there = grid.bind(relax, { ...common, from: distance, to: other });
  const back = grid.bind(relax, { ...common, from: other, to: distance });
  return (steps) => {
    grid.claimWorkspace();
    start.run();
    grid.fillGhosts(distance);
    for (let done = 0; done < steps; done += 2) {
      there.run();
      grid.fillGhosts(other);
      back.run();
      grid.fillGhosts(distance);
    }
  };
}
