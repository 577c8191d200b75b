import { gEquation } from "@isofront/combustion";
import { grid } from "@isofront/grid";
import { amr } from "@isofront/amr";
import { csv, gif, png, stl, vtk } from "@isofront/io";
import { component, createSimulation, MESH, PHYSICS } from "@isofront/kernel";
import { levelSet } from "@isofront/level-set";
import { navierStokes } from "@isofront/navier-stokes";
import { prescribedMotion } from "@isofront/prescribed-motion";
import { report } from "@isofront/report";
import { unpack } from "@isofront/viewer";
import { decode } from "fast-png";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { afterAll, expect, it } from "vitest";
import { z } from "zod";

const scratch = fs.mkdtempSync(join(tmpdir(), "isofront-test-"));
afterAll(() => fs.rmSync(scratch, { recursive: true }));

const recordingIn = (html) =>
  unpack(inflateSync(Buffer.from(/id="recording"[^>]*>([^<]*)/.exec(html)[1], "base64")));

async function run(
  output,
  {
    cells = [20, 24],
    physics = prescribedMotion({ normalSpeed: -1 }),
    end = 0.1,
    folder = fs.mkdtempSync(join(scratch, "run-")),
    source = undefined,
  } = {},
) {
  const each = (value) => cells.map(() => value);
  const description = {
    mesh: grid({ min: each(-1), max: each(1), cells }),
    interface: levelSet({ shape: { sphere: { center: [0.1, 0.3, 0].slice(0, cells.length), radius: 0.5 } } }),
    physics: [physics],
    time: { end },
    output,
  };
  const simulation = await createSimulation(description, {
    outputDirectory: folder,
    backend: "wasm",
    source,
  });
  await simulation.run();
  return { simulation, folder, read: (name) => fs.readFileSync(join(folder, name), "utf8") };
}

const PYTHON = ["/usr/bin/python3", "python3"].find(
  (python) => spawnSync(python, ["-c", "import vtkmodules.vtkIOXML"]).status === 0,
);

