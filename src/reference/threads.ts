// The paper's inverse transforms, with the corrections listed in docs/calgary.md.

/** Links each row to the row that starts with its last byte: equal bytes keep their order. */
export function match(lastBytes: Uint8Array): number[] {
  const counts = new Array<number>(256).fill(0);
  for (const byte of lastBytes) counts[byte]++;
  const before = new Array<number>(256).fill(0);
  for (let byte = 1; byte < 256; byte++) before[byte] = before[byte - 1] + counts[byte - 1];
  const seen = new Array<number>(256).fill(0);
  return Array.from(lastBytes, (byte) => before[byte] + seen[byte]++);
}

/** Reads the rotation in row `start`, from its last byte to its first. */
export function thread(lastBytes: Uint8Array, links: number[], start = 0): Uint8Array {
  const text = new Uint8Array(lastBytes.length);
  let row = start;
  for (let i = text.length - 1; i >= 0; i--) {
    text[i] = lastBytes[row];
    row = links[row];
  }
  return text;
}

/** The cycles of a permutation, each from its least row, in the order of those rows. */
export function cycles(links: number[]): number[][] {
  const visited = new Array<boolean>(links.length).fill(false);
  const found: number[][] = [];
  for (let start = 0; start < links.length; start++) {
    const cycle: number[] = [];
    for (let row = start; !visited[row]; row = links[row]) {
      visited[row] = true;
      cycle.push(row);
    }
    if (cycle.length > 0) found.push(cycle);
  }
  return found;
}

/** Reads every cycle. Each gives one Lyndon factor, and the text fills from its end. */
export function multiThread(lastBytes: Uint8Array, links: number[]): Uint8Array {
  const text = new Uint8Array(lastBytes.length);
  let i = text.length - 1;
  for (const cycle of cycles(links)) {
    for (const row of cycle) text[i--] = lastBytes[row];
  }
  return text;
}

export function inverseBwt(lastBytes: Uint8Array, index: number): Uint8Array {
  return thread(lastBytes, match(lastBytes), index);
}

export function inverseBwts(lastBytes: Uint8Array): Uint8Array {
  return multiThread(lastBytes, match(lastBytes));
}
