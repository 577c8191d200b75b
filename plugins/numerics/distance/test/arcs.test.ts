import { expect, it } from "vitest";
import { Chord, curvatureThrough } from "../src/wetting/arcs.js";

/** Where a circle that leaves the origin at θ is at each depth from a wall of some curvature. */
function crossings(theta, curvature, wall, depths) {
  const at = (run) => {
    const angle = theta - curvature * run;
    return [(Math.sin(angle) - Math.sin(theta)) / curvature, (Math.cos(angle) - Math.cos(theta)) / curvature];
  };
  const depthOf = ([s, y]) => (wall === 0 ? y : (Math.hypot(wall * s, 1 + wall * y) - 1) / wall);
  return depths.map((depth) => {
    let [low, high] = [0, 14];
    while (high - low > 1e-13)
      [low, high] =
        depthOf(at((low + high) / 2)) < depth ? [(low + high) / 2, high] : [low, (low + high) / 2];
    return at(low);
  });
}

it("recovers the curvature, angle and foot of any circle on a flat or curved wall", () => {
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (let trial = 0; trial < 200; trial++) {
    const theta = ((25 + 130 * random()) * Math.PI) / 180;
    const curvature = (random() - 0.5) / 40;
    const wall = trial % 2 === 0 ? 0 : (random() - 0.5) / 60;
    const [a, b, c] = crossings(theta, curvature, wall, [0.5, 1.5, 2.5]);
    const chord = new Chord(a, b, wall);
    expect(chord.meeting(theta).curvature).toBeCloseTo(curvature, 9);
    expect(chord.curvatureTo(new Chord(b, c, wall), curvatureThrough(a, b, c))).toBeCloseTo(curvature, 9);
    expect(chord.angleAtWall(curvature)).toBeCloseTo(theta, 8);
    expect(chord.foot(theta)[0]).toBeCloseTo(0, 3);
    expect(chord.angleThrough(0, theta - 0.1, theta + 0.2)).toBeCloseTo(theta, 3);
  }
});