function readWithVtk(folder, cell) {
  const { stdout, stderr } = spawnSync(
    PYTHON,
    [join(import.meta.dirname, "read-vtk.py"), folder, `${cell}`],
    { encoding: "utf8" },
  );
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

it.runIf(PYTHON || process.env.CI)(
  "puts the cells of a stretched cylinder where VTK and the picture expect them",
  async () => {
    const folder = fs.mkdtempSync(join(scratch, "run-"));
    const simulation = await createSimulation(
      {
        mesh: grid({
          polar: true,
          min: [0, 0, 0],
          max: [1, 2 * Math.PI, 1],
          cells: [12, 40, 10],
          stretch: { z: "1 + z" },
        }),
        interface: gEquation({ shape: "(2*x + 2*y + z)/3 - 0.4" }),
        time: { end: 0 },
        output: [vtk(), png({ size: 32, field: "fraction", colourBar: false })],
      },
      { outputDirectory: folder, backend: "wasm" },
    );
    await simulation.run();
    const { centre, values, cells } = readWithVtk(folder, 2000);
    expect(cells).toBe(4800);
    expect(values.distance[0]).toBeCloseTo((2 * centre[0] + 2 * centre[1] + centre[2]) / 3 - 0.4, 2);
    const { data } = decode(fs.readFileSync(join(folder, "fraction_0000.png")));
    const red = (column, row) => data[3 * (32 * row + column)];
    // Beyond the rim, the inside and the outside.
    expect([red(0, 0), red(10, 22), red(24, 8)]).toEqual([208, 253, 68]);
  },
);

it.runIf(PYTHON || process.env.CI).each([[[30]], [[20, 24]], [[20, 24, 16]]])(
  "VTK's reader finds the same fields and surface on %j",
  async (cells) => {
    const d = cells.length;
    const fluids = {
      inside: { density: 1, viscosity: 0.1 },
      outside: { density: 3, viscosity: 0.1 },
      gravity: [1, -5, 2].slice(0, d),
    };
    const { simulation, folder } = await run([vtk({ every: 0.04 })], {
      cells,
      physics: d > 1 ? navierStokes(fluids) : undefined,
    });
    const { mesh } = simulation;
    const found = readWithVtk(folder, Math.floor(0.43 * mesh.cellCount));
    const at = (name) =>
      expect.closeTo(
        simulation.fieldNames.includes(name)
          ? mesh.sample(simulation.field(name), found.centre.slice(0, d))
          : 0,
        12,
      );
    const flow = {
      pressure: [at("pressure")],
      density: [at("density")],
      speed: [at("speed")],
      velocity: ["X", "Y", "Z"].map((axis) => at(`velocity${axis}`)),
    };
    expect(found.values).toEqual({
      distance: [at("distance")],
      fraction: [at("fraction")],
      ...(d > 1 ? flow : {}),
    });
    expect(found).toMatchObject({
      times: [0, 0.04, 0.08, 0.1],
      cells: mesh.cellCount,
      facets: simulation.interface.regions[0].surface().facets.length / d,
    });
    expect(found.surfaceBounds[1]).toBeCloseTo(simulation.diagnostics().maxX, 2);
    if (d === 3) expect(found.volume / simulation.diagnostics().volume).toBeCloseTo(1, 1);
  },
);

it.runIf(PYTHON || process.env.CI)("VTK's reader opens a surface that has vanished", async () => {
  expect(readWithVtk((await run([vtk()], { end: 0.7 })).folder, 0).facets).toBe(0);
});

it.runIf(PYTHON || process.env.CI).each([[[16, 24]], [[12, 8, 8]]])(
  "VTK's reader finds the patches of a refined mesh on %j [long]",
  async (cells) => {
    const d = cells.length;
    const mesh = amr({ min: cells.map(() => -1), max: cells.map((n) => n / 8 - 1), cells, levels: 3 });
    const folder = fs.mkdtempSync(join(scratch, "run-"));
    const simulation = await createSimulation(
      { mesh, interface: levelSet({ shape: "x + 0.9 + 0.1 * y" }), time: { end: 0 }, output: [vtk()] },
      { outputDirectory: folder },
    );
    await simulation.run();
    const script = join(import.meta.dirname, "read-vtk-nested.py");
    const { stdout, stderr } = spawnSync(PYTHON, [script, join(folder, "fields_0000.vthb")], {
      encoding: "utf8",
    });
    expect(stderr).toBe("");
    const found = JSON.parse(stdout);
    expect(found.flatMap(({ values }) => values)).toEqual([
      ...simulation.mesh.read(simulation.field("fraction")),
    ]);
    const { spacing, patches } = simulation.mesh.topology().levels[2];
    expect(found.at(-1).bounds[1]).toBeCloseTo(patches.at(-1).to[0] * spacing[0] - 1, 12);
    // The reader hides what finer patches cover, and the rest fills the domain once.
    const visible = found.reduce((sum, { level, visible }) => sum + visible / 2 ** (d * level), 0);
    expect(visible).toBe(cells.reduce((count, n) => count * n));
    await simulation.dispose();
  },
);

it("writes rows at exact times, with probes, and empty cells for what is undefined", async () => {
  const probes = {
    'a,"b"': { field: "distance", at: [0.9, 0.3] },
    "=1+1": { field: "distance", at: [1, 1] },
  };
  const [head, ...rows] = (await run([csv({ every: 0.1, probes })], { end: 0.65 }))
    .read("diagnostics.csv")
    .trimEnd()
    .split("\n");
  expect(head).toBe(`time,volume,surface,pieces,centroidX,centroidY,minX,minY,maxX,maxY,"a,""b""",'=1+1`);
  expect(rows.map((row) => row.split(",")[0]).join()).toBe("0,0.1,0.2,0.3,0.4,0.5,0.6,0.65");
  expect(Number(rows[1].split(",")[10])).toBeCloseTo(0.4, 2);
  expect(rows.at(-1)).toMatch(/^0.65,0,0,0,,,,,,,\d/);
});

it.each([[[20, 24]], [[20, 24, 16]]])("draws the front where it is, with y up, on %j", async (cells) => {
  const { folder } = await run([png({ colourBar: false, size: 200, field: "distance" })], { cells });
  const { width, height, data } = decode(fs.readFileSync(join(folder, "distance_0010.png")));
  const isWhite = (pixel) => data.subarray(3 * pixel, 3 * pixel + 3).every((value) => value > 220);
  const lineNear = (x, y) =>
    [0, -1, 1, -width, width].some((step) =>
      isWhite(width * Math.round(100 - 100 * y) + Math.round(100 + 100 * x) + step),
    );
  expect([width, height]).toEqual([200, 200]);
  expect([lineNear(0.1, 0.7), lineNear(0.5, 0.3), lineNear(0.1, -0.7), lineNear(0.1, 0.3)]).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

it("moves earlier results aside, and leaves other files alone", async () => {
  const { folder, read } = await run([csv(), png({ size: 16 })]);
  const first = read("diagnostics.csv");
  fs.writeFileSync(join(folder, "notes.txt"), "mine");
  fs.writeFileSync(join(folder, "other.csv"), "mine too");
  await run([csv({ file: "other.csv" })], { folder });
  await run([csv()], { folder });
  expect(fs.readdirSync(folder).sort()).toEqual([
    ".isofront-files",
    "diagnostics.csv",
    "earlier",
    "notes.txt",
  ]);
  expect([
    read("earlier/1/diagnostics.csv"),
    read("earlier/1/other.csv"),
    read("earlier/2/other.csv").slice(0, 4),
  ]).toEqual([first, "mine too", "time"]);
});

it("keeps a name that is markup and a path as text in VTK, in the report and in file names", async () => {
  const name = `../"/><x a='&`;
  const named = component({
    kind: PHYSICS,
    type: "named",
    description: "",
    options: z.strictObject({}),
    needs: { mesh: MESH },
    create: (_, { mesh }, field = mesh.field(name)) => ({
      fields: { [name]: () => field },
      diagnostics: () => ({ [name]: 1 }),
    }),
  });
  const { folder, read } = await run([vtk(), png({ field: name }), report({ field: name })], {
    physics: named(),
  });
  expect(read("fields_0000.vti")).toContain("../&#34;/&#62;&#60;x a=&#39;&#38;");
  expect(recordingIn(read("report.html")).scene.fields).toContain(name);
  for (const file of ["fields_0000.vti", "report.html"]) expect(read(file)).not.toContain("<x ");
  expect(fs.readdirSync(folder).filter((file) => file.endsWith("_0000.png"))).toHaveLength(1);
});

it("writes a report that needs nothing else, in which the user's text stays text", async () => {
  const html = (
    await run([report()], { source: { name: "<b>", text: "</pre><script>alert(1)</script>" }, end: 0.7 })
  ).read("report.html");
  expect(html.replace(/<script id.*/s, "")).not.toMatch(/<b>|<script>alert|https?:|NaN|undefined/);
  const { frames, scene, rows } = recordingIn(html);
  expect([
    frames[0].time,
    frames.at(-1).time,
    frames[0].fronts.length > 0,
    frames.at(-1).fronts.length,
  ]).toEqual([0, 0.7, true, 0]);
  expect([scene.fields, rows.at(-1).volume]).toEqual([["fraction"], 0]);
});

it("keeps the report of a long run of noise under 20 MB, with frames from start to end [long]", async () => {
  const noisy = component({
    kind: PHYSICS,
    type: "noisy",
    description: "Has many fields that do not compress.",
    options: z.strictObject({}),
    needs: { mesh: MESH },
    create(_, { mesh }) {
      const field = mesh.field("noise");
      const values = Float64Array.from({ length: mesh.cellCount }, (_, n) => (Math.sin(n) * 1e6) % 1);
      const shuffled = () => (
        mesh.write(
          field,
          values.map((x, n) => (values[n] = (x * 4097 + 0.1) % 1)),
        ),
        field
      );
      return { fields: Object.fromEntries([..."abcdefgh"].map((name) => [name, shuffled])) };
    },
  });
  const html = (await run([report({ every: 0.01 })], { cells: [192, 192], physics: noisy(), end: 1.2 })).read(
    "report.html",
  );
  const times = recordingIn(html).frames.map(({ time }) => time);
  expect(html.length).toBeGreaterThan(5e6);
  expect(html.length).toBeLessThan(20e6);
  expect([times[0], times.at(-1)]).toEqual([0, 1.2]);
  expect(Math.max(...times.slice(1).map((time, n) => time - times[n]))).toBeLessThan(0.1);
});

it("puts a colour bar below a picture, from the low end of the scale to the high one", async () => {
  const { folder } = await run([png({ size: 200, range: [0, 1] })]);
  const { width, height, data } = decode(fs.readFileSync(join(folder, "frame_0000.png")));
  const colourAt = (x, y) => [...data.subarray(3 * (x + y * width), 3 * (x + y * width) + 3)];
  expect([width, height]).toEqual([200, 244]);
  expect([colourAt(0, 208), colourAt(199, 208)]).toEqual([colourAt(2, 2), colourAt(110, 70)]);
});

it("writes a GIF with a picture for each frame", async () => {
  const bytes = fs.readFileSync(
    join((await run([gif({ every: 0.025, size: 64, colourBar: false })])).folder, "animation.gif"),
  );
  expect([bytes.toString("latin1", 0, 6), bytes.readUInt16LE(6), bytes.readUInt16LE(8)]).toEqual([
    "GIF89a",
    64,
    64,
  ]);
  // Each picture follows a block that gives its delay, in hundredths of a second.
  expect(bytes.toString("hex").match(/21f904000800/g)).toHaveLength(5);
});

it("finishes the files of a run that a script stops early", async () => {
  const folder = fs.mkdtempSync(join(scratch, "run-"));
  const simulation = await createSimulation(
    {
      mesh: grid({ min: [-1, -1], max: [1, 1], cells: [20, 20] }),
      interface: levelSet({ shape: "hypot(x, y) - 0.5" }),
      physics: [prescribedMotion({ normalSpeed: -1 })],
      time: { end: 0.4 },
      output: [report()],
    },
    { outputDirectory: folder },
  );
  const { time } = simulation.step();
  await simulation.dispose();
  const { frames } = recordingIn(fs.readFileSync(join(folder, "report.html"), "utf8"));
  expect(frames.map((frame) => frame.time)).toEqual([0, time]);
});

it("draws an axisymmetric run on both sides of its axis", async () => {
  const folder = fs.mkdtempSync(join(scratch, "run-"));
  const plain = { colourBar: false, size: 64 };
  const simulation = await createSimulation(
    {
      mesh: grid({ min: [0, 0], max: [1, 2], cells: [16, 32], axisymmetric: true }),
      interface: levelSet({ shape: "hypot(x, y - 0.8) - 0.5" }),
      time: { end: 0 },
      output: [png({ ...plain, name: "whole" }), png({ ...plain, name: "half", mirror: false })],
    },
    { outputDirectory: folder },
  );
  await simulation.run();
  const [whole, half] = ["whole", "half"].map((name) =>
    decode(fs.readFileSync(join(folder, `${name}_0000.png`))),
  );
  const greens = ({ width, data }, column) =>
    Array.from({ length: 64 }, (_, row) => data[3 * (row * width + column) + 1]);
  expect([whole.width, half.width]).toEqual([64, 32]);
  for (let x = 1; x < 32; x++)
    for (const column of [32 + x, 31 - x]) expect(greens(whole, column)).toEqual(greens(half, x));
});

it("refuses an interval that would write millions of files", () =>
  expect(run([png({ every: 1e-9 })])).rejects.toThrow(/output\[0\].every: .* over a million files/));

it("writes an STL that can start another run", async () => {
  const cells = [24, 24, 24];
  const { simulation, folder } = await run([stl({ every: 0.1 })], { cells });
  const again = await createSimulation(
    {
      mesh: grid({ ...simulation.mesh.bounds, cells }),
      interface: levelSet({ shape: { stl: join(folder, "surface_0001.stl") } }),
      time: { end: 0 },
    },
    { readFile: async (name) => fs.readFileSync(name) },
  );
  expect(again.diagnostics().volume / simulation.diagnostics().volume).toBeCloseTo(1, 1.5);
  await expect(run([stl()])).rejects.toThrow(/output\[0\].*needs a 3D mesh/);
});

it.each([
  [
    [csv({ probes: { p: { field: "distanse", at: [0, 0] } } })],
    'output[0].probes.p.field: there is no field "distanse". Did you mean "distance"?',
  ],
  [
    [csv({ probes: { p: { field: "distance", at: [0, 2] } } })],
    "output[0].probes.p.at: expected a point in the domain",
  ],
  [[csv({ probes: { volume: { field: "distance", at: [0, 0] } } })], "already a column"],
  [[csv(), csv()], "output[1].file: another output already writes diagnostics.csv"],
  [[csv({ file: "../up.csv" })], "expected a plain file name"],
  [[csv(), png({ field: "speed" })], 'output[1].field: there is no field "speed"'],
])("refuses mistake %# and writes nothing", async (output, message) => {
  const folder = join(scratch, "never");
  await expect(run(output, { folder })).rejects.toThrow(message);
  expect(fs.existsSync(folder)).toBe(false);
});
