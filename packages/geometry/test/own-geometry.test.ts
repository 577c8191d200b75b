import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { parseOutline } from "../src/formats/outline.js";
import { parseStl } from "../src/formats/stl.js";
import { asciiStl, binaryStl, centresOf, cube, cuboid, globe, largestError, started } from "./support.js";

const toCircle = (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.3;
const bytesOf = (text) => (typeof text === "string" ? Buffer.from(text) : text);

it("a disc less a concentric one has the area of the ring", async () => {
  const difference = [0.4, 0.2].map((radius) => ({ circle: { center: [0.5, 0.5], radius } }));
  expect((await started({ difference }, [64, 64])).volume).toBeCloseTo(0.12 * Math.PI, 5);
});

describe("an array of values", () => {
  const cells = [40, 30];
  const values = centresOf(cells).map(([x, y]) => toCircle(x, y));

  it.each([Array, Float64Array, Float32Array])("is taken cell by cell, x fastest", async (Type) => {
    expect(largestError((await started(Type.from(values), cells)).values, cells, toCircle)).toBeLessThan(
      1e-7,
    );
  });

  it("combines with other forms", async () => {
    const { volume } = await started({ intersection: [values, "x - 0.5"] }, cells);
    expect(volume / (0.045 * Math.PI)).toBeCloseTo(1, 2);
  });

  it("is refused with the wrong length, a NaN, or as a mask", async () => {
    await expect(started(values.slice(1), cells)).rejects.toThrow(
      /shape: expected 1200 values.*40 × 30.*got 1199/,
    );
    await expect(started(Float64Array.from(values).fill(NaN, 7, 8), cells)).rejects.toThrow(/entry 7 is NaN/);
    await expect(
      started(
        values.map((v) => +(v < 0)),
        cells,
      ),
    ).rejects.toThrow(/0.5 − mask/);
  });
});

describe("a polygon", () => {
  const ring = Array.from({ length: 200 }, (_, i) =>
    [Math.cos, Math.sin].map((f) => 0.5 + 0.3 * f((Math.PI * i) / 100)),
  );

  it.each([
    ["anticlockwise", ring],
    ["clockwise", ring.toReversed()],
    ["closed", [...ring, ring[0]]],
    ["in a file", "ring.csv"],
    ["in other units", { file: "mm.csv", scale: 1e-3, translate: [0.5, 0.5] }],
  ])("gives the distance to a circle when %s", async (_, polygon) => {
    const files = {
      "ring.csv": ring.join("\n"),
      "mm.csv": ring.map((p) => p.map((x) => 1e3 * (x - 0.5))).join("\n"),
    };
    expect(
      largestError((await started({ polygon }, [64, 50], files)).values, [64, 50], toCircle),
    ).toBeLessThan(1e-4);
  });

  it("has no front along the domain's boundary", async () => {
    const polygon = [
      [0, 0],
      [0.4, 0],
      [0.4, 0.6],
      [0, 0.6],
    ];
    const { values } = await started({ box: { min: [0, 0], max: [0.4, 0.6] } }, [32, 32]);
    (await started({ polygon }, [32, 32])).values.forEach((found, n) =>
      expect(found).toBeCloseTo(values[n], 12),
    );
  });

  it("is refused if it is flat, or on a 3D mesh", async () => {
    await expect(
      started(
        {
          polygon: [
            [0, 0],
            [1, 1],
            [2, 2],
          ],
        },
        [8, 8],
      ),
    ).rejects.toThrow(/polygon: .*one line/);
    await expect(started({ polygon: ring }, [8, 8, 8])).rejects.toThrow(/needs a 2D mesh/);
  });

  it("is read from disk by a script that gives no environment", async () => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "isofront-"));
    const polygon = path.join(folder, "côte.csv");
    await expect(started({ polygon }, [32, 32], null)).rejects.toThrow(/there is no file .*côte.csv/);
    fs.writeFileSync(polygon, ring.join("\n"));
    expect((await started({ polygon }, [32, 32], null)).volume).toBeCloseTo(0.09 * Math.PI, 3);
    fs.rmSync(folder, { recursive: true });
  });
});

