import { prepareTridiagonal } from "@isofront/linalg";
import { box, denseLayout, Engine, placeOf } from "@isofront/stencil";
import { expect, it } from "vitest";

const row = (inputs) => inputs.map((each) => each.here);
const SIZES = [[1], [2], [17], [3, 11], [9, 1, 2], [70, 50, 11]];

it.each(["zero", "level", "cyclic"].flatMap((ends) => [1, 2].map((threads) => [ends, threads])))(
  "solves random dominant systems along every axis, with %s ends, on %i threads",
  async (ends, threads) => {
    const engine = new Engine({ backend: "wasm", threads });
    let seed = 7;
    const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5;
    for (const cells of SIZES) {
      const [target, ...inputs] = engine.blocks(denseLayout(box(cells)), 5).blocks;
      inputs.forEach(({ values }, n) => values.forEach((_, i) => (values[i] = random() + (n === 1 ? 2 : 0))));
      for (const [axis, length] of cells.entries()) {
        const adds = axis === 1;
        target.values.fill(5);
        prepareTridiagonal(engine, { cells, axis, ends, row, inputs, target, adds })();
        let worst = 0;
        for (let n = 0; n < cells.reduce((p, q) => p * q); n++) {
          const index = cells.map(
            (size, a) => Math.floor(n / cells.slice(0, a).reduce((p, q) => p * q, 1)) % size,
          );
          const unknown = (steps) => {
            const j = index[axis] + steps;
            if (ends === "zero" && (j < 0 || j >= length)) return 0;
            const image = ends === "cyclic" ? (j + length) % length : Math.max(0, Math.min(j, length - 1));
            return target.values[placeOf(target, ...index.with(axis, image))] - (adds ? 5 : 0);
          };
          const [lower, diagonal, upper, right] = inputs.map(
            (block) => block.values[placeOf(block, ...index)],
          );
          worst = Math.max(
            worst,
            Math.abs(lower * unknown(-1) + diagonal * unknown(0) + upper * unknown(1) - right),
          );
        }
        expect(worst).toBeLessThan(1e-13);
      }
    }
    await engine.dispose();
  },
);
