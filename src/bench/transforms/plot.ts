// Bars for each file: the ratio with each transform, and the gain, measured and published.
import { COLOURS, element, label, line, linearScale, picture } from '../render/svg.js';
import { cut, grouped, percent, printable } from '../render/text.js';
import { type Result, type Row, describePipeline } from './report.js';
import { type Figures, figuresOf, totalOf } from './rows.js';

const MOST_FILES = 40;
const NAME_COLUMNS = 22;
const PANEL_WIDTH = 310;
/** Room for the figure at the end of a bar. */
const PANEL_GAP = 70;
const TOP = 116;
const ROW_HEIGHT = 28;
const BAR_HEIGHT = 10;

interface Series {
  name: string;
  column: keyof Figures;
  colour: string;
}

interface Bars {
  name: string;
  figures: Figures;
  isTotal?: boolean;
}

const RATIOS: Series[] = [
  { name: 'BWT', column: 'bwt_ratio', colour: '#56b4e9' },
  { name: 'BWTS', column: 'bwts_ratio', colour: COLOURS.blue },
];
const GAINS: Series[] = [
  { name: 'Measured', column: 'relative_gain', colour: '#222' },
  { name: 'Published', column: 'published_relative_gain', colour: COLOURS.orange },
];

export function plotOf(result: Result): string {
  const { rows } = result;
  const calgary = rows.filter(({ published }) => published);
  const largest = new Set([...rows].sort((a, b) => b.size - a.size).slice(0, MOST_FILES));
  const barsOf = (part: readonly Row[], totalName: string): Bars[] => [
    ...part
      .filter((row) => row.published || largest.has(row))
      .map((row) => ({ name: shortened(row.name), figures: figuresOf(row) })),
    ...(part.length > 0
      ? [{ name: totalName, figures: figuresOf(totalOf(part)), isTotal: true }]
      : []),
  ];
  const others = rows.filter(({ published }) => !published);
  const bars = [
    ...barsOf(calgary, 'Total'),
    ...barsOf(others, calgary.length > 0 ? 'Other files' : 'Total'),
  ];

  const left = 32 + 8 * Math.max(...bars.map(({ name }) => name.length));
  const second = left + PANEL_WIDTH + PANEL_GAP;
  const omits = rows.length > MOST_FILES ? `; the largest of ${grouped(rows.length)} files` : '';
  const height = TOP + bars.length * ROW_HEIGHT + 36;
  return picture('BWT against BWTS', second + PANEL_WIDTH + PANEL_GAP, height, [
    label(16, 46, `Both in ${describePipeline(result)}${omits}`),
    ...bars.map(({ name, isTotal }, i) =>
      label(left - 10, middleOf(i), name, 'end', isTotal ? { 'font-weight': 'bold' } : {}),
    ),
    ...drawPanel('Compressed size, measured, as a share of the file', RATIOS, bars, left),
    ...drawPanel('Gain of BWTS over BWT', GAINS.slice(0, calgary.length > 0 ? 2 : 1), bars, second),
  ]);
}

function shortened(name: string): string {
  const [start, ...rest] = cut(printable(name), NAME_COLUMNS);
  return rest.length > 0 ? `${start}…` : start;
}

function middleOf(row: number): number {
  return TOP + (row + 0.5) * ROW_HEIGHT;
}

function drawPanel(title: string, series: Series[], bars: Bars[], left: number): string[] {
  const values = bars.flatMap(({ figures }) => series.map(({ column }) => figures[column] ?? 0));
  // The axis spans a whole percent at least, so that a gain of next to nothing looks like one.
  const scale = linearScale([0, 1, ...values.map((v) => 100 * v)], left, left + PANEL_WIDTH);
  const zero = scale.place(0);
  const bottom = TOP + bars.length * ROW_HEIGHT;
  return [
    label(left, TOP - 38, title, 'start', { 'font-weight': 'bold' }),
    ...scale.ticks.flatMap((tick) => {
      const x = scale.place(tick);
      const stroke = tick === 0 ? COLOURS.grey : COLOURS.grid;
      return [line(x, TOP, x, bottom, stroke), label(x, bottom + 14, `${tick}%`, 'middle')];
    }),
    ...series.flatMap(({ name, column, colour: fill }, k) => [
      element('rect', { x: left + 100 * k, y: TOP - 22, width: 10, height: 10, fill }),
      label(left + 100 * k + 15, TOP - 17, name),
      ...bars.flatMap(({ figures: { [column]: value } }, i) => {
        if (value === null) return [];
        const end = scale.place(100 * value);
        const y = middleOf(i) + (k - series.length / 2) * (BAR_HEIGHT + 1);
        const width = Math.abs(end - zero);
        return [
          element('rect', { x: Math.min(zero, end), y, width, height: BAR_HEIGHT, fill }),
          label(Math.max(zero, end) + 4, y + 4.5, percent(value), 'start', { 'font-size': 10 }),
        ];
      }),
    ]),
  ];
}
