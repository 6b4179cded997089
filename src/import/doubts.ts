// Where an application might read a rewritten file differently, although Laminate reads the same values from both.
import { isAlias, LineCounter, parseDocument, visit } from 'yaml';
import { abridge } from '../api/plural.ts';
import type { Format } from '../formats/index.ts';
import { coreScalar, kubectlScalar } from '../formats/yaml-scalars.ts';
import type { Report } from './report.ts';

interface Doubt {
  line: number;
  reason: string;
}

const FLOAT_REASON = 'a number such as 1.0 is written as 1';
const WHOLE_FLOAT: [RegExp, string] = [/(?<![\w.])\d+\.0+(?![\w.])/, FLOAT_REASON];
const DOUBTFUL_LINES: Partial<Record<Format, [RegExp, string][]>> = {
  json: [WHOLE_FLOAT],
  json5: [WHOLE_FLOAT],
  toml: [WHOLE_FLOAT, [/[=[,]\s*(?:\d{4}-\d\d-\d\d|\d\d:\d\d)/, 'a date or a time is written as a string']],
  env: [
    [/^\s*export\s/, '"export" is dropped'],
    [/^[^=']*=[^']*[$`]/, 'a $ or a backtick stays text, where a shell would have expanded it'],
  ],
  ini: [[/=\s*["']/, 'values are written without their quotes']],
  properties: [[/[^\t\r -~]/, 'characters beyond ASCII are written as \\u escapes']],
};

export function doubtsIn(format: Format, text: string): Doubt[] {
  if (format === 'yaml') return yamlDoubts(text);
  const patterns = DOUBTFUL_LINES[format];
  if (!patterns) return [];
  const bare = format === 'env' || format === 'ini' ? text : text.replace(/"(?:[^"\\\n]|\\.)*"|'[^'\n]*'/g, '""');
  return bare.split('\n').flatMap((line, index) => {
    const found = /^\s*(?:[#;]|\/\/)/.test(line) ? [] : patterns.filter(([pattern]) => pattern.test(line));
    return found.map(([, reason]) => ({ line: index + 1, reason }));
  });
}

/** One warning for each reason. A file that is merged with others cannot be kept as text. */
export function warnOfDoubts(format: Format, text: string, file: string, report: Report, isMerged: boolean): void {
  const doubts = doubtsIn(format, text);
  for (const reason of new Set(doubts.map((doubt) => doubt.reason))) {
    const [line, ...others] = new Set(doubts.filter((doubt) => doubt.reason === reason).map((doubt) => doubt.line));
    const also =
      others.length > 0 ? `, and ${others.length > 1 ? 'lines' : 'line'} ${abridge(others.map(String))},` : '';
    const advice = isMerged ? 'If not, respell it and import again.' : '--format text keeps the bytes.';
    report.warn(`Check that the application reads this${also} the same: ${reason}. ${advice}`, { file, line });
  }
}

function yamlDoubts(text: string): Doubt[] {
  const lineCounter = new LineCounter();
  const doubts: Doubt[] = [];
  visit(parseDocument(text, { schema: 'failsafe', uniqueKeys: false, lineCounter }), {
    Node(_, node) {
      const plain = !isAlias(node) && 'type' in node && node.type === 'PLAIN' && !node.tag ? (node.source ?? '') : '';
      const reason = yamlReason(plain);
      if (reason !== undefined) doubts.push({ line: lineCounter.linePos(node.range?.[0] ?? 0).line, reason });
    },
  });
  return doubts;
}

function yamlReason(plain: string): string | undefined {
  const value = coreScalar(plain);
  if (/^[yn]$/i.test(plain)) return undefined; // Few readers take these for booleans, and they are common keys.
  if (/^[-+]?0\d+$/.test(plain)) return 'it is read as YAML 1.2, where 0644 is not octal, and is written as 644';
  if (value !== kubectlScalar(plain) || /^\d{4}-\d\d-\d\d|^[1-9]\d*(?::[0-5]?\d)+$/.test(plain)) {
    return 'it is read as YAML 1.2, where yes, off, 1_000 and dates are text';
  }
  return typeof value === 'number' && /\.\d*0$/.test(plain) ? `${FLOAT_REASON}, and 1.10 as 1.1` : undefined;
}
