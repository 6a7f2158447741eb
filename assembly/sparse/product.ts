import { I32 } from "../flat";
import { Csr } from "./csr";

/** out ← A B, by Gustavson's method. `place` is workspace: −1 for each column of B, before and after. */
export function multiplyMatrices(a: Csr, b: Csr, place: I32, out: Csr): void {
  out.reserve(a.rows, 0);
  out.rows = a.rows;
  let count = 0;
  for (let i = 0; i < a.rows; i++) {
    out.start[i] = count;
    for (let k = a.start[i], end = a.start[i + 1]; k < end; k++) {
      const factor = a.value[k];
      const from = b.start[a.column[k]];
      const to = b.start[a.column[k] + 1];
      out.reserve(a.rows, count + to - from);
      const column = out.column;
      const value = out.value;
      for (let m = from; m < to; m++) {
        const j = b.column[m];
        if (place[j] < 0) {
          column[count] = j;
          value[count] = 0;
          place[j] = count++;
        }
        value[place[j]] += factor * b.value[m];
      }
    }
    for (let k = out.start[i]; k < count; k++) place[out.column[k]] = -1;
  }
  out.start[a.rows] = count;
}
