import type { Scales } from "../picture.js";
import type { Series } from "../series.js";

/** What report.html holds for its script. */
export interface ReportData {
  settings: string;
  series: Series;
  steps: number;
  warnings: string[];
  notes: string[];
  failure?: string;
  /** The scene and the pictures are packed, in base 64. */
  film?: { scene: string; pictures: string[]; times: number[]; scales: Scales };
}

/** What a sweep's page holds for its script. */
export interface SweepData {
  runs: { label: string; series: Series; last: Series; failure?: string }[];
}

export function readPageData<T>(): T {
  return JSON.parse(document.getElementById("data")!.textContent) as T;
}
