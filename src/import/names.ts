import { isNamespaceName, isObjectName } from '../api/check-manifest.ts';
import type { Report } from './report.ts';

/** Profiles take the stricter rule of namespaces, since each names one. */
const RULES = {
  label: { accepts: isNamespaceName, spell: asLabel },
  object: { accepts: isObjectName, spell: asObjectName },
};

function asLabel(name: string): string {
  const ascii = name.normalize('NFKD').replace(/\p{M}/gu, '');
  const words = ascii.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase();
  return words
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, 58)
    .replace(/^-|-$/g, '');
}

function asObjectName(name: string): string {
  return name.split('.').map(asLabel).filter(Boolean).slice(0, 4).join('.');
}

/** `wanted`, or the first free name after it. It is added to `taken`. */
export function claim(wanted: string, taken: Set<string>, separator = '-'): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}${separator}${number}`;
  taken.add(name);
  return name;
}

/** Distinct names that Kubernetes accepts, in the same order. Those that it already accepts stay as they are. */
export function kubernetesNames(originals: string[], what: 'environment' | 'app' | 'layer', report: Report): string[] {
  const rule = what === 'layer' ? RULES.object : RULES.label;
  const taken = new Set(originals.filter(rule.accepts));
  return originals.map((original, index) => {
    if (rule.accepts(original) && originals.indexOf(original) === index) return original;
    const spelt = rule.spell(original) || what;
    // Percy's users write `_dev_` for the hidden parent of `dev`.
    const name = claim(taken.has(spelt) && /^_|_$/.test(original) ? `${spelt.slice(0, 53)}-base` : spelt, taken);
    const why = rule.accepts(original) ? 'that name is taken' : 'Kubernetes would refuse that name';
    report.warn(`The ${what} "${original}" is called "${name}", since ${why}.`);
    return name;
  });
}

function isDataKey(name: string): boolean {
  return /^[\w.-]{1,253}$/.test(name) && name !== '.' && !name.startsWith('..');
}

/** A file's name as a key of a ConfigMap. */
export function dataKey(name: string, report: Report): string {
  if (isDataKey(name)) return name;
  const key = dataKeyCharacters(name)
    .replace(/^\.\.+|^\.$/, '_')
    .slice(-253);
  report.warn(`The file "${name}" is called "${key}", since a ConfigMap would refuse that name.`);
  return key;
}

function dataKeyCharacters(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w.-]+/g, '-');
}

/** A key that needs no quotes in a path. */
export function plainKey(name: string): string {
  return name.replace(/[^\w-]+/g, '_').replace(/^[_-]+|-+$/g, '') || 'value';
}

/** The shortest run of underscores that starts none of the keys that have to be written. */
export function privatePrefixFor(publicKeys: Iterable<string>): string {
  const keys = [...publicKeys];
  const free = (prefix: string): boolean => !keys.some((key) => key.startsWith(prefix));
  let prefix = ['_', '__'].find(free);
  for (let number = 1; prefix === undefined; number++) prefix = [`_v${number}_`].find(free);
  return prefix;
}
