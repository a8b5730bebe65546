// The compressors that `bwts bench --compare` tries.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { brotliCompress, brotliDecompress, gunzip, gzip } from 'node:zlib';
import { compressAsync, decompressAsync } from '../../api/compress.js';

type Coding = (input: Uint8Array) => Promise<{ output: Uint8Array; seconds: number }>;

export interface Compressor {
  name: string;
  /** A `program` is another process, which may not be installed. */
  kind: 'bwts' | 'node' | 'program';
  compress: Coding;
  decompress: Coding;
}

/** Each at its default level, on one thread. zstd's default is far from its best, so it has two. */
const PROGRAMS: readonly [command: string, level: string[], flags: string[]][] = [
  ['bzip2', ['-9'], []],
  ['bzip3', [], []],
  ['xz', ['-6'], ['-T1']],
  ['zstd', ['-3'], ['-T1']],
  ['zstd', ['-19'], ['-T1']],
];

export function compressors(threads: number): Compressor[] {
  return [
    ...[1, 6, 9].map((level): Compressor => ({
      name: `bwts -${level}`,
      kind: 'bwts',
      compress: timed((input) => compressAsync(input, { level, threads })),
      decompress: timed((input) => decompressAsync(input, { threads })),
    })),
    { name: 'gzip -6', kind: 'node', compress: inNode(gzip), decompress: inNode(gunzip) },
    {
      name: 'brotli -11',
      kind: 'node',
      compress: inNode(brotliCompress),
      decompress: inNode(brotliDecompress),
    },
    ...PROGRAMS.map(([command, level, flags]): Compressor => ({
      name: [command, ...level].join(' '),
      kind: 'program',
      compress: inProgram(command, [...level, ...flags, '-c']),
      decompress: inProgram(command, [...flags, '-d', '-c']),
    })),
  ];
}

function timed(code: (input: Uint8Array) => Promise<Uint8Array>): Coding {
  return async (input) => {
    const start = performance.now();
    const output = await code(input);
    return { output, seconds: (performance.now() - start) / 1000 };
  };
}

/** Off the main thread, which must stay free for Ctrl-C. Large chunks keep the trips there few. */
function inNode(coding: typeof gzip | typeof brotliCompress): Coding {
  return timed((input) => promisify(coding as typeof gzip)(input, { chunkSize: 1 << 20 }));
}

function inProgram(command: string, args: string[]): Coding {
  return async (input) => {
    // Forking a process as large as ours takes longer than zstd does on a megabyte. That is our
    // cost and not the program's, so the clock starts after it.
    const child = spawn(command, args);
    await once(child, 'spawn');
    return timed(async () => {
      const [output, complaints]: Buffer[][] = [[], []];
      child.stdout.on('data', (chunk) => output.push(chunk));
      child.stderr.on('data', (chunk) => complaints.push(chunk));
      // A program that stops reading says why in its exit code.
      child.stdin.on('error', () => {}).end(input);
      const [code] = await once(child, 'close');
      if (code === 0) return Buffer.concat(output);
      const [complaint] = Buffer.concat(complaints).toString().trim().split('\n');
      throw new Error(complaint || 'it failed without a message');
    })(input);
  };
}
