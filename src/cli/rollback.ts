import { PINNED_PREFIX } from '../api/names.ts';
import { withCluster } from './cluster.ts';
import { CliError } from './errors.ts';
import { annotate, environmentStatus, printAnnotation, readLayer, type PromotionOptions } from './promotion.ts';
import { print, tell } from './terminal.ts';

export function rollback(name: string, options: PromotionOptions): Promise<void> {
  const { environment } = options;
  return withCluster(options, async (client) => {
    const layer = await readLayer(client, name, options);
    const { live, previous = [], later = [] } = environmentStatus(layer, environment);
    const revision = options.to ?? previous[0];
    if (revision === undefined) throw new CliError(`no earlier revision of ${name} is stored for ${environment}.`);
    const known = [...later, ...(live ? [live] : []), ...previous];
    if (!known.includes(revision))
      throw new CliError(`${revision} has not been live in ${environment}. These have: ${known.join(', ') || 'none'}.`);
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
    await annotate(client, layer, key, null);
    print(`Unpinned ${options.environment}.\n`);
  });
}
