// Each importer makes a Plan. `runImport` prints it, and hands it over only once it has rendered back the same.
import { warnAboutCredentials } from './credentials.ts';
import { writeManifests } from './manifests.ts';
import { sizeOf, type CommonOptions, type Plan } from './plan.ts';
import { prove } from './prove.ts';
import { Report, type Finding } from './report.ts';

export { planConfigMaps, type ConfigMap, type ConfigMapsOptions } from './configmaps.ts';
export { planExconf, type ExconfOptions } from './exconf/index.ts';
export { planFiles, type FilesOptions } from './files/index.ts';
export { planPercy, type PercyOptions } from './percy/index.ts';
export { ENVIRONMENT_IN_PATTERN, type CommonOptions, type Plan } from './plan.ts';
export type { Finding, Report } from './report.ts';

export interface Imported {
  findings: Finding[];
  /** Undefined if there is an error among the findings. */
  result?: { manifests: string; plan: Plan; after: Plan['before'] };
}

export function runImport(options: CommonOptions, makePlan: (report: Report) => Plan | undefined): Imported {
  const report = new Report();
  const result = report.attempt(undefined, () => {
    const plan = makePlan(report);
    if (!plan || report.failed) return undefined;
    for (const layer of plan.layers) warnAboutCredentials(layer, report);
    const { profiles, layers } = writeManifests(plan, options.namespace, report);
    const all = [...profiles, ...layers].join('---\n');
    prove(all, plan, report);
    const manifests = options.profiles === false ? layers.join('---\n') : all;
    return { manifests, plan, after: sizeOf([manifests]) };
  });
  return { findings: report.findings, result: report.failed ? undefined : result };
}
