import { describe, expect, it } from "vitest";
import { parseOutline } from "../src/formats/outline.js";
import { started } from "./support.js";

function read(text) {
  const warnings = [];
  const { points, starts } = parseOutline(Buffer.from(text), "a.csv", (what) => warnings.push(what));
  const [x, y] = [0, 1].map((axis) => points.filter((_, i) => i % 2 === axis));
  const area = Math.abs(x.reduce((sum, _, n) => sum + x.at(n - 1) * y[n] - x[n] * y.at(n - 1), 0)) / 2;
  return { area, corners: x.length, loops: starts.length, warnings };
}
const rows = (points, separator = ",") =>
  points.map((p) => p.map((x) => x.toFixed(6)).join(separator)).join("\n");
const ring = (x, radius, n = 24) =>
  Array.from({ length: n + 1 }, (_, i) => [
    x + radius * Math.cos((2 * Math.PI * i) / n),
    0.5 + radius * Math.sin((2 * Math.PI * i) / n),
  ]);

describe("an airfoil of 12% has the area 0.0816", () => {
  const side = (sign) =>
    Array.from({ length: 31 }, (_, n) => (1 - Math.cos((Math.PI * n) / 30)) / 2).map((x) => [
      x,
      sign * 0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4),
    ]);
  const round = rows([...side(1).reverse(), ...side(-1).slice(1)], "  ");
  const [upper, lower] = [1, -1].map((sign) => rows(side(sign), " "));

  it.each([
    ["a number in its title", `NACA 2412\n${round}`],
    ["numbers and commas in its title", `20-32C AIRFOIL, 12.5 % thick, 64 210\n${round}`],
    ["a number for a title", `0012\n${round}`],
    [
      "notes after the points",
      `E387\n${round}\n\nSmoothed in 1998 by "hand", at Re 200000\nthickness 12.0 at 30.1\n`,
    ],
    ["the bounds of a grid", `Foil\n -2.0 3.0 -2.5 3.5\n${round}`],
    ["Fortran's exponents", round.replace(/(\.\d+)/g, "$1D+00")],
    ["two blocks", `NACA 0012\n  31.  31.\n\n${upper}\n\n${lower}\n`],
    ["two blocks, no blank lines and stale counts", `NACA 0012\n33 30\n${upper}\n${lower}`],
  ])("with %s", (_, text) => {
    expect(read(text)).toMatchObject({ area: expect.closeTo(0.0816, 3), loops: 1, warnings: [] });
  });

  it("but not with a value missing", () => {
    expect(() => read(`NACA 2412\n1.0000 ......\n${round}`)).toThrow(/a.csv:2: expected two numbers/);
  });
});

describe("a table", () => {
  const corners = [
    [0.25, 0.25],
    [0.75, 0.25],
    [0.75, 0.5],
    [0.25, 0.5],
  ];
  const each = (line) => corners.map(line).join("\n");

  it.each([
    ["pandas's header", `0,1\n${rows(ring(0.5, 0.2).slice(1))}`, 24],
    ["pandas's header over whole floats", "0,1\n1.0,1.0\n2.0,1.0\n2.0,3.0", 3],
    ["pandas's header and index", `,0,1\n${each((p, n) => `${n},${p}`)}`, 4],
    ["a label that holds a line break", `name,x,y\n${each((p) => `"a\n9,9,9\n",${p}`)}`, 4],
    ["ParaView's header", `"T","Points:0","Points:1","Points:2"\n${each((p) => `7,${p},0`)}`, 4],
    ["a third column of zeros", each((p) => `${p},0`), 4],
    ["a blank line after each row", each((p) => `${p}\n`), 4],
    ["the first corner 0,1", "0,1\n0,0\n0.5,0\n1,1", 4],
  ])("with %s has just its corners", (_, text, count) => {
    expect(read(text)).toMatchObject({ corners: count, loops: 1, warnings: [] });
  });

  it("is refused where it could be read in two ways", () => {
    expect(() => read(`0,1\n${each(String)}`)).toThrow(
      /a.csv:1: .*a corner, or the header that pandas writes/,
    );
    expect(() => read(each((p, n) => `${n},${p}`))).toThrow(/a.csv:1: expected 2 columns/);
    expect(() => read(`x,y,name\n${each((p) => `${p},a`)}\n1,2,"b`)).toThrow(/a.csv:6: a quotation mark/);
  });

  it("names a row that is far from the others, and sides that cross", async () => {
    expect(read(`25,2\n${rows(ring(0.5, 0.2))}`).warnings).toEqual([
      expect.stringMatching(/"25,2" at a.csv:1 lies far/),
    ]);
    const { warnings } = await started({ polygon: "a" }, [16, 16], {
      a: rows([0, 1, 3, 2].map((n) => corners[n])),
    });
    expect(warnings[0]).toMatch(/crosses itself.*lines 2 and 4/);
  });
});

describe("loops that a blank line parts", () => {
  const shown = (...loops) =>
    started({ polygon: "a" }, [64, 64], { a: loops.map((loop) => rows(loop)).join("\n\n") });
  const area = (radius) => 12 * radius ** 2 * Math.sin(Math.PI / 12);

  it("are bodies, holes within them, and united where they overlap", async () => {
    expect(await shown(ring(0.25, 0.2), ring(0.75, 0.1).slice(1))).toMatchObject({
      pieces: 2,
      volume: expect.closeTo(area(0.2) + area(0.1), 3),
      warnings: [],
    });
    expect(await shown(ring(0.5, 0.2), ring(0.5, 0.4))).toMatchObject({
      pieces: 1,
      volume: expect.closeTo(area(0.4) - area(0.2), 3),
    });
    const union = await started({ union: [0.4, 0.6].map((x) => ({ polygon: ring(x, 0.2) })) }, [64, 64]);
    expect((await shown(ring(0.4, 0.2), ring(0.6, 0.2))).volume).toBeCloseTo(union.volume, 3);
  });

  it("are joined, with a warning, if they do not close", async () => {
    const { volume, warnings } = await shown(ring(0.5, 0.3).slice(0, 12), ring(0.5, 0.3).slice(12));
    expect(volume).toBeCloseTo(area(0.3), 3);
    expect(warnings).toEqual([expect.stringMatching(/break before line 14.*joined into one/)]);
  });
});
