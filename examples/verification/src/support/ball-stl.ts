type Corner = readonly number[];

/** The text of an STL file of a ball about the origin: an octahedron whose triangles are quartered some times. */
export function ballStl(radius: number, splits: number): string {
  const between = (p: Corner, q: Corner): Corner => {
    const sum = p.map((x, a) => x + q[a]);
    return sum.map((x) => (radius * x) / Math.hypot(...sum));
  };
  let triangles = [1, -1].flatMap((x) =>
    [1, -1].flatMap((y) =>
      [1, -1].map((z): Corner[] => {
        const corners = [
          [x * radius, 0, 0],
          [0, y * radius, 0],
          [0, 0, z * radius],
        ];
        return x * y * z > 0 ? corners : corners.reverse();
      }),
    ),
  );
  for (let split = 0; split < splits; split++)
    triangles = triangles.flatMap(([p, q, r]) => {
      const [pq, qr, rp] = [between(p, q), between(q, r), between(r, p)];
      return [
        [p, pq, rp],
        [pq, q, qr],
        [rp, qr, r],
        [pq, qr, rp],
      ];
    });
  const facet = (corners: readonly Corner[]): string =>
    `facet normal 0 0 0\nouter loop\n${corners.map((corner) => `vertex ${corner.join(" ")}\n`).join("")}endloop\nendfacet\n`;
  return `solid ball\n${triangles.map(facet).join("")}endsolid ball\n`;
}
