/** Two circles about one point that lies off the grid's lines, with fluid between them. */
export const CENTRE = [0.013, 0.007];

export const ringMesh = (n: number): { cells: number[]; min: number[]; max: number[] } => ({
  min: [-0.6, -0.6],
  max: [0.6, 0.6],
  cells: [n, n],
});

export function rings(inner: Record<string, unknown>, center = CENTRE): Record<string, unknown> {
  return {
    inner: { shape: { circle: { center, radius: 0.25 } }, ...inner },
    outer: { shape: `0.5 - hypot(x - ${center[0]}, y - ${center[1]})` },
  };
}
