// No imports: the CLI reads this list at start-up.
export const FORMAT_NAMES = ['json', 'json5', 'yaml', 'toml', 'ini', 'env', 'properties', 'text'] as const;

export type Format = (typeof FORMAT_NAMES)[number];
