import { basename, join, resolve } from 'node:path';
import { entryKind, listFolder, requireFolder } from '../disk.ts';
import { dataKey, kubernetesNames } from '../names.ts';
import { namespaceFor, sizeOf, type CommonOptions, type LayerPlan, type Plan } from '../plan.ts';
import { ImportError, type Report } from '../report.ts';
import { ENVIRONMENTS_FILE, readApp, yamlFiles, type PercyApp } from './app.ts';
import { detectDialect } from './dialect.ts';
import { chooseParents } from './inheritance.ts';
import { layerValues, type Hierarchy } from './layer.ts';
import type { Dialect } from './read-yaml.ts';
import { readSettings } from './settings.ts';

export interface PercyOptions extends CommonOptions {
  dialect?: Dialect;
  /** Put before the name of every layer. */
  name?: string;
  /** For PERCY_DEFAULT_*. */
  env?: Record<string, string | undefined>;
}

export function planPercy(root: string, options: PercyOptions, report: Report): Plan | undefined {
  const folders = appFolders(root, report);
  const apps = readApps(folders, options, report);
  if (report.failed) return undefined;

  const appNames = folders.map((folder) => basename(resolve(folder)));
  const inPattern = options.namespacePattern?.includes('{app}') ? kubernetesNames(appNames, 'app', report) : [];
  const files = apps.flatMap((app, index) => app.files.map((file) => ({ file, app: index })));
  const environments = [...new Set(files.flatMap(({ file }) => [...file.environments.keys()]))];
  const profileNames = kubernetesNames(environments, 'environment', report);
  const parents = chooseParents(
    files.map(({ file }) => file),
    environments,
  );
  const hierarchy: Hierarchy = {
    parentOf: (name) => parents.get(name),
    profileOf: (name) => profileNames[environments.indexOf(name)] as string,
  };

  const wantedNames = files.map(({ file, app }) =>
    [options.name, folders[0] !== root && appNames[app], file.name].filter(Boolean).join('-'),
  );
  const layerNames = kubernetesNames(wantedNames, 'layer', report);
  const layers = files.map(({ file, app }, index): LayerPlan => {
    const name = layerNames[index] as string;
    const key = dataKey(`${file.name}.json`, report);
    const expected = [...file.environments].flatMap(([original, { hydrated: value }]) => {
      if (value === undefined) return [];
      const environment = hierarchy.profileOf(original);
      const namespace = namespaceFor(options, environment, inPattern[app]);
      return { environment, namespace, name, data: new Map([[key, { value, format: 'json' as const }]]) };
    });
    const { from, ...values } = layerValues(file, hierarchy, report);
    return { name, ...values, outputs: [{ files: [{ name: key, from }] }], expected, source: file.path };
  });

  const expected = layers.flatMap((layer) => layer.expected);
  const profiles = environments.map((original) => {
    const [name, parent] = [hierarchy.profileOf(original), parents.get(original)];
    const namespaces = new Set(
      expected.filter(({ environment }) => environment === name).map(({ namespace }) => namespace),
    );
    return {
      name,
      parent: parent === undefined ? undefined : hierarchy.profileOf(parent),
      namespaces: [...namespaces],
    };
  });
  return { profiles, layers, before: sizeOf(apps.flatMap(({ texts }) => texts)) };
}

/** The folder itself if it is an app, or else the apps in it. */
function appFolders(root: string, report: Report): string[] {
  requireFolder(root);
  const isApp = (folder: string): boolean => entryKind(join(folder, ENVIRONMENTS_FILE)) === 'file';
  if (isApp(root)) return [root];
  const folders = listFolder(root, 'folder').map((name) => join(root, name));
  if (!folders.some(isApp)) {
    const message = `There is no ${ENVIRONMENTS_FILE} in this folder, nor in those directly in it. A Percy app needs one.`;
    throw new ImportError('SourceNotFound', message, { file: root });
  }
  for (const file of folders.filter((folder) => !isApp(folder) && yamlFiles(folder).length > 0)) {
    report.warn(`Not taken for an app, as it has no ${ENVIRONMENTS_FILE}.`, { file });
  }
  return folders.filter(isApp);
}

function readApps(folders: string[], options: PercyOptions, report: Report): PercyApp[] {
  const apps = folders.map((folder) => {
    const settings = readSettings(folder, options.env ?? {});
    return { folder, settings, found: options.dialect ?? detectDialect(folder, settings) };
  });
  // One hydrator serves a whole root, so an app that does not show its dialect follows the others.
  const shown = (['1.0', '1.1'] as const).filter((dialect) => apps.some(({ found }) => found === dialect));
  const usual = shown.length === 1 ? shown[0] : undefined;
  return apps.map(({ folder, settings, found }) => {
    const dialect = found === '1.0' || found === '1.1' ? found : (usual ?? '1.0');
    const app = readApp(folder, { dialect, settings }, report);
    if (found === 'ambiguous' && !usual && !report.failed) {
      const keys = `top-level keys that start with "${settings.variableNamePrefix}"`;
      const message = `Both Percy dialects accept this app, but 1.0 drops ${keys} and 1.1 writes them. Pass --dialect 1.0 or --dialect 1.1.`;
      report.error('InvalidSource', message, { file: folder });
    }
    return app;
  });
}
