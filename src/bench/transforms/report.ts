// The paper's table, the totals under each pipeline, and what they mean.
import type { IdentifiedFile } from '../calgary/identify.js';
import { CALGARY_FILES, type Pair } from '../calgary/manifest.js';
import type { Report } from '../render/report.js';
import type { Table } from '../render/table.js';
import { grouped, percent, signedPercent } from '../render/text.js';
import { type Figures, type Measured, figuresOf, gainOf, mediansOf, totalOf } from './rows.js';

/** A measured total this near a published one counts as a match. */
const CLOSE = 0.005;

export interface Row extends Measured {
  name: string;
  status: IdentifiedFile['status'];
}

export interface Result {
  preset?: string;
  stages: readonly string[];
  rows: readonly Row[];
  /** The Calgary files under each pipeline. Empty if that was not measured. */
  totals: readonly (Pair & { name: string })[];
  notes: readonly string[];
}

export function describePipeline({ preset, stages }: Result): string {
  return preset ? `preset ${preset} (${stages.join(', ')})` : `the pipeline ${stages.join(', ')}`;
}

export function reportOf(result: Result): Report {
  const { rows, totals, notes } = result;
  const calgary = rows.filter(({ published }) => published);
  const others = rows.filter(({ published }) => !published);
  const records = rows.map((row) => ({ file: row.name, ...figuresOf(row), status: row.status }));
  const published = totalOf(calgary).published!;
  const meaning = totals.length > 0 ? meaningOf(totals, published) : null;

  const sections: (string | Table)[] = [
    `BWT against BWTS in ${describePipeline(result)}. Every round trip was checked. Sizes are ` +
      "bytes, with BWT's index but no container. Gain is what BWTS saves, as a share of the " +
      'file (abs.) and of the size with BWT (rel.).' +
      (calgary.length > 0 ? " Published is Gil and Scott's table; diff. is ours against it." : ''),
  ];
  if (calgary.length > 0) sections.push(fileTable(calgary));
  if (calgary.length > 0 && others.length > 0) sections.push('Other files, totalled apart:');
  if (others.length > 0) sections.push(fileTable(others));
  sections.push(...notes);
  if (meaning) {
    const all = CALGARY_FILES.length;
    const which = calgary.length === all ? `all ${all}` : `${calgary.length} of the ${all}`;
    sections.push(`Totals for ${which} Calgary files:`, totalsTable(totals, published), meaning);
  }

  const summaryOf = (part: readonly Row[]): object | null =>
    part.length > 0 ? { total: figuresOf(totalOf(part)), median: mediansOf(part) } : null;
  const data = {
    preset: result.preset ?? null,
    pipeline: result.stages,
    files: records,
    ...summaryOf(calgary.length > 0 ? calgary : others),
    other_files: calgary.length > 0 ? summaryOf(others) : null,
    pipeline_totals: totals.map(({ name, ...pair }) => {
      return { name, bwt_bytes: pair.bwt, bwts_bytes: pair.bwts, relative_gain: gainOf(pair) };
    }),
    meaning,
    notes,
  };
  return { sections, records, data };
}

/** The rows either all have published figures or all lack them. */
function fileTable(rows: readonly Row[]): Table {
  const shown = rows[0].published ? Infinity : 4;
  const groups = [
    { heading: '', columns: ['File', 'Size'] },
    { heading: 'Measured BWT', columns: ['bytes', 'ratio'] },
    { heading: 'Measured BWTS', columns: ['bytes', 'ratio'] },
    { heading: 'Measured gain', columns: ['abs.', 'rel.'] },
    { heading: 'Published BWT', columns: ['bytes', 'diff.'] },
    { heading: 'Published BWTS', columns: ['bytes', 'diff.'] },
  ].slice(0, shown);
  const cells = (name: string, figures: Figures): string[] =>
    [
      [name, grouped(figures.size)],
      [grouped(figures.bwt_bytes), percent(figures.bwt_ratio)],
      [grouped(figures.bwts_bytes), percent(figures.bwts_ratio)],
      [percent(figures.absolute_gain), percent(figures.relative_gain)],
      [grouped(figures.published_bwt_bytes), signedPercent(figures.bwt_difference)],
      [grouped(figures.published_bwts_bytes), signedPercent(figures.bwts_difference)],
    ]
      .slice(0, shown)
      .flat();
  return {
    groups,
    rows: rows.map((row) =>
      cells(row.name + (row.status === 'altered' ? ' *' : ''), figuresOf(row)),
    ),
    footer: [cells('Total', figuresOf(totalOf(rows))), cells('Median', mediansOf(rows))],
  };
}

function totalsTable(totals: Result['totals'], published: Pair): Table {
  const cells = (name: string, pair: Pair): string[] => [
    name,
    grouped(pair.bwt),
    grouped(pair.bwts),
    percent(gainOf(pair)),
  ];
  return {
    groups: [{ heading: '', columns: ['Pipeline', 'BWT', 'BWTS', 'Gain'] }],
    rows: totals.map((total) => cells(`${total.name}, measured`, total)),
    footer: [cells('Published', published)],
  };
}

/** Two sentences, which claim no more than these totals bear out. */
function meaningOf(totals: Result['totals'], published: Pair): string {
  const widest = Math.max(...totals.map((total) => Math.abs(gainOf(total)!)));
  const distance = (name: string, transform: keyof Pair): number =>
    Math.abs(totals.find((total) => total.name === name)![transform] / published[transform] - 1);
  const [bwt, bwts] = [distance('bits-order0', 'bwt'), distance('bits-gamma', 'bwts')];
  const conclusion =
    Math.max(bwt, bwts) <= CLOSE
      ? 'so that gain very likely comes from two different back ends'
      : 'which is too loose a fit to explain that gain from these files alone';
  return (
    `With the same stages around them, BWT and BWTS differ here by ${percent(widest)} at most, ` +
    `where the paper reports a gain of ${percent(gainOf(published))}. ` +
    `Its BWT total is ${percent(bwt)} from bits-order0 and its BWTS total ${percent(bwts)} from ` +
    `bits-gamma (both our reconstructions, not the authors' code), ${conclusion}; ` +
    'what BWTS really gives is a bijection and no index.'
  );
}
