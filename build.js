// Bundles the program. Usage: node build.js [FOLDER]
import { readFileSync, rmSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';
import { tsImport } from 'tsx/esm/api';

const outdir = resolve(process.argv[2] ?? 'dist');
rmSync(`${outdir}/chunks`, { recursive: true, force: true });

const common = {
  absWorkingDir: import.meta.dirname,
  bundle: true,
  minify: true,
  platform: 'node',
  target: 'node20',
  logLevel: 'warning',
};

/** Compiles the manifest schemas now, so that the program need not do it at every start. */
const compiledValidators = {
  name: 'compiled-validators',
  setup(bundler) {
    bundler.onLoad({ filter: /api[\\/]validators\.ts$/ }, async ({ path }) => {
      const { ajv } = await tsImport(pathToFileURL(path).href, import.meta.url);
      return { contents: standaloneCode(ajv, { validateLayerSpec: 'layer', validateProfileSpec: 'profile' }) };
    });
  },
};

/** Gives each function of libraries.ts a file of its own, which is read when the function is first called. */
const lazyLibraries = {
  name: 'lazy-libraries',
  setup(bundler) {
    bundler.onLoad({ filter: /engine[\\/]libraries\.ts$/ }, async ({ path }) => {
      const names = readFileSync(path, 'utf8').match(/(?<=^export (?:const|function) )\w+/gm);
      await Promise.all(names.map((name) => bundleLibrary(path, name)));
      const stub = (name) => `let ${name}_; export const ${name} = () => (${name}_ ??= load('${name}'));`;
      // A time limit can stop the first call part-way, which leaves half a module in Node's cache.
      const loader = `import { createRequire } from 'node:module';
        function load(name) {
          const fromChunks = createRequire(import.meta.url);
          const file = fromChunks.resolve('./' + name + '.cjs');
          delete fromChunks.cache[file];
          return fromChunks(file)[name]();
        }`;
      return { contents: [loader, ...names.map(stub)].join('\n') };
    });
  },
};

function bundleLibrary(path, name) {
  const dropUnusedImports = (bundler) =>
    bundler.onResolve({ filter: /./ }, async ({ path: specifier, importer, kind, resolveDir }) => {
      if (importer !== path) return undefined;
      return { ...(await bundler.resolve(specifier, { kind, resolveDir })), sideEffects: false };
    });
  return build({
    ...common,
    stdin: { contents: `export { ${name} } from './libraries.ts';`, resolveDir: dirname(path) },
    outfile: `${outdir}/chunks/${name}.cjs`,
    plugins: [{ name: 'drop-unused-imports', setup: dropUnusedImports }],
  });
}

/** Importing one of these starts all that it exports lazily, such as Web Crypto. Requiring it does not. */
const requiredBuiltins = {
  name: 'required-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(buffer|crypto|fs|process)$/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'builtin' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

await build({
  ...common,
  entryPoints: { laminate: 'src/cli/main.ts' },
  outdir,
  // Each command loads only its own chunks, which keeps start-up short.
  splitting: true,
  chunkNames: 'chunks/[name]-[hash]',
  format: 'esm',
  // Bundled CommonJS dependencies call `require` for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
  plugins: [compiledValidators, lazyLibraries, requiredBuiltins],
});
