import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export const PROGRAMS = ['etcd', 'kube-apiserver', 'kubectl', 'kube-controller-manager'];
const BUILDABLE = [...PROGRAMS, 'kube-scheduler', 'kubelet'];

/** Where test tools are kept between runs. */
export function cacheRoot() {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'laminate');
}

export function binaryCache() {
  const pins = readFileSync(join(import.meta.dirname, 'go.mod'));
  return join(cacheRoot(), createHash('sha256').update(pins).digest('hex').slice(0, 16));
}

/** The path of a control plane program: from KUBEBUILDER_ASSETS, else from the cache, else built into the cache. */
export function binary(program: string) {
  if (!BUILDABLE.includes(program)) throw new Error(`Unknown program "${program}". Known: ${BUILDABLE.join(', ')}.`);
  const assets = process.env.KUBEBUILDER_ASSETS;
  if (assets && existsSync(join(assets, program))) return resolve(assets, program);
  const cached = join(binaryCache(), program);
  if (!existsSync(cached)) build(program, cached);
  return cached;
}

function build(program: string, destination: string) {
  if (spawnSync('go', ['version']).status !== 0) {
    const envtest = program === 'kube-controller-manager' ? '' : ' (setup-envtest downloads one)';
    throw new Error(
      `${program} is needed, and there is no Go to build it with. Install Go 1.26 or later from https://go.dev/dl/, ` +
        `or set KUBEBUILDER_ASSETS to a folder that holds ${program}${envtest}.`,
    );
  }
  mkdirSync(binaryCache(), { recursive: true });
  // Built aside and then renamed, so that an interrupted build leaves no half-written program in the cache.
  const draft = mkdtempSync(`${destination}-draft-`);
  console.error(`${program} is not in ${binaryCache()} yet. Building it takes up to 8 minutes, once.`);
  try {
    const started = Date.now();
    const { status } = spawnSync(
      'sh',
      ['-c', BUILD_WITH_PROGRESS, join(import.meta.dirname, 'build'), draft, program],
      {
        stdio: ['ignore', 2, 2],
      },
    );
    if (status !== 0) throw new Error(`Building ${program} failed. Go's own message is above.`);
    renameSync(join(draft, program), destination);
    console.error(`Built ${program} in ${Math.round((Date.now() - started) / 1000)} s.`);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Go compiles for minutes without a word. */
const BUILD_WITH_PROGRESS = `
  (seconds=0
   while sleep 1 && kill -0 $$ 2>/dev/null; do
     seconds=$((seconds + 1))
     [ $((seconds % 30)) -ne 0 ] || echo "still building $2 ($seconds s)"
   done) &
  ticker=$!
  sh "$0" "$@"
  status=$?
  kill $ticker
  exit $status`;