describe("a CSV file", () => {
  const clean = "0.25,-0.5\n1,0.5\n0.5,1.5e1\n";
  const read = (text) => [...parseOutline(bytesOf(text), "a.csv", () => {}).points];

  it.each([
    ["a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeffx,y\n${clean}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le").swap16()],
    ["a title in a code page", Buffer.from(`Côte,2024\n\nx [m],y [m]\n${clean}`, "latin1")],
    ["semicolons and decimal commas", "sep=;\nX;Y\n0,25;-0,5\n;\n1;0,5\n0,5;1,5E+01;\n"],
    ["quotes", '"0,25","-0,5"\n"1","0,5"\n"0,5","15"'],
    ["spaces and comments", "# 1 2\n  0.25   -0.5\n\n  1  .5\n# 3 4\n  0.5  15.\n"],
    ["tabs and an empty column", "\t0.25\t−0.5\n\t1\t0.5\n\t0.5\t15"],
    ["named columns among others", ",name,y,x\n0,a,-0.5,0.25\n1,b,0.5,1\n2,c,15,0.5\n"],
  ])("with %s gives the clean file's points", (_, text) => {
    expect(read(text)).toEqual([0.25, -0.5, 1, 0.5, 0.5, 15]);
  });

  it.each([
    ["0,25,0,5\n1,0,0,5\n", /a.csv:1: expected 2 columns; got 4/],
    ["x,y\n\n1,2\n3,\n4,5", /a.csv:4: expected two numbers/],
    ["0.1,O.2\n1,2\n3,4\n4,5", /a.csv:1: expected two numbers/],
    ["O.1,0.2\n1,2\n3,4\n4,5", /a.csv:1: expected two numbers/],
    ["n/a,0.2\n1,2\n3,4\n4,5", /a.csv:1: expected two numbers/],
    ["x,y\nabout 1,2\n3,4\n4,5", /a.csv:2: expected two numbers/],
    ["NaN,NaN\n1,2\n3,4", /a.csv:1: expected two numbers/],
    ["1,2\n#DIV/0!,4\n4,5", /a.csv:2: expected two numbers/],
    ["0.5;1\n1,234;2\n3;4", /a.csv:2: the comma in 1,234/],
    ['1,2\n3,4\n"1,234",5', /a.csv:3: the comma in 1,234/],
    ["1,2\n1e999,3", /a.csv:2: .*too large/],
    ["x,y\n", /found none/],
  ])("%j is refused with its line", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe("an STL file", () => {
  const solid = (content, n = 32, options = {}) =>
    started({ stl: { file: "a.stl", ...options } }, [n, n, n], { "a.stl": content });
  const triangles = cube(0.25, 0.75);

  it.each([
    ["ASCII", asciiStl(triangles)],
    ["binary", binaryStl(triangles)],
    ["binary with a header that starts with solid", binaryStl(triangles, "solid cube\nfacet normal")],
  ])("of a cube in %s gives its volume and depth", async (_, content) => {
    const { volume, values } = await solid(content, 64);
    expect(Math.abs(volume / 0.125 - 1)).toBeLessThan(0.02);
    expect(values[32 * (1 + 64 + 64 ** 2)]).toBeCloseTo(-0.25 + 1 / 128, 9);
  });

  it.each([
    ["in capitals with CRLF", asciiStl(triangles).toUpperCase().replaceAll("\n", "\r\n")],
    ["in UTF-16", Buffer.from(`\ufeff${asciiStl(triangles)}`, "utf16le")],
    ["on one line", asciiStl(triangles).replaceAll("\n", " ")],
    ["with a keyword as its name", asciiStl(triangles).replaceAll("part", "vertex of a b c")],
    ["with padding", Buffer.concat([binaryStl(triangles, "solid"), Buffer.alloc(2)])],
  ])("is read %s", (_, content) => {
    expect([...parseStl(bytesOf(content), "a.stl")]).toEqual(triangles.flat(2));
  });

  it("gives the distance to a sphere everywhere, though part of it lies outside", async () => {
    const { values } = await solid(asciiStl(globe([0.1, 0.5, 0], 0.3, 60)), 40);
    const exact = (x, y, z) => Math.hypot(x - 0.1, y - 0.5, z) - 0.3;
    expect(largestError(values, [40, 40, 40], exact)).toBeLessThan(0.25 / 40);
  });

  const [below, above] = [15.5 / 32 - 1e-5, 15.5 / 32 + 1e-5];
  it.each([
    [
      "nearly touch",
      [
        [0.2, below],
        [above, 0.8],
      ],
      (x) => x > 0.2 && x < 0.8 && (x < below || x > above),
    ],
    [
      "share a face",
      [
        [0.2, 15.5 / 32],
        [15.5 / 32, 0.8],
      ],
      (x) => x > 0.2 && x < 0.8,
    ],
    [
      "overlap",
      [
        [0.2, 0.6],
        [0.4, 0.8],
      ],
      (x) => x > 0.2 && x < 0.8,
    ],
  ])("has the right sign for bodies that %s, whichever way facets face", async (_, spans, isInside) => {
    const bodies = spans.flatMap(([from, to]) => cuboid([from, 0.25, 0.25], [to, 0.75, 0.75]));
    const { values } = await solid(binaryStl(bodies.map((t, n) => (n % 3 ? t : t.toReversed()))));
    const within = (x) => Math.abs(x - 0.5) < 0.25;
    const wrong = centresOf([32, 32, 32]).filter(
      ([x, y, z], n) => values[n] < 0 !== (isInside(x) && within(y) && within(z)),
    );
    expect(wrong).toEqual([]);
  });

  it("takes a shell within another as a cavity, and a repeated triangle as one", async () => {
    const { volume } = await solid(binaryStl([...cube(0.125, 0.875), ...triangles, triangles[0]]));
    expect(volume / (0.75 ** 3 - 0.125)).toBeCloseTo(1, 1);
  });

  it("names the cause if it is cut short or is in millimetres", async () => {
    await expect(solid(binaryStl(triangles, "solid").subarray(0, 600))).rejects.toThrow(
      /need 684 bytes, not 600/,
    );
    await expect(solid(asciiStl(triangles).replace("0.75", "abc"))).rejects.toThrow(
      /a.stl:5: expected three numbers/,
    );
    for (const low of [250, 0, -250])
      await expect(solid(binaryStl(cube(low, 750)))).rejects.toThrow(/misses the domain.*750.*scale: 0.001/);
    expect((await solid(binaryStl(cube(250, 750)), 32, { scale: 0.001 })).volume).toBeCloseTo(0.125, 2);
  });

  it("is refused if it is far larger than the domain that it crosses, unless its scale is given", async () => {
    await expect(solid(binaryStl(cube(0.5, 750)))).rejects.toThrow(/far larger.*750.*scale: 0.001/);
    expect((await solid(binaryStl(cube(0.5, 750)), 32, { scale: 1 })).volume).toBeCloseTo(0.125, 2);
  });
});
