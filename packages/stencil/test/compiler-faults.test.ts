import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, it } from "vitest";

const SCRIPT = `import { box, BoxList, denseLayout, Engine, output, stencil } from "@isofront/stencil";
const engine = new Engine({ backend: "native" });
const target = engine.block(denseLayout(box([8])));
engine.bind(stencil("seven", { target: output }, ({ target }) => target.set(7)), { target }, new BoxList(1, [box([8])])).run();
console.log(target.values[target.origin]);`;

describe.runIf(process.platform === "linux" && spawnSync("gcc", ["--version"]).status === 0)(
  "the native back end",
  () => {
    const folder = () => fs.mkdtempSync(join(inject("scratch"), "cache-"));
    const run = (env) => {
      const options = { cwd: import.meta.dirname, encoding: "utf8", env: { ...process.env, ...env } };
      const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", SCRIPT], options);
      return stdout.trim() || stderr;
    };

    it("takes a compiler with arguments, and builds again what was cut short in the cache", () => {
      const env = { ISOFRONT_CACHE: folder(), CC: "gcc -pipe" };
      expect(run(env)).toBe("7");
      const libraries = fs.readdirSync(env.ISOFRONT_CACHE).filter((name) => name.endsWith(".so"));
      for (const name of libraries) fs.truncateSync(join(env.ISOFRONT_CACHE, name), 5000);
      expect([libraries.length, run(env)]).toEqual([2, "7"]);
    });

    it("tries a compile that dies again, with the same flags", () => {
      const cache = folder();
      const [compiler, log] = ["cc", "log"].map((name) => join(cache, name));
      fs.writeFileSync(
        compiler,
        `#!/bin/sh\necho "$@" >> ${log}\n[ $(wc -l < ${log}) = 1 ] && kill -9 $$\nexec gcc "$@"\n`,
        { mode: 0o755 },
      );
      expect(run({ ISOFRONT_CACHE: cache, CC: compiler })).toBe("7");
      const [died, again] = fs.readFileSync(log, "utf8").split("\n");
      expect(again).toBe(died);
    });
  },
);
