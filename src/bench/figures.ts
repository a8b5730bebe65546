// Arithmetic for tables, in which a figure that does not exist is null rather than NaN.

export function quotient(part: number, whole: number): number | null {
  return whole === 0 ? null : part / whole;
}

export function median(values: readonly (number | null)[]): number | null {
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  if (sorted.length === 0) return null;
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
