// Bundles the program. Usage: node build.js [FOLDER]
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const outdir = resolve(process.argv[2] ?? 'dist');
rmSync(`${outdir}/chunks`, { recursive: true, force: true });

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
  logLevel: 'warning',
});
