import { isObjectName } from '../../api/check-manifest.ts';
import { GROUP, MANAGED_BY_LABEL } from '../../api/names.ts';
import type { StringMap } from '../../api/types.ts';
import { setKey } from '../../formats/data.ts';
import { childOrigin, clip, type Origin, type Report } from '../origin.ts';
import type { Compiler } from '../values/compile.ts';
import type { Leaf } from '../values/node.ts';
import type { Scope } from '../values/scope.ts';
import { holdsSecret, UNKNOWN_TEXT } from '../values/value.ts';
import { HALF_A_CHARACTER } from './unwritable.ts';

export type TemplateMap = Map<string, Leaf>;

export interface TextRule {
  test(text: string): boolean;
  /** What it is and how to spell it. */
  form: string;
}

const LABEL_NAME = /^[A-Za-z0-9]([-\w.]{0,61}[A-Za-z0-9])?$/;

export const OBJECT_NAME: TextRule = {
  test: isObjectName,
  form: 'name. Use up to 253 lower-case letters, digits, "-" and "."',
};
export const LABEL_VALUE: TextRule = {
  test: (text) => text === '' || LABEL_NAME.test(text),
  form: 'label value. Use up to 63 letters, digits, "-", "_" and ".", with a letter or digit at each end',
};
export const DATA_KEY: TextRule = {
  test: (text) => /^[-\w.]{1,253}$/.test(text) && text !== '.' && !text.startsWith('..'),
  form: 'data key. Use up to 253 letters, digits, "-", "_" and "."',
};

/** Labels or annotations. */
export function compileMetadata(
  map: StringMap | undefined,
  origin: Origin,
  compiler: Compiler,
  report: Report,
): TemplateMap {
  const templates: TemplateMap = new Map();
  for (const [key, text] of Object.entries(map ?? {})) {
    const at = childOrigin(origin, key);
    const slash = key.indexOf('/');
    const prefix = slash < 0 ? undefined : key.slice(0, slash);
    if (key === MANAGED_BY_LABEL || prefix === GROUP || prefix?.endsWith(`.${GROUP}`)) {
      report.add('InvalidOutput', at, 'is a key that Laminate keeps for itself. Choose another.');
    } else if (!LABEL_NAME.test(key.slice(slash + 1)) || (prefix !== undefined && !isObjectName(prefix))) {
      report.add(
        'InvalidOutput',
        at,
        'is not a valid key. Use up to 63 letters, digits, "-", "_" and ".", after an optional "domain/".',
      );
    } else templates.set(key, compiler.text(text, at));
  }
  return templates;
}

/** Text that everyone who can list the object sees. */
export function publicText(template: Leaf, scope: Scope, rule?: TextRule): string {
  const value = scope.value(template);
  const { report } = scope.run;
  if (holdsSecret(value)) {
    report.add(
      'SecretLeak',
      template.origin,
      "is built from a secret value, which may go only into a Secret's data. Build it from plain values.",
    );
  } else if (value.kind === 'scalar' && value.value !== null && !(value.value instanceof Uint8Array)) {
    const text = String(value.value);
    scope.run.budget.spendOnText(text.length);
    if (rule ? rule.test(text) : text.isWellFormed()) return text;
    const fault = rule ? `is "${clip(text)}", which is not a valid ${rule.form}.` : HALF_A_CHARACTER;
    report.add('InvalidOutput', template.origin, fault);
  } else if (value.kind !== 'unknown') {
    report.add('InvalidOutput', template.origin, 'must be text. Make its placeholder a string, a number or a boolean.');
  }
  return UNKNOWN_TEXT;
}

export function renderMetadata(templates: TemplateMap, scope: Scope, rule?: TextRule): StringMap {
  const rendered: StringMap = {};
  for (const [key, template] of templates) setKey(rendered, key, publicText(template, scope, rule));
  return rendered;
}
