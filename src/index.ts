export { parseCase } from "./case/parse-case.js";
export { InputError, NumericalError } from "./errors.js";
export { readMesh } from "./io/mesh/read-mesh.js";
export { Simulation } from "./library/simulation.js";

export type { Case, Control } from "./case/schema.js";
export type { SimulationOptions } from "./library/options.js";
export type { Mesh } from "./mesh/mesh.js";
export type { Fields, Row, Warning } from "./simulation/results.js";
