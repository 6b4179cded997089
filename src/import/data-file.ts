// What `import files` and `import configmaps` share: reading a file, and telling what rewriting it would change.
import { isAlias, LineCounter, parseDocument, visit } from 'yaml';
import { FormatError, formatOfFileName, readFormat, writeFormat, type Format } from '../formats/index.ts';
import type { Json } from '../formats/data.ts';
import { coreScalar, kubectlScalar } from '../formats/yaml-scalars.ts';
import type { OutputPlan } from './plan.ts';
import type { Report } from './report.ts';

export type FilePlan = NonNullable<OutputPlan['files']>[number];

export function filePlan(name: string, format: Format, from?: string): FilePlan {
  const written = format === 'json5' ? 'json' : format;
  return {
    name,
    from,
    format: formatOfFileName(name) === written ? undefined : written,
    keyCase: format === 'env' ? 'preserve' : undefined,
  };
}

/** Undefined where the file is not in that format, or cannot be written in it again. */
export function tryReading(format: Format, text: string): { value: Json; rewritten: string } | undefined {
  try {
    const value = readFormat(format, text);
    return { value, rewritten: writeFormat(format, value) };
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

/** Where the application might read the rewritten file differently, although Laminate reads the same values. */
export function doubtfulSpelling(format: Format, text: string): { line: number; reason: string } | undefined {
  if (format === 'yaml') return doubtfulYaml(text);
  const [pattern, reason] = DOUBTS[format] ?? [];
  const bare = format === 'env' || format === 'ini' ? text : text.replace(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'/g, '""');
  const index = pattern
    ? bare.split('\n').findIndex((line) => !/^\s*(?:[#;]|\/\/)/.test(line) && pattern.test(line))
    : -1;
  return index < 0 ? undefined : { line: index + 1, reason: reason ?? '' };
}

export function warnOfDoubts(format: Format, text: string, file: string, report: Report): void {
  const doubt = doubtfulSpelling(format, text);
  if (!doubt) return;
  const message = `Check that the application reads this the same: ${doubt.reason}. --format text keeps the bytes.`;
  report.warn(message, { file, line: doubt.line });
}

const WHOLE_FLOAT = /(?<![\w.])\d+\.0+(?![\w.])/;
const FLOAT_REASON = 'a number such as 1.0 is written as 1';
const DOUBTS: Partial<Record<Format, [RegExp, string]>> = {
  json: [WHOLE_FLOAT, FLOAT_REASON],
  json5: [WHOLE_FLOAT, FLOAT_REASON],
  toml: [
    new RegExp(`${WHOLE_FLOAT.source}|[=[,]\\s*(?:\\d{4}-\\d\\d-\\d\\d|\\d\\d:\\d\\d)`),
    `${FLOAT_REASON}, and a date as a string`,
  ],
  env: [
    /^\s*export\s|^[^=']*=[^']*[$`]/,
    '"export" is dropped, and a $ stays text, where a shell would have expanded it',
  ],
  ini: [/=\s*["']/, 'values are written without their quotes'],
  properties: [/[^\t\r -~]/, 'characters beyond ASCII are written as \\u escapes'],
};

function doubtfulYaml(text: string): { line: number; reason: string } | undefined {
  const lineCounter = new LineCounter();
  let found: { line: number; reason: string } | undefined;
  visit(parseDocument(text, { schema: 'failsafe', uniqueKeys: false, lineCounter }), {
    Node(_, node) {
      const plain = !isAlias(node) && 'type' in node && node.type === 'PLAIN' && !node.tag ? (node.source ?? '') : '';
      const reason = yamlDoubt(plain);
      if (reason === undefined) return undefined;
      found = { line: lineCounter.linePos(node.range?.[0] ?? 0).line, reason };
      return visit.BREAK;
    },
  });
  return found;
}

function yamlDoubt(plain: string): string | undefined {
  const value = coreScalar(plain);
  if (/^[yn]$/i.test(plain)) return undefined; // Few readers take these for booleans, and they are common keys.
  if (value !== kubectlScalar(plain) || /^\d{4}-\d\d-\d\d|^[1-9]\d*(?::[0-5]?\d)+$/.test(plain)) {
    return 'it is read as YAML 1.2, where yes, on and dates are text and 0644 is decimal';
  }
  return typeof value === 'number' && /\.\d*0$/.test(plain) ? `${FLOAT_REASON}, and 1.10 as 1.1` : undefined;
}
