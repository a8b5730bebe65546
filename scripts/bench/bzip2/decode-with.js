// node decode-with.js PACKAGE FILE SIZE: decodes a .bz2 file to stdout on one thread, as the
// package's own documentation shows.
import { createReadStream, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const [name, file, size] = process.argv.slice(2);
const require = createRequire(import.meta.url);

const decoders = {
  'bwts/bzip2': async () =>
    process.stdout.write((await import(name)).decompress(readFileSync(file))),
  'seek-bzip': () => process.stdout.write(require(name).decode(readFileSync(file), Number(size))),
  'unbzip2-stream': () => createReadStream(file).pipe(require(name)()).pipe(process.stdout),
  '@foxglove/wasm-bz2': async () => {
    const bzip2 = await require(name).init();
    process.stdout.write(bzip2.decompress(readFileSync(file), Number(size), { small: false }));
  },
};

await decoders[name]();
