// Keywords and formats that ajv gets wrong, or that would let a schema take too long.
import type { Format, FuncKeywordDefinition } from 'ajv';
import { isObject } from '../../formats/data.ts';
import { isBase64 } from '../../formats/encoding.ts';
import { canonicalJson } from '../../formats/json.ts';
import { ajvLibrary } from '../libraries.ts';
import { LIMITS } from '../limits.ts';
import { clip } from '../origin.ts';

type Keyword = FuncKeywordDefinition & { keyword: string };

/** ajv's own comparison calls a map's `valueOf` and `toString`, which here may be keys. */
function isAmong(allowed: unknown[]): (value: unknown) => boolean {
  const texts = new Set(allowed.map(canonicalJson));
  return (value) => texts.has(canonicalJson(value));
}

/** Also by their decimal digits, since 0.07 / 0.01 is not whole in binary. */
function isMultiple(step: number, value: number): boolean {
  if (Number.isSafeInteger(value / step)) return true;
  const [a, b] = [decimal(value), decimal(step)];
  const scaled = ({ digits, exponent }: typeof a): bigint =>
    digits * 10n ** BigInt(exponent - Math.min(a.exponent, b.exponent));
  return scaled(a) % scaled(b) === 0n;
}

function decimal(value: number): { digits: bigint; exponent: number } {
  if (Number.isInteger(value)) return { digits: BigInt(value), exponent: 0 };
  const [mantissa = '', exponent] = value.toExponential().split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length };
}

const saying = (demand: string): Keyword['error'] => ({
  message: ({ schema }) => `${demand} ${clip(canonicalJson(schema), 200)}`,
});

export const KEYWORDS: Keyword[] = [
  { keyword: 'const', error: saying('must be'), compile: (only: unknown) => isAmong([only]) },
  { keyword: 'enum', error: saying('must be one of'), compile: isAmong },
  { keyword: 'multipleOf', type: 'number', error: saying('must be a multiple of'), validate: isMultiple },
  {
    keyword: 'uniqueItems',
    type: 'array',
    error: { message: 'must not hold the same item twice' },
    // ajv's own compares every pair.
    validate: (wanted: boolean, items: unknown[]) => !wanted || new Set(items.map(canonicalJson)).size === items.length,
  },
];

/** The formats use backtracking patterns, so longer text fails them unread. */
export function formats(): Record<string, Format> {
  const bound = (format: Format): Format => {
    const test = isObject(format) && 'validate' in format && format.type !== 'number' ? format.validate : format;
    if (test instanceof RegExp) return (text: string) => text.length <= LIMITS.formattedLength && test.test(text);
    return typeof test === 'function'
      ? (text: string) => text.length <= LIMITS.formattedLength && (test as (text: string) => boolean)(text)
      : format;
  };
  const bounded = Object.entries(ajvLibrary().fullFormats).map(([name, format]) => [name, bound(format)] as const);
  // The library's `byte` is content with one good line.
  return { ...Object.fromEntries(bounded), byte: isBase64 };
}
