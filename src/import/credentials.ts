import { abridge } from '../api/plural.ts';
import { formatPath } from '../formats/path.ts';
import type { LayerPlan } from './plan.ts';
import type { Report } from './report.ts';
import { Directive, Template, walk, type Value } from './tree.ts';

const WORDS = String.raw`passw(?:or)?d|passphrase|pass|pwd|secret|token|credentials?|(?:api|access|private|secret|signing|encryption)[-_ ]?key`;
const CREDENTIAL_KEY = new RegExp(String.raw`(?:^|[^a-z])(?:${WORDS})\d*$|password$`, 'i');
/** Such as STRIPE_KEY. Among variables, few other things are called a key. */
const KEY_VARIABLE = /^[A-Z\d_]+(?<!PUBLIC|PUBLISHABLE|CACHE|PARTITION|ROUTING|SORT|PRIMARY|FOREIGN)_KEY$/;
/** The prefixes of Stripe, GitHub, GitLab, Slack and AWS keys. */
const ISSUED_KEY = /^(?:[sr]k_(?:live|test)_|gh[pousr]_|github_pat_|glpat-|xox[abp]-|AKIA)[\w-]{8}/;
/** A URL with a password, a private key, or an assignment inside a text or a connection string. */
const CREDENTIAL_TEXT = new RegExp(
  String.raw`://[^/\s:@]{0,200}:[^/\s@]{1,200}@|-----BEGIN [A-Z ]{0,20}PRIVATE KEY|(?<![a-z])(?:${WORDS})["']?[ \t]{0,20}[=:][ \t]{0,20}["']?[^\s"'$;]`,
  'i',
);

function textOf(value: Value): string {
  if (value instanceof Directive) return value.name === '$replace' ? textOf(value.argument) : '';
  if (value instanceof Template) return value.parts.map((part) => (typeof part === 'string' ? part : 'x')).join('');
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

export function warnAboutCredentials(layer: LayerPlan, report: Report): void {
  const paths = new Set<string>();
  for (const values of [layer.defaults, ...[...layer.sections.values()].map((section) => section.value)]) {
    walk(values, ({ value }, path) => {
      const text = textOf(value);
      const key = String(path.findLast((step) => typeof step === 'string')).replace(/([a-z])([A-Z])/g, '$1 $2');
      // `${DB_PASSWORD}` is the application's own way of not holding one.
      if (/^(?:|true|false|\$\{[\w.:-]+\})$/.test(text)) return;
      const isNamedSo = CREDENTIAL_KEY.test(key) || KEY_VARIABLE.test(key);
      if (isNamedSo || CREDENTIAL_TEXT.test(text) || ISSUED_KEY.test(text)) paths.add(formatPath(path));
    });
  }
  if (paths.size === 0) return;
  report.warn(
    `In the layer "${layer.name}", ${abridge([...paths])} may hold a credential, which would be plain text in the manifest and in a ConfigMap. ` +
      "Keep it in a Secret, read it with a source, and write it to a Secret output. The manual's migration page has the steps.",
    {},
    'SecretLeak',
  );
}
