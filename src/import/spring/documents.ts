// Reads a file as Spring Boot does: documents of flat properties, each with the condition under which it applies.
import { readFormat } from '../../formats/index.ts';
import { inPlace, piecesOf } from '../pieces.ts';
import { ImportError, type Where } from '../report.ts';
import { fromJson, isTree, type Node, type Tree } from '../tree.ts';
import { annotate } from '../yaml-comments.ts';
import { parseCondition, type Condition } from './conditions.ts';

export type SpringFormat = 'yaml' | 'properties';

export interface Property {
  /** Such as `server.port`. In YAML a list is one property. */
  name: string;
  node: Node;
  where: Where;
}

export interface Document {
  text: string;
  where: Where;
  properties: Property[];
  condition?: Condition;
  /** Its condition is `spring.profiles`, as before Spring Boot 2.4. */
  isLegacy: boolean;
  isForOtherPlatform: boolean;
}

const MAX_DOCUMENTS = 1000;
const ON_PROFILE = 'spring.config.activate.onprofile';
const ON_PLATFORM = 'spring.config.activate.oncloudplatform';
const LEGACY_ON_PROFILE = 'spring.profiles';

/** Equal for names that Spring's relaxed binding takes for one: `max-size`, `maxSize` and `max_size`. */
export function relaxed(name: string): string {
  return name.replace(/\[[^\]]*\]|[^[]+/g, (part) =>
    part[0] === '[' ? part : part.replace(/[-_]/g, '').toLowerCase(),
  );
}

/** The same for all items of a list, since Spring takes a whole list from one document. */
export function identityOf({ name }: Property): string {
  return relaxed(name.replace(/\[\d+\].*/s, ''));
}

/** A setting that may be a list, or a text with commas. */
export function itemsOf(properties: Property[], identity: string): string[] {
  return properties
    .filter((property) => identityOf(property) === identity)
    .flatMap(({ node }) => (Array.isArray(node.value) ? node.value : [node]))
    .flatMap(({ value }) => (typeof value === 'object' ? [] : String(value).split(',')))
    .map((item) => item.trim())
    .filter((item) => item !== '');
}

export function readDocuments(file: string, format: SpringFormat, content: string): Document[] {
  const pieces = piecesOf(format, content);
  if (pieces.length > MAX_DOCUMENTS)
    throw new ImportError('LimitExceeded', `The file has more than ${MAX_DOCUMENTS} documents. Split it.`);
  return pieces.map((piece) => {
    const [text, where] = [inPlace(piece), { file, line: piece.line }];
    const root = fromJson(readFormat(format, text));
    if (!isTree(root)) throw new ImportError('InvalidSource', 'Spring takes a map of settings in a document.', where);
    if (format === 'yaml') annotate(root, text);
    return documentOf(flatten(root, '', where), text, where);
  });
}

function flatten(tree: Tree, prefix: string, where: Where): Property[] {
  return [...tree].flatMap(([key, node]) => {
    const name = prefix === '' || key.startsWith('[') ? prefix + key : `${prefix}.${key}`;
    if (!isTree(node.value) || node.value.size === 0)
      return { name, node, where: { ...where, line: node.line ?? where.line } };
    const properties = flatten(node.value, name, where);
    const { node: first } = properties[0]!;
    const above = [...(node.above ?? []), ...(node.beside ? [node.beside] : []), ...(first.above ?? [])];
    if (above.length > 0) first.above = above;
    return properties;
  });
}

function documentOf(all: Property[], text: string, where: Where): Document {
  const [current, legacy] = [itemsOf(all, ON_PROFILE), itemsOf(all, LEGACY_ON_PROFILE)];
  const isCondition = (each: Property): boolean =>
    [ON_PROFILE, LEGACY_ON_PROFILE, ON_PLATFORM].includes(identityOf(each));
  const properties = all.filter((each) => !isCondition(each));
  const misspelt = properties.find((each) =>
    /^spring\.config\.activate\.|^spring\..*\.onprofiles?$/.test(identityOf(each)),
  );
  if (misspelt) {
    const message = `Spring does not know ${misspelt.name}, and applies this document in every profile. Write spring.config.activate.on-profile.`;
    throw new ImportError('InvalidSource', message, misspelt.where);
  }
  const expression = [...current, ...legacy].join();
  const conditionAt = all.find(isCondition)?.where ?? where;
  return {
    text,
    where,
    properties,
    condition: expression === '' ? undefined : parseCondition(expression, conditionAt),
    isLegacy: legacy.length > 0,
    isForOtherPlatform: itemsOf(all, ON_PLATFORM).some((platform) => platform.toLowerCase() !== 'kubernetes'),
  };
}
