// Writes the declarations that the entry points reach, once for `import` and once for `require`.
import { dirname, join, relative } from 'node:path';
import typescript from 'typescript';
import { ENTRIES } from './bundles.js';
import { root, write } from './files.js';

const SOURCE = join(root, 'src');

function declare(entries) {
  const { config } = typescript.readConfigFile(
    join(root, 'tsconfig.json'),
    typescript.sys.readFile,
  );
  const { options } = typescript.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const program = typescript.createProgram(entries, {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
  });

  const declarations = new Map();
  const reached = new Set(entries);
  for (const file of reached) {
    const keep = (_name, text) => declarations.set(file, text);
    program.emit(program.getSourceFile(file), keep);
    if (!declarations.has(file))
      throw new Error(`${file} has no declarations; run the type checker`);
    for (const { fileName } of typescript.preProcessFile(declarations.get(file)).importedFiles) {
      if (fileName.startsWith('.')) reached.add(join(dirname(file), fileName.replace(/js$/, 'ts')));
    }
  }
  return declarations;
}

export function buildTypes() {
  const declarations = declare(Object.values(ENTRIES).map((path) => join(root, path)));
  for (const type of ['module', 'commonjs']) {
    const folder = join(root, 'dist/types', type);
    write(join(folder, 'package.json'), `${JSON.stringify({ type })}\n`);
    for (const [file, text] of declarations) {
      write(join(folder, relative(SOURCE, file).replace(/ts$/, 'd.ts')), text);
    }
  }
}
