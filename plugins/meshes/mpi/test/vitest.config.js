import { defineConfig } from "vitest/config";

/** Ranks wait on one another, so these tests run while no others do. */
export default defineConfig({ test: { dir: import.meta.dirname, testTimeout: 300_000 } });
