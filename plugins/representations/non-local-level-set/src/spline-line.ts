import { factorSymmetric, gaussRule, solveFactored, SparseRows } from "@isofront/linalg";

/** At the ends of a line, a spline has no slope, is zero, or is joined to the other end. */
export type Ends = "level" | "zero" | "cyclic";

/** A derivative of the B-spline of a degree that starts at knot i, by de Boor's recurrence. x must lie on no knot. */
function bSpline(
  knot: (i: number) => number,
  i: number,
  degree: number,
  derivative: number,
  x: number,
): number {
  if (degree === 0) return Number(knot(i) < x && x < knot(i + 1));
  const part = (first: number, sign: number): number => {
    const span = knot(first + degree) - knot(first);
    const factor = derivative > 0 ? degree : x - knot(sign > 0 ? first : first + degree);
    return span > 0
      ? ((sign * factor) / span) * bSpline(knot, first, degree - 1, Math.max(derivative - 1, 0), x)
      : 0;
  };
  return part(i, 1) + part(i + 1, -1);
}

function matrixOf(
  rows: number,
  fill: (row: number, add: (column: number, value: number) => void) => void,
): SparseRows {
  const matrix = new SparseRows();
  for (let row = 0; row < rows; row++) {
    fill(row, (column, value) => matrix.add(column, value));
    matrix.endRow();
  }
  return matrix;
}

/** B-splines of the greatest smoothness on equal elements along one axis, with open knots unless the ends are joined. */
export class SplineLine {
  /** The number of coefficients. */
  readonly size: number;
  readonly width: number;
  /** Gauss's points, degree + 1 in each element. */
  readonly points: readonly number[];
  /** From the coefficients to the value and the first two derivatives at those points. */
  readonly derivatives: readonly SparseRows[];
  /** From values at the points to their integrals against each spline, over the width of an element. */
  readonly moments: SparseRows;
  /** From those integrals to the coefficients of the nearest spline. */
  readonly inverseMass: SparseRows;

  constructor(
    private readonly min: number,
    max: number,
    private readonly elements: number,
    private readonly degree: number,
    private readonly ends: Ends,
  ) {
    const size = (this.size = ends === "cyclic" ? elements : elements + degree - 2);
    const rule = gaussRule(degree + 1);
    this.width = (max - min) / elements;
    this.points = Array.from({ length: elements }).flatMap((_, e) =>
      rule.map(({ xi }) => min + (e + (1 + xi) / 2) * this.width),
    );
    this.derivatives = [0, 1, 2].map((order) => this.valuesAt(this.points, order));
    const { starts, columns, values } = this.derivatives[0];
    const tests = Array.from({ length: size }, () => [] as { point: number; weight: number }[]);
    const mass = new Float64Array((size * (size + 1)) / 2);
    this.points.forEach((_, point) => {
      for (let at = starts[point]; at < starts[point + 1]; at++) {
        const [i, weight] = [columns[at], values[at] * rule[point % rule.length].weight];
        tests[i].push({ point, weight });
        for (let other = starts[point]; other < starts[point + 1]; other++)
          if (columns[other] <= i) mass[(i * (i + 1)) / 2 + columns[other]] += weight * values[other];
      }
    });
    this.moments = matrixOf(size, (i, add) => tests[i].forEach(({ point, weight }) => add(point, weight)));
    factorSymmetric(mass, size);
    this.inverseMass = matrixOf(size, (i, add) => {
      const row = Float64Array.from({ length: size }, (_, j) => Number(j === i));
      solveFactored(mass, size, row);
      row.forEach((value, j) => Math.abs(value) > Number.EPSILON && add(j, value));
    });
  }

  /** From the coefficients to a derivative at some places. */
  valuesAt(places: readonly number[], derivative = 0): SparseRows {
    const { min, width, elements, degree, ends, size } = this;
    const knot = (i: number): number =>
      ends === "cyclic" ? i - degree : Math.max(0, Math.min(i - degree, elements));
    return matrixOf(places.length, (row, add) => {
      const exact = (places[row] - min) / width;
      const x = Number.isInteger(exact) ? exact * (1 + Number.EPSILON) : exact;
      for (let i = Math.floor(x); i <= Math.floor(x) + degree; i++) {
        // The outermost spline alone is not zero at an end. Joined to the next, it has no slope there.
        if (ends === "zero" && (i === 0 || i > size)) continue;
        const column = ends === "cyclic" ? i % size : Math.max(0, Math.min(i - 1, size - 1));
        add(column, bSpline(knot, i, degree, derivative, x) / width ** derivative);
      }
    });
  }

  /** From values at the centres of equal cells along the line to Gauss's points, by cubics. */
  fromCells(cells: number): SparseRows {
    const count = Math.min(cells, 4);
    return matrixOf(this.points.length, (row, add) => {
      const x = ((this.points[row] - this.min) / (this.width * this.elements)) * cells - 0.5;
      const first = Math.max(0, Math.min(Math.floor(x) - 1, cells - count));
      const nodes = Array.from({ length: count }, (_, n) => first + n);
      for (const own of nodes)
        add(
          own,
          nodes.reduce((weight, k) => (k === own ? weight : (weight * (x - k)) / (own - k)), 1),
        );
    });
  }
}
