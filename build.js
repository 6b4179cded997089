// Bundles the program. Usage: node build.js [FOLDER]
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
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
      const loader = `function load(name) {
        const file = './' + name + '.cjs';
        delete require.cache[require.resolve(file)];
        return require(file)[name]();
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

/** A package that is loaded with `import()`, as the Kubernetes client is, stays out of the main bundle. */
const lazyPackages = {
  name: 'lazy-packages',
  setup(bundler) {
    bundler.onResolve({ filter: /^[@\w][^:]*$/ }, async ({ path, kind, importer }) => {
      if (kind !== 'dynamic-import' || importer.includes('node_modules')) return undefined;
      const file = `${basename(path, '.js')}.cjs`;
      // Node 21 and later print a warning when their own punycode module is loaded.
      const alias = { punycode: 'punycode/punycode.js' };
      await build({ ...common, alias, entryPoints: [path], outfile: `${outdir}/chunks/${file}` });
      return { path: `./${file}`, external: true };
    });
  },
};

// Its own modules that are loaded with `import()`, such as the commands, run only when they are asked for.
await build({
  ...common,
  entryPoints: ['src/cli/main.ts'],
  outfile: `${outdir}/chunks/program.cjs`,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict';" },
  plugins: [compiledValidators, lazyLibraries, lazyPackages],
});
await build({ ...common, entryPoints: ['src/cli/launcher.ts'], outfile: `${outdir}/laminate.js`, format: 'esm' });
// The editor's page. Only `edit` reads these files.
await build({
  ...common,
  entryPoints: [
    { in: 'src/editor/page/main.tsx', out: 'page' },
    { in: 'src/editor/page/page.css', out: 'page' },
  ],
  outdir: `${outdir}/chunks`,
  platform: 'browser',
  target: 'es2023',
  format: 'esm',
});
writeFileSync(`${outdir}/package.json`, '{ "type": "module" }\n');

// One small run compiles what most runs need. The launcher starts from its bytecode.
const saveBytecode = `
  const { script, cacheFile } = await import(${JSON.stringify(pathToFileURL(`${outdir}/laminate.js`))});
  const { writeFileSync } = await import('node:fs');
  process.on('exit', () => writeFileSync(cacheFile, script.createCachedData()));`;
const input = `
apiVersion: laminate.dev/v1alpha1
kind: EnvironmentProfile
metadata: { name: a }
spec: { namespaces: { names: [default] }, values: { a: 1 } }
---
apiVersion: laminate.dev/v1alpha1
kind: ConfigLayer
metadata: { name: a }
spec:
  defaults: { a: 'a\${profile.a}', b: [true] }
  environments: { a: { a: b } }
  outputs:
    - { kind: ConfigMap, env: {}, files: [{ name: a.json }] }`;
const warmUp = spawnSync(process.execPath, ['--input-type=module', '-e', saveBytecode, 'validate', '-f', '-'], {
  input,
});
if (warmUp.status !== 0) console.warn(`The program failed its first run:\n${warmUp.stdout}${warmUp.stderr}`);
