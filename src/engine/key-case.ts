import type { KeyCase } from '../api/types.ts';

const WORD_BREAK = /[^\p{L}\p{N}\p{M}]+|(?<=[\p{Ll}\p{N}])(?=\p{Lu})/u;

function capitalise(word: string): string {
  const lower = word.toLowerCase();
  const width = lower.codePointAt(0)! > 0xffff ? 2 : 1;
  return lower.slice(0, width).toUpperCase() + lower.slice(width);
}

export function changeCase(text: string, keyCase: KeyCase): string {
  if (keyCase === 'preserve') return text;
  const words = text.split(WORD_BREAK).filter((word) => word !== '');
  switch (keyCase) {
    case 'camel':
      return words.map((word, index) => (index === 0 ? word.toLowerCase() : capitalise(word))).join('');
    case 'pascal':
      return words.map(capitalise).join('');
    case 'snake':
      return words.join('_').toLowerCase();
    case 'kebab':
      return words.join('-').toLowerCase();
    case 'constant':
      return words.join('_').toUpperCase();
  }
}
