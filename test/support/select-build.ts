import { type Build, selectBuild } from "../../src/wasm/builds.js";

const build = process.env.CORE_BUILD as Build;
// Test files that share a process keep the core that it has compiled.
globalThis.hasBuild ??= await selectBuild(build);
if (!globalThis.hasBuild) throw new Error(`This engine does not run the ${build} build of the core.`);
