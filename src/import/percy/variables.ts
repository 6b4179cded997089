// Resolves an environment as Percy does. The result is what the imported layer has to render.
import { didYouMean } from '../../api/near-name.ts';
import type { Json } from '../../formats/data.ts';
import { ImportError, type Report } from '../report.ts';
import { isTree, mapStrings, toJson, type Node, type Tree } from '../tree.ts';
import type { Dialect } from './read-yaml.ts';
import { splitPlaceholders, type Settings } from './settings.ts';

export interface Language {
  dialect: Dialect;
  settings: Settings;
}

const MAX_TEXT = 1024 * 1024;
const MAX_CHAIN = 200;

/** The entries that placeholders may name, if they are scalars. */
export function variablesOf(tree: Tree, { dialect }: Language): Tree {
  const variables = dialect === '1.0' ? tree : tree.get('variables')?.value;
  return isTree(variables) ? variables : new Map<string, Node>();
}

export function isTransient(key: string, { dialect, settings: { variableNamePrefix } }: Language): boolean {
  return dialect === '1.1' ? key === 'variables' : variableNamePrefix !== '' && key.startsWith(variableNamePrefix);
}

export function hydrate(tree: Tree, environment: string, language: Language, file: string, report: Report): Json {
  const { settings } = language;
  const variables = variablesOf(tree, language);
  const resolved = new Map<string, string>();
  let budget = 8 * MAX_TEXT;

  const lookUp = (name: string, user: Node, chain: string[]): string => {
    const variable = variables.get(name);
    const value = variable?.value;
    if (!variable || value === undefined || typeof value === 'object') {
      if (name === settings.envVariableName) return environment;
      throw unresolved(name, user, tree, language, environment);
    }
    if (chain.includes(name)) {
      const ring = [...chain.slice(chain.indexOf(name)), name].join(' -> ');
      const fault =
        chain.at(-1) === name
          ? `The variable ${name} refers to itself`
          : `Variables refer to one another in a cycle (${ring})`;
      throw new ImportError('ReferenceCycle', `${fault}. Give one a plain value.`, { line: variable.line });
    }
    if (chain.length >= MAX_CHAIN) {
      throw new ImportError('LimitExceeded', `More than ${MAX_CHAIN} variables refer to one another in a row.`, {
        line: user.line,
      });
    }
    const text = resolved.get(name) ?? substitute(String(value), variable, [...chain, name]);
    if (!resolved.has(name) && /\$[$&`']/.test(text)) {
      report.warn(`Percy garbles the $ signs in the variable ${name}. The import keeps them.`, {
        file,
        line: variable.line,
      });
    }
    resolved.set(name, text);
    return text;
  };
  const substitute = (text: string, node: Node, chain: string[]): string => {
    const pieces = splitPlaceholders(text, settings).map((piece, index) =>
      index % 2 ? lookUp(piece, node, chain) : piece,
    );
    budget -= pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (budget >= 0) return pieces.join('');
    throw new ImportError('LimitExceeded', 'The variables expand to more than 8 MiB, and a ConfigMap holds 1 MiB.');
  };

  const hydrated = mapStrings(
    { value: tree },
    (text, node) => report.attempt(file, () => substitute(text, node, [])) ?? '',
  );
  return toJson(new Map([...(hydrated.value as Tree)].filter(([key]) => !isTransient(key, language))));
}

function unresolved(name: string, user: Node, tree: Tree, language: Language, environment: string): ImportError {
  const variables = variablesOf(tree, language);
  const rule =
    language.dialect === '1.0'
      ? 'In Percy 1.0, only top-level scalars are variables, and no nested key is.'
      : `In Percy 1.1, only the scalars under "variables" are variables${tree.has(name) ? ', and no top-level key is. If this is a 1.0 project, pass --dialect 1.0' : ''}.`;
  const fault = variables.get(name)?.value === null ? 'is null' : 'is not defined';
  const advice = variables.has(name) ? '' : didYouMean(name, variables.keys());
  const message = `In ${environment}, the variable ${name} ${fault}, so it cannot be resolved. ${advice}${rule}`;
  return new ImportError('UnresolvedReference', message, { line: user.line });
}
