import { defineConfig } from "vitest/config";

export default defineConfig({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    include: ["{packages/*,plugins/*/*,examples/*}/test/**/*.test.ts"],
    exclude: ["{plugins/meshes/mpi,examples/playground}/test/**"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Built packages load as they do for users. Through vitest's loader their hot loops run 3 to 4 times slower.
    server: { deps: { external: [/\/dist\//] } },
  },
});
