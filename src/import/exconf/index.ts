import { didYouMean } from '../../api/near-name.ts';
import { claim, kubernetesNames } from '../names.ts';
import { namespaceFor, sizeOf, type CommonOptions, type LayerPlan, type Plan } from '../plan.ts';
import { ImportError, type Report } from '../report.ts';
import { deploy, type Inputs } from './deployment.ts';
import { LayerBuilder } from './layers.ts';
import { Repository } from './repository.ts';

export interface ExconfOptions extends CommonOptions {
  service?: string[];
  environment?: string[];
  extraVariables?: Map<string, string>;
  ignoreMissing?: boolean;
  /** Whether each service also gets a ConfigMap with its variables. Default: true. */
  variables?: boolean;
}

export function planExconf(root: string, options: ExconfOptions, report: Report): Plan | undefined {
  const repository = report.attempt(`${root}/exconf.yaml`, () => new Repository(root));
  if (!repository) return undefined;
  const extra = new Map([...(options.extraVariables ?? [])].map(([name, value]) => [name, { value }]));
  const inputs: Inputs = { repository, extra, ignoreMissing: options.ignoreMissing ?? false, report };

  const environments = narrow('environment', repository.environments(), options.environment, root);
  const offered = new Map(environments.map((environment) => [environment, repository.services(environment)]));
  const services = narrow('service', [...new Set([...offered.values()].flat())].sort(), options.service, root);
  const deployments = services.flatMap((service) =>
    environments
      .filter((environment) => offered.get(environment)?.includes(service))
      .flatMap(
        (environment) => report.attempt(repository.settingsFile, () => deploy(service, environment, inputs)) ?? [],
      ),
  );
  if (report.failed) return undefined;

  const profileNames = kubernetesNames(environments, 'environment', report);
  const profileOf = (environment: string): string => profileNames[environments.indexOf(environment)] as string;
  const layerNames = kubernetesNames(services, 'layer', report);
  const taken = new Set(layerNames);
  const variablesNames = new Map(
    options.variables === false ? [] : layerNames.map((name) => [name, claim(`${name}-variables`, taken)]),
  );
  const builder = new LayerBuilder(deployments, inputs, {
    profileOf,
    namespaceOf: (environment) => namespaceFor(options, profileOf(environment)),
    variablesName: (layer) => variablesNames.get(layer),
  });

  const shared = builder.sharedLayer(claim('shared', taken));
  const types = [...new Set(deployments.flatMap(({ type }) => type ?? []))];
  const typeNames = kubernetesNames(
    types.map((type) => `${type}-templates`),
    'layer',
    report,
  );
  const templates = new Map(
    types.map((type, index) => [type, builder.templatesLayer(claim(typeNames[index] as string, taken), type)]),
  );
  const layers = services.map((service, index): LayerPlan => {
    const own = deployments.filter((deployment) => deployment.service === service);
    const bases = [...templates].filter(([type]) => own.some((deployment) => deployment.type === type));
    return builder.serviceLayer(layerNames[index] as string, own, [shared, ...bases.map(([, layer]) => layer)]);
  });
  return {
    profiles: profileNames.map((name) => ({ name, namespaces: [namespaceFor(options, name)] })),
    layers: [shared, ...templates.values(), ...layers],
    before: sizeOf(repository.texts.values()),
  };
}

function narrow(what: string, found: string[], wanted: string[] | undefined, file: string): string[] {
  const unknown = wanted?.find((name) => !found.includes(name));
  if (unknown !== undefined) {
    const advice = didYouMean(unknown, found) || `There are: ${found.join(', ') || 'none'}.`;
    throw new ImportError('SourceNotFound', `There is no ${what} "${unknown}". ${advice}`.trim(), { file });
  }
  if (found.length === 0) throw new ImportError('SourceNotFound', `There is no folder for any ${what}.`, { file });
  return found.filter((name) => wanted?.includes(name) ?? true);
}
