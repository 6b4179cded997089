#!/usr/bin/env node
// Becomes dist/laminate.js. It starts the bundle from the bytecode that the build saved, which is a third quicker than
// compiling it. Another version of Node rejects the bytecode, and compiles as usual.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const beside = createRequire(import.meta.url);
// Importing node:fs would also start its streams and promises.
const { existsSync, readFileSync } = beside('node:fs') as typeof import('node:fs');
const filename = beside.resolve('./chunks/program.cjs');

export const cacheFile = `${filename}.cache`;
export const script = new Script(`(function (require, bundleUrl) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(cacheFile) ? readFileSync(cacheFile) : undefined,
});

const start = script.runInThisContext() as (require: NodeJS.Require, bundleUrl: string) => void;
start(createRequire(filename), pathToFileURL(filename).href);
