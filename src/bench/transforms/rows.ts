// The columns of the paper's table, for a file or a set of files.
import type { Pair } from '../calgary/manifest.js';
import { sum } from '../../runtime/sum.js';
import { median, quotient } from '../figures.js';

export interface Measured extends Pair {
  size: number;
  published?: Pair;
}

const COLUMNS = {
  size: (row) => row.size,
  bwt_bytes: (row) => row.bwt,
  bwts_bytes: (row) => row.bwts,
  bwt_ratio: (row) => quotient(row.bwt, row.size),
  bwts_ratio: (row) => quotient(row.bwts, row.size),
  absolute_gain: (row) => quotient(row.bwt - row.bwts, row.size),
  relative_gain: (row) => gainOf(row),
  published_bwt_bytes: ({ published }) => published?.bwt ?? null,
  published_bwts_bytes: ({ published }) => published?.bwts ?? null,
  published_relative_gain: ({ published }) => (published ? gainOf(published) : null),
  bwt_difference: ({ bwt, published }) => (published ? bwt / published.bwt - 1 : null),
  bwts_difference: ({ bwts, published }) => (published ? bwts / published.bwts - 1 : null),
} satisfies Record<string, (row: Measured) => number | null>;

/** Named as in the CSV and the JSON. Ratios, gains and differences are fractions. */
export type Figures = Record<keyof typeof COLUMNS, number | null>;

function eachColumn(value: (column: (row: Measured) => number | null) => number | null): Figures {
  const entries = Object.entries(COLUMNS).map(([name, column]) => [name, value(column)]);
  return Object.fromEntries(entries);
}

/** What BWTS saves, as a fraction of the size with BWT. */
export function gainOf({ bwt, bwts }: Pair): number | null {
  return quotient(bwt - bwts, bwt);
}

export function figuresOf(row: Measured): Figures {
  return eachColumn((column) => column(row));
}

/** The median of each column on its own, as in the paper. */
export function mediansOf(rows: readonly Measured[]): Figures {
  return eachColumn((column) => median(rows.map(column)));
}

export function sumPairs(pairs: readonly Pair[]): Pair {
  return { bwt: sum(pairs.map(({ bwt }) => bwt)), bwts: sum(pairs.map(({ bwts }) => bwts)) };
}

export function totalOf(rows: readonly Measured[]): Measured {
  const published = rows.flatMap((row) => row.published ?? []);
  return {
    size: sum(rows.map(({ size }) => size)),
    ...sumPairs(rows),
    published: published.length === rows.length ? sumPairs(published) : undefined,
  };
}
