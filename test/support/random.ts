export { seeded } from "../../validation/random.js";

export const randomVector = (length, random) => Float64Array.from({ length }, random);
