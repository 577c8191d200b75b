import { defineConfig } from "vitest/config";

/** A test or `describe` with `[long]` in its title is run by `npm run test:long`, and every other by `npm test`. */
const [LONG, QUICK] = [/\[long\]/, /^(?![^]*\[long\])/];

export default defineConfig(({ mode }) => ({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    include: ["{packages/*,plugins/*/*,examples/*}/test/**/*.test.ts"],
    exclude: ["{plugins/meshes/mpi,examples/playground}/test/**"],
    testNamePattern: mode === "long" ? LONG : QUICK,
    maxWorkers: "100%",
    // Test files share their processes, and so the packages and stencils that have been loaded and compiled.
    isolate: false,
    // Most quick tests end before V8's inlining repays its cost. Hot loops in JavaScript run slower without it.
    execArgv: mode === "long" ? [] : ["--no-turbo-inlining"],
    globalSetup: ".ci/scratch.js",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Built packages load as they do for users. Through vitest's loader their hot loops run 3 to 4 times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
