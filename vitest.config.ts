import { configDefaults, defineConfig } from "vitest/config";

/** Node 20 has relaxed SIMD behind a flag. */
const relaxedSimd = Number(process.versions.node.split(".")[0]) < 21 ? ["--experimental-wasm-relaxed-simd"] : [];
const numerical = ["test/{linalg,physics,control,simulation,reference}/**/*.test.ts", "test/threads/results.test.ts"];
const shared = { setupFiles: ["test/support/select-build.ts"], testTimeout: 120_000, hookTimeout: 120_000 };

// The numerical tests run on both builds of the core.
export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...shared,
          name: "simd",
          include: ["test/**/*.test.ts"],
          exclude: [...configDefaults.exclude, "test/browser/**", "test/install/**"],
          env: { CORE_BUILD: "simd" },
        },
      },
      {
        test: { ...shared, name: "relaxed", include: numerical, execArgv: relaxedSimd, env: { CORE_BUILD: "relaxed" } },
      },
    ],
  },
});
