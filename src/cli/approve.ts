import { APPROVED_PREFIX } from '../api/names.ts';
import { layerKey, namespaceOf } from '../engine/index.ts';
import type { KubeClient } from '../kube/index.ts';
import { readSpecs, withCluster, withSources } from './cluster.ts';
import { confirm } from './confirm.ts';
import { compareWithOutputs } from './diff-cluster.ts';
import { diffAsText } from './diff-output.ts';
import { CliError, UsageError } from './errors.ts';
import {
  annotate,
  environmentStatus,
  printAnnotation,
  readLayer,
  revisionInFiles,
  revisionOf,
  type PromotionOptions,
} from './promotion.ts';
import { painterFor, print, tell } from './terminal.ts';

export async function approve(name: string, options: PromotionOptions): Promise<void> {
  if (!options.filename) return withCluster(options, (client) => approveLive(client, name, options));
  if (!options.print) throw new UsageError('with -f there is no cluster to annotate. Add --print.');
  printAnnotation(APPROVED_PREFIX + options.environment, await revisionInFiles(name, options));
}

async function approveLive(client: KubeClient, name: string, options: PromotionOptions): Promise<void> {
  const { environment } = options;
  const stored = await readLayer(client, name, options);
  const query = { layers: [layerKey(stored)], environments: [environment] };
  const { manifests } = await readSpecs(client, [namespaceOf(stored)]);
  const workspace = await withSources(client, manifests, query, {
    clusterName: options.clusterName,
  });
  // The diff and the revision come from one reading of the specs, so an edit meanwhile is not approved unseen.
  const revision = revisionOf(workspace, workspace.selectLayers(query)[0] ?? stored);
  const { live, pinned } = environmentStatus(stored, environment);
  if (live === revision) return tell(`${revision} is already live in ${environment}. There is nothing to approve.`);
  if (workspace.environments.get(environment)?.promotion?.approval !== 'Manual') {
    throw new CliError(`${environment} needs no approval. "laminate history ${name}" shows what it waits for.`);
  }

  const comparisons = await compareWithOutputs(client, { workspace, query }, workspace, false);
  if (!comparisons) throw new CliError(`${revision} has errors in ${environment}, so it was not approved.`);
  const stream = options.print ? process.stderr : process.stdout;
  stream.write(diffAsText(comparisons, painterFor(stream)) || 'It changes no value there.\n');
  if (options.print) return printAnnotation(APPROVED_PREFIX + environment, revision);

  if (process.stdin.isTTY && !options.yes && !(await confirm(`Approve ${revision} for ${environment}?`)))
    throw new CliError('not approved.');
  await annotate(client, stored, APPROVED_PREFIX + environment, revision);
  print(`Approved ${revision} for ${environment}.\n`);
  if (pinned) tell(`warning: ${environment} is pinned, and stays so until "laminate unpin".`);
}
