// Bundles the program. Usage: node build.js [FOLDER]
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { build } from 'esbuild';
import { tsImport } from 'tsx/esm/api';

const outdir = resolve(process.argv[2] ?? 'dist');
rmSync(`${outdir}/chunks`, { recursive: true, force: true });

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

await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: { laminate: 'src/cli/main.ts' },
  outdir,
  bundle: true,
  // Each command loads only its own chunks, which keeps start-up short.
  splitting: true,
  chunkNames: 'chunks/[name]-[hash]',
  minify: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // Bundled CommonJS dependencies call `require` for Node's own modules.
  banner: { js: "import{createRequire as __require}from'node:module';const require=__require(import.meta.url);" },
  plugins: [compiledValidators],
  logLevel: 'warning',
});
