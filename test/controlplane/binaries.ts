import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const PROGRAMS = ['etcd', 'kube-apiserver', 'kubectl', 'kube-controller-manager'];
const CONTROL_PLANE = [...PROGRAMS, 'kube-scheduler', 'kubelet'];

const containerd = (command: string) => ({
  module: 'containerd',
  args: ['-tags=no_btrfs,no_devmapper,no_zfs', `github.com/containerd/containerd/v2/cmd/${command}`],
});

/** Each is pinned by a Go module in test/tools. */
const TOOLS: Record<string, { module: string; args: string[] }> = {
  helm: { module: 'helm', args: ['helm.sh/helm/v4/cmd/helm'] },
  gitops: { module: 'gitops', args: ['.'] },
  'external-secrets': { module: 'external-secrets', args: ['github.com/external-secrets/external-secrets'] },
  containerd: containerd('containerd'),
  'containerd-shim-runc-v2': containerd('containerd-shim-runc-v2'),
  ctr: containerd('ctr'),
};

const moduleOf = (tool: string) => join(import.meta.dirname, '../tools', TOOLS[tool].module);

/** Where test tools are kept between runs. */
export function cacheRoot() {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'laminate');
}

/** A module's programs are kept under a hash of its pins and its code. */
export function binaryCache(module = import.meta.dirname) {
  const hash = createHash('sha256');
  for (const name of readdirSync(module).sort()) {
    if (name === 'go.mod' || name.endsWith('.go')) hash.update(readFileSync(join(module, name)));
  }
  return join(cacheRoot(), hash.digest('hex').slice(0, 16));
}

/** The path of a control plane program or a tool: from KUBEBUILDER_ASSETS, else from the cache, else built into it. */
export function binary(program: string) {
  const known = [...CONTROL_PLANE, ...Object.keys(TOOLS)];
  if (!known.includes(program)) throw new Error(`Unknown program "${program}". Known: ${known.join(', ')}.`);
  const assets = process.env.KUBEBUILDER_ASSETS;
  if (assets && existsSync(join(assets, program))) return resolve(assets, program);
  const cached = join(binaryCache(program in TOOLS ? moduleOf(program) : undefined), program);
  if (!existsSync(cached)) build(program, cached);
  return cached;
}

/** The folder that holds the source of one of a tool's pinned Go modules. */
export function moduleSource(tool: string, path: string): string {
  return JSON.parse(execFileSync('go', ['mod', 'download', '-json', path], { cwd: moduleOf(tool), encoding: 'utf8' }))
    .Dir;
}

function build(program: string, destination: string) {
  if (spawnSync('go', ['version']).status !== 0) {
    const envtest = PROGRAMS.slice(0, 3).includes(program) ? ' (setup-envtest downloads one)' : '';
    throw new Error(
      `${program} is needed, and there is no Go to build it with. Install Go 1.26 or later from https://go.dev/dl/, ` +
        `or set KUBEBUILDER_ASSETS to a folder that holds ${program}${envtest}.`,
    );
  }
  mkdirSync(dirname(destination), { recursive: true });
  // Built aside and then renamed, so that an interrupted build leaves no half-written program in the cache.
  const draft = mkdtempSync(`${destination}-draft-`);
  const command =
    program in TOOLS
      ? ['go', 'build', '-C', moduleOf(program), '-ldflags=-s -w', '-o', join(draft, program), ...TOOLS[program].args]
      : ['sh', join(import.meta.dirname, 'build'), draft, program];
  console.error(`${program} is not in ${dirname(destination)} yet. Building it takes up to 8 minutes, once.`);
  try {
    const started = Date.now();
    const { status } = spawnSync('sh', ['-c', BUILD_WITH_PROGRESS, program, ...command], {
      env: { ...process.env, CGO_ENABLED: '0' },
      stdio: ['ignore', 2, 2],
    });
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
     [ $((seconds % 30)) -ne 0 ] || echo "still building $0 ($seconds s)"
   done) &
  ticker=$!
  "$@"
  status=$?
  kill $ticker
  exit $status`;
