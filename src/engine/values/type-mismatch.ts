import { convertText } from './convert-text.ts';
import { article, type Node, type Patch } from './node.ts';
import type { TypeName } from './value.ts';

const TEXT_FORMS: Partial<Record<TypeName, string>> = {
  number: 'a decimal number',
  boolean: 'true or false',
  list: 'items of the declared type, separated by commas',
};

/** Says how `node`, which has the type `found`, differs from its declaration, and the fix. */
export function typeMismatch(node: Node | Patch, found: TypeName, wanted: TypeName, declaration: Node): string {
  const { label } = declaration.origin.section;
  if (node.kind === 'scalar' && node.untyped) {
    const fix = TEXT_FORMS[wanted] ? `Write ${TEXT_FORMS[wanted]}.` : 'Set its keys one by one.';
    return `is text that cannot be read as the ${wanted} that ${label} declares. ${fix}`;
  }
  const fix = quotingFix(node, found, wanted, declaration) ?? `Give it ${article(wanted)}`;
  // Sources and --set have no directives.
  const { place, external } = node.origin.section;
  const otherwise = place && !external ? 'change its type with {$replace: ...}' : 'change the declaration';
  return `is ${article(found)}, but ${label} declares ${article(wanted)}. ${fix}, or ${otherwise}.`;
}

function quotingFix(node: Node | Patch, found: TypeName, wanted: TypeName, declaration: Node): string | undefined {
  const isUnquoted = (type: TypeName): boolean => type === 'number' || type === 'boolean';
  if (wanted === 'string' && isUnquoted(found))
    return node.kind === 'template' ? 'Put string() around the expression' : 'Put it in quotes';
  // Whether a secret reads as a number is not ours to tell.
  const reads = isUnquoted(wanted) && node.kind === 'scalar' && !node.secret && convertText(node, wanted, declaration);
  return reads ? 'Remove the quotes' : undefined;
}
