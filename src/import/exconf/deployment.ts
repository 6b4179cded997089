// One service in one environment, as exconf itself would render it.
import { entryKind } from '../disk.ts';
import { dataKey } from '../names.ts';
import { ImportError, type Report } from '../report.ts';
import { overlay, plainTable, type Raws, type Repository } from './repository.ts';
import { parseFileName, substitute, syntaxOf, type Table } from './substitute.ts';

export interface Deployment {
  service: string;
  environment: string;
  variables: Raws;
  resolved: Table;
  /** Undefined if it has no templates. */
  type: string | undefined;
  /** By the template's file name. */
  templates: Raws;
  files: Map<string, { key: string; text: string }>;
}

export interface Inputs {
  repository: Repository;
  /** From -x. */
  extra: Raws;
  ignoreMissing: boolean;
  report: Report;
}

/** The variables that all services and environments start from. */
export function sharedVariables(repository: Repository, service: string, environment: string): Raws {
  // The root is an absolute path in exconf, which would mean nothing in a cluster.
  const builtIn = Object.entries({ exconf_configuration_root: '.', service, environment });
  return overlay(
    repository.settings,
    new Map(builtIn.map(([name, value]) => [name, { value }])),
    repository.variables({}),
  );
}

export function deploy(service: string, environment: string, inputs: Inputs): Deployment {
  const { repository, extra, ignoreMissing, report } = inputs;
  const levels = [{ environment }, { service }, { environment, service }];
  const variables = overlay(
    sharedVariables(repository, service, environment),
    ...levels.map((level) => repository.variables(level)),
    extra,
  );
  const table = plainTable(variables);
  const syntax = syntaxOf(table);
  const context = { scope: `${service} in ${environment}`, ignoreMissing };
  const resolved = new Map(
    [...variables].map(([variable, { value, file, line }]) => [
      variable,
      substitute(value, table, syntax, { ...context, variable, file, line }),
    ]),
  );

  const type = resolved.get('template_type');
  const files: Deployment['files'] = new Map();
  if (!type || entryKind(repository.templateFolder(type)) !== 'folder') {
    const fault = type ? `there is no folder ${repository.templateFolder(type)}` : 'template_type is not set';
    report.warn(`${service} gets only its variables where ${fault}.`);
    return { service, environment, variables, resolved, type: undefined, templates: new Map(), files };
  }

  const byPriority = [{}, ...levels].map((level) => repository.templates(type, level));
  const templates = overlay(...byPriority);
  const nameByKey = new Map<string, string>();
  for (const [name, raw] of byPriority
    .flatMap((level) => [...level])
    .filter(([name, raw]) => templates.get(name) === raw)) {
    const key = dataKey(fileName(name, raw.file, resolved), report);
    const rival = nameByKey.get(key);
    if (rival !== undefined) {
      report.warn(`This template and ${rival} both give the file ${key}. The import takes this one.`, {
        file: raw.file,
      });
      files.delete(rival);
    }
    nameByKey.set(key, name);
    files.set(name, { key, text: substitute(raw.value, resolved, syntaxOf(resolved), { ...context, file: raw.file }) });
  }
  return { service, environment, variables, resolved, type, templates, files };
}

function fileName(name: string, file: string | undefined, resolved: Table): string {
  const pieces = parseFileName(name, resolved).map((piece) => {
    if (typeof piece === 'string') return piece;
    const value = resolved.get(piece.name);
    if (value === undefined) {
      throw new ImportError('UnresolvedReference', `The file name refers to ${piece.name}, which is not defined.`, {
        file,
      });
    }
    if (/^[\w.-]*$/.test(value)) return value;
    const rule = 'A file name takes only letters, digits, "-", "_" and "."';
    throw new ImportError(
      'InvalidOutput',
      `The value of ${piece.name} holds a space or another character that is not allowed. ${rule}.`,
      { file },
    );
  });
  return pieces.join('');
}
