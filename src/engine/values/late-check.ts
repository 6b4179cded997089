import { convertText } from './convert-text.ts';
import type { Node } from './node.ts';
import type { Run } from './run.ts';
import { typeMismatch } from './type-mismatch.ts';
import { typeOfValue, type TypeName, type Value } from './value.ts';

/** The check that merging had to put off: a node's final value against the type that its declaration has. */
export function checkLate(node: Node, value: Value, declaration: Node, wanted: TypeName | undefined, run: Run): Value {
  const found = typeOfValue(value);
  const mismatch = (fault: string): Value => run.fail('TypeMismatch', node.origin, fault);
  if (!found) return value;
  if (wanted && wanted !== 'null' && wanted !== found) {
    const converted = node.kind === 'scalar' && node.untyped ? convertText(node, wanted, declaration) : undefined;
    return converted ?? mismatch(typeMismatch(node, found, wanted, declaration));
  }
  if (declaration.kind !== 'hole' || declaration.type !== 'secret' || value.secret) return value;
  return mismatch(
    `is plain text, but ${declaration.origin.section.label} declares a secret. Read it from a Secret, with spec.sources.`,
  );
}
