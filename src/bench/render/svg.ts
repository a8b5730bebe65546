// The few SVG shapes that the plots are made of.
import { printable } from './text.js';

type Attributes = Record<string, string | number>;

/** Told apart with any kind of colour vision (Okabe and Ito). */
export const COLOURS = { blue: '#0072b2', orange: '#e69f00', grey: '#8a8a8a', grid: '#e2e2e2' };
/** About how wide a character is, for leaving room. */
export const CHARACTER_WIDTH = 6.8;

function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `content` is markup; the attributes are escaped. */
export function element(name: string, attributes: Attributes, content?: string): string {
  const written = Object.entries(attributes).map(([key, value]) => {
    return ` ${key}="${typeof value === 'number' ? Number(value.toFixed(1)) : escapeXml(value)}"`;
  });
  return `<${name}${written.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

/** Text whose middle is at height `y`. */
export function label(
  x: number,
  y: number,
  text: string,
  anchor: 'start' | 'middle' | 'end' = 'start',
  style: Attributes = {},
): string {
  return element('text', { x, y: y + 4, 'text-anchor': anchor, ...style }, escapeXml(text));
}

export function line(
  x1: number,
  y1: number,
  x2: number,
  y2: number,
  stroke = COLOURS.grid,
): string {
  return element('line', { x1, y1, x2, y2, stroke });
}

/** A titled picture on white, which reads the same on a dark page. */
export function picture(title: string, width: number, height: number, shapes: string[]): string {
  const content = [
    element('title', {}, escapeXml(title)),
    element('rect', { width, height, fill: '#fff' }),
    label(16, 24, title, 'start', { 'font-size': 15, 'font-weight': 'bold' }),
    ...shapes,
  ];
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    fill: '#222',
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': 12,
  };
  return `${element('svg', attributes, `\n${content.join('\n')}\n`)}\n`;
}

export interface Scale {
  /** Round values that span the data. */
  ticks: number[];
  /** Where a value is drawn. */
  place(value: number): number;
}

export function linearScale(values: readonly number[], from: number, to: number): Scale {
  const least = Math.min(...values);
  const span = Math.max(...values) - least || Math.abs(least) / 10 || 1;
  const power = 10 ** Math.floor(Math.log10(span / 7));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= span / 7)!;
  const first = Math.floor(least / step);
  const steps = Math.ceil((least + span) / step) - first;
  return {
    ticks: Array.from({ length: steps + 1 }, (_, i) => Number(((first + i) * step).toPrecision(9))),
    place: (value) => from + ((to - from) * (value / step - first)) / steps,
  };
}

/** The values must be above zero. */
export function logScale(values: readonly number[], from: number, to: number): Scale {
  const rungs = Array.from({ length: 25 }, (_, i) =>
    [1, 2, 5].map((n) => Number(`${n}e${i - 12}`)),
  );
  const ladder = rungs.flat();
  const ticks = ladder.slice(
    ladder.findIndex((tick) => tick >= Math.min(...values)) - 1,
    ladder.findIndex((tick) => tick > Math.max(...values)) + 1,
  );
  const span = Math.log(ticks.at(-1)! / ticks[0]);
  return { ticks, place: (value) => from + ((to - from) * Math.log(value / ticks[0])) / span };
}
