// What a scalar without quotes means. Each function returns undefined where it is a string.
import { exactInteger, isInt64, type Scalar } from './data.ts';
import { needsBigInt } from './json.ts';

const spellings = (value: Scalar, ...words: string[]): [string, Scalar][] =>
  words
    .flatMap((word) => [word, word.toUpperCase(), word.replace(/[a-z]/, (first) => first.toUpperCase())])
    .map((word) => [word, value]);

const CORE_WORDS = new Map<string, Scalar>([
  ...spellings(null, 'null', '~'),
  ...spellings(true, 'true'),
  ...spellings(false, 'false'),
  ...spellings(Infinity, '.inf', '+.inf', '-.inf'),
  ...['.nan', '.NaN', '.NAN'].map((word): [string, Scalar] => [word, NaN]),
]);
const KUBECTL_WORDS = new Map([
  ...CORE_WORDS,
  ...spellings(true, 'y', 'yes', 'on'),
  ...spellings(false, 'n', 'no', 'off'),
]);

const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const GO_INTEGER = /^([-+]?)(0x[\da-f]{1,80}|0o[0-7]{1,80}|0b[01]{1,80}|0[0-7]{1,80}|[1-9]\d{0,20})$/i;

function startsLikeNumber(source: string): boolean {
  const first = source.charCodeAt(0);
  return first >= 0x2b && first <= 0x39;
}

/** YAML 1.2's core schema, for data files. */
export function coreScalar(source: string): Scalar | undefined {
  const word = source.length <= 5 ? CORE_WORDS.get(source) : undefined;
  if (word !== undefined || !startsLikeNumber(source)) return word;
  if (/^(?:0x[\da-fA-F]{1,80}|0o[0-7]{1,80})$/.test(source)) return exactInteger(BigInt(source));
  if (!FLOAT.test(source)) return undefined;
  const digits = source.replace(/^\+/, '');
  return needsBigInt(digits) ? exactInteger(BigInt(digits)) : Number(source) + 0;
}

/** What the API server stores when kubectl sends it the scalar. */
export function kubectlScalar(source: string): Scalar | undefined {
  const word = source.length <= 5 ? KUBECTL_WORDS.get(source) : undefined;
  if (word !== undefined || !startsLikeNumber(source)) return word;
  if (SMALL_INTEGER.test(source)) return Number(source);
  // Go drops every underscore, except after a leading dot, where each must stand between digits.
  if (source.startsWith('.') && /(?<!\d)_|_(?!\d)/.test(source)) return undefined;
  const digits = source.replaceAll('_', '');
  const integer = goInteger(digits);
  if (integer !== undefined) return integer;
  const float = FLOAT.test(digits) ? Number(digits) + 0 : Infinity;
  if (!Number.isFinite(float)) return undefined;
  // A whole float travels as digits, which the server reads as an integer.
  const sent = String(float);
  return needsBigInt(sent) ? BigInt(sent) : float;
}

function goInteger(digits: string): number | bigint | undefined {
  const match = GO_INTEGER.exec(digits.replace(/^0b([-+])/, '$10b'));
  if (!match) return undefined;
  const magnitude = BigInt((match[2] as string).replace(/^0(?=\d)/, '0o'));
  const value = match[1] === '-' ? -magnitude : magnitude;
  if (isInt64(value)) return exactInteger(value);
  return match[1] === '' && value < 2n ** 64n ? Number(value) : undefined;
}

/** The text that kubectl makes of a key that is not a string. Undefined where it refuses or mangles the key. */
export function kubectlKey(source: string, value: Scalar): string | undefined {
  if (value === null) return undefined;
  if (typeof value === 'boolean') return String(value);
  const digits = source.replaceAll('_', '');
  const integer = digits === '0' ? 0 : goInteger(digits);
  if (integer !== undefined) return isInt64(BigInt(integer)) ? String(integer) : undefined;
  // Other keys pass through a 32-bit float.
  const size = Math.abs(Number(value));
  return size >= 1e-4 && size < 1e6 && Number(size.toPrecision(6)) === size ? String(value) : undefined;
}

/** Whether the author probably meant the text. `0x1F`, `1_000`, `1e6` and `True` are taken as deliberate. */
export function isSurprising(source: string, value: Scalar): boolean {
  if (typeof value === 'boolean') return !/^(?:true|false)$/i.test(source);
  if (value === null || String(value) === source) return false;
  return /^(?:\+\d+|-?0\d[\d.]*|-?\d+\.\d*0|-?\d{16,}|\d{2,}[eE]\d+|-?\d+\.\d{16,})$/.test(source);
}
