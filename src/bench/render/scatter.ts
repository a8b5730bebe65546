// Size against time: two or more panels side by side, with a labelled point for each compressor.
import {
  CHARACTER_WIDTH,
  COLOURS,
  element,
  label,
  line,
  linearScale,
  logScale,
  picture,
} from './svg.js';

export interface Point {
  name: string;
  /** Above zero: this axis is logarithmic. */
  x: number;
  y: number;
  highlighted?: boolean;
}

export interface Panel {
  xLabel: string;
  points: readonly Point[];
}

const PANEL_WIDTH = 470;
const LEFT = 56;
const TOP = 72;
const BOTTOM = 380;
const LABEL_HEIGHT = 13;

interface Box {
  left: number;
  right: number;
  y: number;
}

export function scatterPlot(title: string, yLabel: string, panels: readonly Panel[]): string {
  const shapes = panels.flatMap((panel, i) => drawPanel(panel, LEFT + i * PANEL_WIDTH));
  return picture(title, panels.length * PANEL_WIDTH + 8, BOTTOM + 56, [
    label(16, TOP - 22, yLabel),
    ...shapes,
  ]);
}

function drawPanel({ xLabel, points }: Panel, left: number): string[] {
  const right = left + PANEL_WIDTH - LEFT - 16;
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const across = logScale(xs, left, right);
  const up = linearScale(ys, BOTTOM, TOP);
  const spots = points.map(({ x, y }) => ({ x: across.place(x), y: up.place(y) }));
  const taken = spots.map(({ x, y }) => ({ left: x - 5, right: x + 5, y }));
  return [
    ...across.ticks.flatMap((tick, i) => {
      const x = across.place(tick);
      const isCrowded = across.ticks.length > 10 && i % 2 === 1;
      return [
        line(x, TOP, x, BOTTOM),
        ...(isCrowded ? [] : [label(x, BOTTOM + 14, `${tick}`, 'middle')]),
      ];
    }),
    ...up.ticks.flatMap((tick) => {
      const y = up.place(tick);
      return [line(left, y, right, y), label(left - 8, y, `${tick}`, 'end')];
    }),
    label((left + right) / 2, BOTTOM + 36, xLabel, 'middle'),
    ...points.flatMap(({ name, highlighted }, i) => {
      const { x, y } = spots[i];
      const box = freeBox(x, y, name.length * CHARACTER_WIDTH, taken, left, right);
      taken.push(box);
      const fill = highlighted ? COLOURS.blue : '#555';
      const text =
        box.left > x
          ? label(box.left, box.y, name, 'start', { fill })
          : label(box.right, box.y, name, 'end', { fill });
      const leader =
        box.y === y ? [] : [line(x, y, box.left > x ? box.left : box.right, box.y, fill)];
      return [...leader, element('circle', { cx: x, cy: y, r: highlighted ? 5 : 4, fill }), text];
    }),
  ];
}

/** The nearest place beside a point where its label stays in the panel and covers nothing. */
function freeBox(
  x: number,
  y: number,
  width: number,
  taken: readonly Box[],
  least: number,
  most: number,
): Box {
  const candidates = [0, -7, 7, -14, 14, -27, 27, -40, 40]
    .flatMap((shift) =>
      [x + 8, x - 8 - width].map((left) => ({ left, right: left + width, y: y + shift })),
    )
    .filter(({ left, right }) => left >= least && right <= most);
  const overlaps = (a: Box, b: Box): boolean =>
    a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < LABEL_HEIGHT;
  const free = candidates.find((box) => !taken.some((other) => overlaps(box, other)));
  return free ?? candidates[0] ?? { left: x + 8, right: x + 8 + width, y };
}
