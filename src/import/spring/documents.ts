// Reads a file as Spring Boot does: documents of flat properties, each with the condition under which it applies.
import { readFormat } from '../../formats/index.ts';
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
  /** With blank lines before it, so that its lines have their numbers in the file. */
  text: string;
  where: Where;
  properties: Property[];
  condition?: Condition;
  /** Its condition is `spring.profiles`, as before Spring Boot 2.4. */
  isLegacy: boolean;
  isForOtherPlatform: boolean;
}

const ON_PROFILE = 'spring.config.activate.onprofile';
const ON_PLATFORM = 'spring.config.activate.oncloudplatform';
const LEGACY_ON_PROFILE = 'spring.profiles';
const SEPARATORS = { yaml: /^(?=---(?:\s|$))/m, properties: /^(?=[#!]---[ \t]*$)/m };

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

/** Each starts with its separator. `text` has LF line ends. */
export function piecesOf(format: SpringFormat, text: string): string[] {
  return text.split(SEPARATORS[format]);
}

export function readDocuments(file: string, format: SpringFormat, text: string): Document[] {
  let linesBefore = 0;
  return piecesOf(format, text).flatMap((piece) => {
    const where = { file, line: linesBefore + 1 };
    const padded = '\n'.repeat(linesBefore) + piece;
    linesBefore += piece.split('\n').length - 1;
    // A directive such as `%YAML 1.1` belongs to the next document.
    if (/^%/m.test(piece) && !/^[^%#\n]/m.test(piece)) return [];
    const root = fromJson(readFormat(format, padded));
    if (!isTree(root)) throw new ImportError('InvalidSource', 'Spring takes a map of settings in a document.', where);
    if (format === 'yaml') annotate(root, padded);
    return root.size > 0 ? documentOf(flatten(root, '', where), padded, where) : [];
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
