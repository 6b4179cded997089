import { PINNED_PREFIX } from '../api/names.ts';
import type { ConfigLayer } from '../api/types.ts';
import { layerKey, namespaceOf } from '../engine/index.ts';
import type { KubeClient } from '../kube/index.ts';
import { readSpecs, withCluster, withSources } from './cluster.ts';
import { compareWithOutputs } from './diff-cluster.ts';
import { diffAsText, type Comparison } from './diff-output.ts';
import { compareWithRevision } from './diff-revision.ts';
import { CliError, userMessage } from './errors.ts';
import { annotate, environmentStatus, printAnnotation, readLayer, type PromotionOptions } from './promotion.ts';
import { painterFor, print, tell } from './terminal.ts';

export function rollback(name: string, options: PromotionOptions): Promise<void> {
  const { environment } = options;
  return withCluster(options, async (client) => {
    const layer = await readLayer(client, name, options);
    const { live, previous = [], later = [] } = environmentStatus(layer, environment);
    const revision = options.to ?? previous[0];
    const pin = layer.metadata.annotations?.[PINNED_PREFIX + environment];
    if (pin !== undefined) {
      const moves = revision !== undefined && revision !== pin && options.to === undefined;
      tell(
        `warning: ${environment} is already pinned to ${pin}.${moves ? ` This goes further back, to ${revision}.` : ''}`,
      );
    }
    if (revision === undefined) throw new CliError(`no earlier revision of ${name} is stored for ${environment}.`);
    const known = [...later, ...(live ? [live] : []), ...previous];
    if (!known.includes(revision))
      throw new CliError(`${revision} has not been live in ${environment}. These have: ${known.join(', ') || 'none'}.`);
    await preview(`Pinning ${environment} to ${revision}`, () => compareWithRevision(client, layer, revision, options));
    if (options.print) return printAnnotation(PINNED_PREFIX + environment, revision);
    await annotate(client, layer, PINNED_PREFIX + environment, revision);
    print(`Pinned ${environment} to ${revision}. It takes no new revision until "laminate unpin".\n`);
    if (layer.spec?.suspend) tell('warning: the layer is suspended, so nothing changes until it is resumed.');
  });
}

export async function unpin(name: string, options: PromotionOptions): Promise<void> {
  const key = PINNED_PREFIX + options.environment;
  if (options.print) return print(`# Remove the annotation ${key}\n`);
  await withCluster(options, async (client) => {
    const layer = await readLayer(client, name, options);
    if (layer.metadata.annotations?.[key] === undefined) {
      return tell(`${environmentStatus(layer, options.environment).name} is not pinned.`);
    }
    await preview(`The newest revision, once any gate lets it into ${options.environment},`, () =>
      compareWithNewest(client, layer, options),
    );
    await annotate(client, layer, key, null);
    print(`Unpinned ${options.environment}.\n`);
  });
}

async function compareWithNewest(
  client: KubeClient,
  layer: ConfigLayer,
  options: PromotionOptions,
): Promise<Comparison[] | undefined> {
  const query = { layers: [layerKey(layer)], environments: [options.environment] };
  const { manifests } = await readSpecs(client, [namespaceOf(layer)]);
  const workspace = await withSources(client, manifests, query, { clusterName: options.clusterName });
  return compareWithOutputs(client, { workspace, query }, workspace, false);
}

/** On standard error, as scripts read standard output. A diff that cannot be made must not block a rollback. */
async function preview(action: string, compare: () => Promise<Comparison[] | undefined>): Promise<void> {
  try {
    const comparisons = await compare();
    if (!comparisons) return tell('warning: the revision has errors, so the outputs that fail will stay as they are.');
    const text = diffAsText(comparisons, painterFor(process.stderr));
    tell(`${action} changes ${text ? 'this:' : 'no value.'}`);
    process.stderr.write(text);
  } catch (error) {
    tell(`warning: what will change cannot be shown: ${userMessage(error) ?? String(error)}`);
  }
}
