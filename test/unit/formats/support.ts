import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { exactInteger } from '../../../src/formats/data.ts';
import { FormatError } from '../../../src/formats/index.ts';

/** FUZZ_RUNS=1000000 turns the property tests into a long fuzz, of which a slow test takes only its `share`. */
export const runs = (usual: number, share = 1) => ({
  seed: Number(process.env.SEED ?? 20261221),
  numRuns: Math.max(usual, Math.floor(Number(process.env.FUZZ_RUNS ?? 0) * share)),
});

const PIECES = [
  ...' \t\n\r\\\'"`#;:=!$%&*,-.?@[]{}|<>~_/+0179aeEnuxyé€😀\u0000\u001b\u007f\u0085\u00a0\u2028\ufeff\uffff',
  ...[
    'yes',
    'No',
    'on',
    'null',
    'true',
    '1e3',
    '0x1F',
    '0o7',
    '1:30',
    '2001-01-01',
    '.inf',
    '<<',
    '---',
    '${A}',
    ': ',
    ' #',
  ],
  ...['__proto__', 'constructor', 'export ', 'word', 'two words', 'http://a/b', 'line\n', '1234567890123456789'],
];
export const awkwardText = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(''));
export const noise = fc.array(fc.constantFrom(...PIECES), { maxLength: 40 }).map((pieces) => pieces.join(''));

export const mapOf = (keys: fc.Arbitrary<string>, values: fc.Arbitrary<any>) =>
  fc.array(fc.tuple(keys, values), { maxLength: 5 }).map((entries) => Object.fromEntries(entries));

const number = fc.oneof(
  fc.integer(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(exactInteger),
  fc.double({ noNaN: true, min: -1e15, max: 1e15 }).map((value) => value + 0),
  fc.constantFrom(1e21, 1e20, -1.5e300),
);

export const tree = ({ nulls }) =>
  fc.letrec((tie) => ({
    map: mapOf(awkwardText, tie('value')),
    value: fc.oneof(
      { maxDepth: 3 },
      awkwardText,
      number,
      fc.constantFrom(true, false, nulls ? null : ''),
      fc.array(tie('value'), { maxLength: 3 }),
      tie('map'),
    ),
  })).map as fc.Arbitrary<any>;

export function failure(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
  return undefined;
}

export const works = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;
