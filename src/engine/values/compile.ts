import { isObject, sortedKeys, type Json, type JsonObject } from '../../formats/data.ts';
import { ExpressionError } from '../cel/parse.ts';
import { LIMITS } from '../limits.ts';
import { childOrigin, clip, type Origin, type Report } from '../origin.ts';
import { HOLE_TYPES, type HoleNode, type Leaf, type MapPatch, type Patch } from './node.ts';
import type { PlaceholderParser } from './placeholders.ts';
import { scalar, unknown } from './value.ts';

const DIRECTIVES = new Set([
  '$delete',
  '$replace',
  '$append',
  '$mergeBy',
  '$required',
  '$optional',
  '$open',
  '$literal',
]);
const RESERVED = new Set(['$prepend', '$insert', '$if', '$include']);

export const isDirectiveKey = (key: string): boolean => key[0] === '$' && (DIRECTIVES.has(key) || RESERVED.has(key));

/** Turns the free-form values of one resource into patches: directives recognised, placeholders parsed. */
export class Compiler {
  private readonly parser: PlaceholderParser;
  private readonly report: Report;
  private depth = 0;
  private literal = false;
  /** Past a limit nothing more is parsed, since the section cannot be used anyway. */
  private overLimit = false;

  constructor(parser: PlaceholderParser, report: Report) {
    this.parser = parser;
    this.report = report;
  }

  section(data: JsonObject, origin: Origin): Patch {
    const patch = this.value(data, origin);
    if ((patch.kind === 'replace' ? patch.value : patch).kind === 'map') return patch;
    if (patch.kind !== 'unknown') this.invalid(origin, 'must be a map of values. Move the directive under a key.');
    return { kind: 'map', origin, entries: new Map(), open: false };
  }

  text(text: string, origin: Origin): Leaf {
    if (!text.includes(this.parser.syntax.open)) return scalar(text, origin, false);
    if (this.overLimit || this.report.isFull) return unknown(origin);
    try {
      const parts = this.parser.split(text);
      const only = parts.length === 1 ? parts[0]! : undefined;
      if (typeof only === 'string') return scalar(only, origin, false);
      // Known now, so that a null default accepts a map as well.
      if (only && 'source' in only.content && only.content.source === 'null') return scalar(null, origin, false);
      return { kind: 'template', origin, text, parts };
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      this.overLimit = error.overLimit;
      this.report.add(error.overLimit ? 'LimitExceeded' : 'InvalidExpression', origin, error.message);
      return unknown(origin);
    }
  }

  private value(data: Json, origin: Origin): Patch {
    if (typeof data === 'string' && !this.literal) return this.text(data, origin);
    if (typeof data !== 'object' || data === null) return scalar(data, origin, false);
    if (this.depth >= LIMITS.depth) {
      this.report.add('LimitExceeded', origin, `is nested more than ${LIMITS.depth} levels deep. Flatten it.`);
      return unknown(origin);
    }
    this.depth++;
    const patch: Patch = Array.isArray(data)
      ? { kind: 'list', origin, items: this.items(data, origin), secret: false }
      : this.mapOrDirective(data, origin);
    this.depth--;
    return patch;
  }

  private items(list: Json[], origin: Origin): Patch[] {
    return list.map((item, index) => {
      const patch = this.value(item, childOrigin(origin, index));
      if (patch.kind !== 'delete' && patch.kind !== 'hole') return patch;
      return this.invalid(
        patch.origin,
        'is a list item, but this directive is for keys. To remove an item, use $mergeBy.',
      );
    });
  }

  private map(data: JsonObject, origin: Origin, keys = sortedKeys(data)): MapPatch {
    const entries = new Map<string, Patch>();
    for (const key of keys) {
      const child = childOrigin(origin, key);
      // A bare null is reported for the whole spec at once.
      entries.set(key, data[key] === null ? unknown(child) : this.value(data[key]!, child));
    }
    return { kind: 'map', origin, entries, open: false };
  }

  private mapOrDirective(data: JsonObject, origin: Origin): Patch {
    const keys = sortedKeys(data);
    const name = this.literal ? undefined : keys.find(isDirectiveKey);
    if (name === undefined) return this.map(data, origin, keys);
    if (RESERVED.has(name))
      return this.invalid(
        origin,
        `uses ${name}, which is reserved. To keep it as data, wrap the map in {$literal: ...}.`,
      );
    const extra = keys.find((key) => key !== name && !(name === '$mergeBy' && key === 'items'));
    if (extra !== undefined) {
      return this.invalid(
        origin,
        `has "${clip(extra)}" beside ${name}. A directive stands alone: move or remove the other keys.`,
      );
    }
    return data[name] === null ? unknown(origin) : this.directive(name, data, origin);
  }

  private directive(name: string, data: JsonObject, origin: Origin): Patch {
    const argument = data[name]!;
    const inner = childOrigin(origin, name, true);
    switch (name) {
      case '$delete':
        return argument === true
          ? { kind: 'delete', origin }
          : this.invalid(origin, 'has a $delete that is not true. Write {$delete: true}.');
      case '$replace': {
        const value = this.value(argument, inner);
        return value.kind === 'delete'
          ? this.invalid(origin, 'has a $delete inside $replace. Write {$delete: true} alone.')
          : { kind: 'replace', origin, value };
      }
      case '$append':
        if (!Array.isArray(argument))
          return this.invalid(origin, 'has an $append that is not a list. Write {$append: [...]}.');
        return { kind: 'append', origin, items: this.items(argument, inner) };
      case '$mergeBy':
        return this.mergeBy(argument, data.items, origin);
      case '$open': {
        const patch = this.value(argument, inner);
        return patch.kind === 'map'
          ? { ...patch, open: true }
          : this.invalid(origin, 'has an $open that is not a map. Write {$open: {...}}.');
      }
      case '$literal': {
        this.literal = true;
        const patch = this.value(argument, inner);
        this.literal = false;
        return patch;
      }
      default:
        if (!HOLE_TYPES.includes(argument as HoleNode['type'])) {
          return this.invalid(origin, `has a ${name} with no known type. Use one of ${HOLE_TYPES.join(', ')}.`);
        }
        return { kind: 'hole', origin, type: argument as HoleNode['type'], required: name === '$required' };
    }
  }

  private mergeBy(key: Json, list: Json | undefined, origin: Origin): Patch {
    if (typeof key !== 'string' || !Array.isArray(list)) {
      return this.invalid(origin, 'has an incomplete $mergeBy. Write {$mergeBy: KEY, items: [...]}.');
    }
    const items = list.flatMap((item, index) => {
      const at = childOrigin(childOrigin(origin, 'items', true), index);
      if (!isObject(item) || !Object.hasOwn(item, key) || typeof item[key] === 'object') {
        this.invalid(at, `cannot be matched. Each $mergeBy item must be a map with a scalar "${clip(key)}".`);
        return [];
      }
      const keys = sortedKeys(item).filter((name) => name !== '$delete');
      if (keys.some(isDirectiveKey) || (item.$delete ?? true) !== true) {
        this.invalid(at, 'has a directive that a $mergeBy item cannot carry. Only $delete: true may stand there.');
        return [];
      }
      return [{ patch: this.map(item, at, keys), remove: item.$delete === true }];
    });
    return { kind: 'mergeBy', origin, key, items };
  }

  private invalid(origin: Origin, fault: string): Leaf {
    this.report.add('InvalidDirective', origin, fault);
    return unknown(origin);
  }
}
