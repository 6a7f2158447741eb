/** Text with each no-break or other Unicode space made plain, and those of no width left out. */
export function plainSpaces(text: string): string {
  return text.replace(/\p{Zs}/gu, " ").replace(/[\u200B\uFEFF]/g, "");
}

/** The same for all the spellings of a name that look alike, however its accents and spaces are encoded. */
export function plainName(name: string): string {
  return plainSpaces(name).normalize();
}
