/** The point of a segment or triangle that is nearest to a given one. */
export class NearestPoint {
  /** The weights of the second and third corner at the point found last. */
  v = 0;
  w = 0;

  /** The squared distance to the facet whose corners start at `at`. Facets without length or area are fine. */
  find(c: Float64Array, at: number, dimension: number, x: number, y: number, z: number): number {
    const px = x - c[at];
    const py = y - c[at + 1];
    const pz = z - c[at + 2];
    const ex = c[at + 3] - c[at];
    const ey = c[at + 4] - c[at + 1];
    const ez = c[at + 5] - c[at + 2];
    const fx = c[at + 6] - c[at];
    const fy = c[at + 7] - c[at + 1];
    const fz = c[at + 8] - c[at + 2];
    const ee = ex * ex + ey * ey + ez * ez;
    const pe = px * ex + py * ey + pz * ez;
    let v = share(pe, ee);
    let w = 0;
    if (dimension === 3) {
      const ef = ex * fx + ey * fy + ez * fz;
      const ff = fx * fx + fy * fy + fz * fz;
      const pf = px * fx + py * fy + pz * fz;
      const area = ee * ff - ef * ef;
      const alongE = pe * ff - pf * ef;
      const alongF = pf * ee - pe * ef;
      if (alongE >= 0 && alongF >= 0 && alongE + alongF <= area && area > 1e-14 * ee * ff) {
        v = alongE / area;
        w = alongF / area;
      } else {
        // The best of the three edges, by how much nearer each is than the first corner.
        const onF = share(pf, ff);
        const gg = ee - 2 * ef + ff;
        const pg = pf - pe + ee - ef;
        const onG = share(pg, gg);
        const gainE = v * (2 * pe - v * ee);
        const gainF = onF * (2 * pf - onF * ff);
        const gainG = 2 * pe - ee + onG * (2 * pg - onG * gg);
        if (gainG > gainE && gainG > gainF) {
          v = 1 - onG;
          w = onG;
        } else if (gainF > gainE) {
          v = 0;
          w = onF;
        }
      }
    }
    this.v = v;
    this.w = w;
    const dx = px - v * ex - w * fx;
    const dy = py - v * ey - w * fy;
    const dz = pz - v * ez - w * fz;
    return dx * dx + dy * dy + dz * dz;
  }
}

function share(along: number, length: number): number {
  return along <= 0 ? 0 : along >= length ? 1 : along / length;
}
