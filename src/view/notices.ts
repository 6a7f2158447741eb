/** Whether a warning casts doubt on the results. The others only tell of something that has happened. */
export function isDoubt({ kind }: { kind: string }): boolean {
  return kind !== "solid-left";
}
