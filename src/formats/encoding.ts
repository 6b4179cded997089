import { FormatError } from './format-error.ts';
import { positionAt } from './position.ts';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

export interface DecodedText {
  /** Without the byte-order mark. Line ends are as in the file. */
  text: string;
  encoding: Encoding;
  bom: boolean;
}

export function decodeText(bytes: Uint8Array): DecodedText {
  const encoding = detectEncoding(bytes);
  const text = encoding === 'utf-8' ? decodeUtf8(bytes) : decodeUtf16(bytes, encoding);
  const bom = text.startsWith('\uFEFF');
  return { text: bom ? text.slice(1) : text, encoding, bom };
}

function detectEncoding(bytes: Uint8Array): Encoding {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff)) {
    throw new FormatError('the file is in UTF-32; save it as UTF-8', { line: 1 });
  }
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  // Configuration is mostly ASCII, which UTF-16 pads with a zero byte on one side.
  const pairs = Math.min(bytes.length >> 1, 2048);
  let [even, odd] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] === 0) even++;
    if (bytes[2 * pair + 1] === 0) odd++;
  }
  if (Math.max(even, odd) * 4 <= pairs || Math.min(even, odd) * 4 > Math.max(even, odd)) return 'utf-8';
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function decodeUtf8(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    const restored = new TextEncoder().encode(new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes));
    const damaged = bytes.findIndex((byte, index) => byte !== restored[index]);
    const before = new TextDecoder().decode(bytes.subarray(0, damaged), { stream: true });
    throw new FormatError(
      'the file is not UTF-8, and is probably in a legacy code page such as Windows-1252; save it as UTF-8',
      positionAt(before, before.length),
    );
  }
}

function decodeUtf16(bytes: Uint8Array, encoding: Encoding): string {
  const littleEndian = encoding === 'utf-16le' ? bytes : bytes.map((_, index) => bytes[index ^ 1] ?? 0);
  try {
    return new TextDecoder('utf-16le', { fatal: true, ignoreBOM: true }).decode(littleEndian);
  } catch {
    throw new FormatError('the file looks like UTF-16, but is cut short or damaged; save it as UTF-8');
  }
}

export function escapeCodeUnit(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Padded, and perhaps wrapped over several lines, as Kubernetes takes it. */
export function isBase64(text: string): boolean {
  const joined = text.replace(/[\r\n]/g, '');
  return joined.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(joined);
}
