// Works out the least text to replace, so that a YAML node holds new data.
import { isAlias, isCollection, isMap, isNode, isPair, isScalar, isSeq } from 'yaml';
import type { Alias, Node, Pair, YAMLMap, YAMLSeq } from 'yaml';
import { getKey, isObject, type Json, type JsonObject } from '../../formats/data.ts';
import { canonicalJson } from '../../formats/json.ts';
import { keyText } from '../../formats/yaml-positions.ts';
import { Refusal } from '../refusal.ts';
import { alignItems } from './align-items.ts';
import { block, indent, inline, isFilled, item, literal, pair, type Style } from './spelling.ts';

type Entry = Pair<Node, Node | null>;
type Member = Entry | Node;

export const same = (a: Json | undefined, b: Json | undefined): boolean =>
  a === b || (a !== undefined && b !== undefined && canonicalJson(a) === canonicalJson(b));

export class Splicer {
  private readonly splices: { start: number; end: number; text: string }[] = [];
  /** The new data of each anchor that has changed so far. */
  private readonly anchors = new Map<string, Json>();
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  result(): string {
    const newline = /\r?\n/.exec(this.text)?.[0] ?? '\n';
    let [result, at] = ['', 0];
    for (const { start, end, text } of this.splices.sort((a, b) => a.start - b.start || a.end - b.end)) {
      result += this.text.slice(at, start) + text.replaceAll('\n', newline);
      at = Math.max(at, end);
    }
    return result + this.text.slice(at);
  }

  /** `key` is the one that `node` stands under, if it is in a map. */
  change(node: Node, before: Json, after: Json, outer: Style, key?: Node): void {
    if (same(before, after)) return;
    if (isAlias(node) && same(this.anchors.get(node.source), after)) return;
    if (node.anchor) this.anchors.set(node.anchor, after);
    const style = outer === 'block' && isCollection(node) && node.flow ? 'flow' : outer;
    if (isObject(before) && isObject(after)) {
      if (isAlias(node)) return this.extendAlias(node, before, after);
      if (isMap(node) && this.changeMap(node, before, after, style)) return;
    }
    if (isSeq(node) && Array.isArray(before) && Array.isArray(after) && before.length > 0 && after.length > 0)
      return this.changeList(node, before, after, style);
    this.replace(node, after, outer, key);
  }

  /** The anchor has other users, so the difference is written beside the alias. */
  private extendAlias(alias: Alias, before: JsonObject, after: JsonObject): void {
    const changed = Object.entries(after).filter(([key, value]) => !same(getKey(before, key), value));
    const text = Object.keys(before).every((key) => Object.hasOwn(after, key))
      ? `{ <<: *${alias.source}, ${changed.map(([key, value]) => pair(key, value, 'flow')).join(', ')} }`
      : inline(after, 'flow');
    this.splice(alias.range![0], alias.range![1], text);
  }

  /** False if none of its entries stays. */
  private changeMap(map: YAMLMap, before: JsonObject, after: JsonObject, style: Style): boolean {
    const entries = map.items as Entry[];
    const own = new Map(entries.map((entry) => [nameOf(entry), entry]));
    const inherited = this.changedMerge(own.get('<<')?.value);
    const followsAnchor = (key: string): boolean =>
      inherited !== undefined && !own.has(key) && same(getKey(inherited, key), getKey(after, key));
    const gone = Object.keys(before).filter((key) => !Object.hasOwn(after, key) && !followsAnchor(key));
    const isNew = (key: string): boolean => !own.has(key) && !same(getKey(before, key), after[key]);
    const added = Object.keys(after).filter((key) => isNew(key) && (gone.length > 0 || !followsAnchor(key)));
    const merged = gone.find((key) => !own.has(key));
    if (merged !== undefined)
      throw new Refusal(`"${merged}" comes from a YAML anchor, through <<. Change it where the anchor is.`);

    const renamed = gone.length === 1 && added.length === 1 ? own.get(gone.pop()!) : undefined;
    if (gone.length === entries.length) return false;
    for (const [oldName, entry] of own) {
      const name = entry === renamed ? added.pop()! : oldName;
      if (name !== oldName) this.replace(entry.key, name, style === 'json' ? style : 'flow');
      if (!Object.hasOwn(after, name) || !Object.hasOwn(before, oldName)) continue;
      if (entry.value) this.change(entry.value, before[oldName]!, after[name]!, style, entry.key);
      else if (after[name] !== null) this.insert(this.endOf(entry), `: ${inline(after[name]!, style)}`);
    }
    const removed = new Set<Member>(gone.map((key) => own.get(key)!));
    this.remove(map, removed, style);
    const last = entries.findLast((entry) => !removed.has(entry))!;
    const texts = added.map((key) => pair(key, after[key]!, style));
    this.addAfter(map, last, texts, style);
    return true;
  }

  /** What `<<` brings in now, if that has changed. */
  private changedMerge(source: Node | null | undefined): JsonObject | undefined {
    const data = isAlias(source) ? this.anchors.get(source.source) : undefined;
    return isObject(data) ? data : undefined;
  }

  private changeList(list: YAMLSeq, before: Json[], after: Json[], style: Style): void {
    const items = list.items as Node[];
    const { kept, dropped, inserted } = alignItems(before, after);
    for (const [old, next] of kept) this.change(items[old]!, before[old]!, after[next]!, style);
    this.remove(list, new Set(dropped.map((index) => items[index]!)), style);
    // An item that has only moved takes its spelling and its comment along.
    const spell = (value: Json): string => {
      const moved = items[dropped.find((index) => same(before[index], value)) ?? -1];
      const isSimple = isScalar(moved) && !moved.anchor && style === 'block';
      const line = isSimple ? this.text.slice(this.startOf(list, moved), this.lineEnd(this.endOf(moved))) : '\n';
      return line.includes('\n') ? item(value, style) : line;
    };
    for (const [previous, values] of inserted) {
      const texts = values.map(spell);
      if (previous >= 0) this.addAfter(list, items[previous]!, texts, style);
      else this.addBefore(this.startOf(list, items[kept[0]![0]]!), texts, style);
    }
  }

  private addBefore(start: number, texts: string[], style: Style): void {
    if (style !== 'block') return this.insert(start, `${texts.join(', ')}, `);
    this.insert(start, `${indent(texts.join('\n'), this.column(start))}\n${' '.repeat(this.column(start))}`);
  }

  private replace(node: Node, value: Json, style: Style, key?: Node): void {
    const [start, end] = [node.range![0], this.endOf(node)];
    const type = isScalar(node) ? node.type : undefined;
    if (type?.startsWith('BLOCK')) return this.replaceLiteral(start, end, value);
    const wasBlock = isCollection(node) && !node.flow;
    const staysFlow = isCollection(node) && node.flow && (isSeq(node) || node.items.length > 0);
    const below = key && style === 'block' && isFilled(value) && !staysFlow;
    const text = inline(value, style, type);
    if (!key || (!below && !wasBlock)) {
      if (start < end) return this.splice(start, end, text);
      return this.insert(this.backOverBlanks(start), ` ${text}`);
    }
    // A comment after the key stays on the key's line.
    const head = key.range![1] + (/^[ \t]*:(?:[ \t]+&\S+)?/.exec(this.restOfLine(key.range![1]))?.[0].length ?? 0);
    if (wasBlock) this.splice(this.lineEnd(head), this.lineEnd(end), '');
    else if (start < end) this.splice(head, end, '');
    if (below) this.insert(this.lineEnd(end), indent(`\n${block(value)}`, this.column(key.range![0]) + 2));
    else this.insert(head, ` ${text}`);
  }

  private replaceLiteral(start: number, end: number, value: Json): void {
    const [, header = '', comment = ''] = /^(\S+)(.*)/.exec(this.restOfLine(start)) ?? [];
    const depth = /\n( +)\S/.exec(this.text.slice(start, end))?.[1]?.length ?? this.column(start);
    const [first, ...lines] = (literal(value) ?? inline(value, 'block')).split('\n');
    const body = lines.map((line) => `\n${line.slice(2)}`).join('');
    this.splice(start, Math.max(end, start + header.length), first + comment + indent(body, depth));
  }

  private remove(parent: YAMLMap | YAMLSeq, removed: Set<Member>, style: Style): void {
    const members = parent.items as Member[];
    const lastKept = members.findLastIndex((member) => !removed.has(member));
    members.forEach((member, index) => {
      if (!removed.has(member)) return;
      const [start, end] = [this.startOf(parent, member), this.endOf(member)];
      const opensItem = index > 0 && !this.startsLine(this.startOf(parent, members[0]!));
      const followsOpener = opensItem && members.slice(0, index).every((other) => removed.has(other));
      if (style !== 'json' && !followsOpener && this.startsLine(start) && this.endsLine(end)) {
        const lineStart = start - this.column(start);
        this.splice(lineStart - (this.text[lineStart - 2] === '\r' ? 2 : 1), this.lineEnd(end), '');
      } else if (index < lastKept) this.splice(start, this.startOf(parent, members[index + 1]!), '');
      else this.splice(this.endOf(members[index - 1]!), end, '');
    });
  }

  private addAfter(parent: YAMLMap | YAMLSeq, member: Member, texts: string[], style: Style): void {
    if (texts.length === 0) return;
    const [start, end] = [this.startOf(parent, member), this.endOf(member)];
    const onLines = (lines: string): void => this.insert(this.lineEnd(end), indent(`\n${lines}`, this.column(start)));
    if (style === 'block') return onLines(texts.join('\n'));
    if (!this.startsLine(start) || !this.endsLine(end)) return this.insert(end, `, ${texts.join(', ')}`);
    if (!this.restOfLine(end).includes('#'))
      return this.insert(end, indent(`,\n${texts.join(',\n')}`, this.column(start)));
    const hasComma = /^\s*,/.test(this.restOfLine(end));
    if (!hasComma) this.insert(end, ',');
    onLines(texts.join(',\n') + (hasComma ? ',' : ''));
  }

  /** With its anchor, and the dash of a block list. */
  private startOf(parent: YAMLMap | YAMLSeq, member: Member): number {
    const start = (isPair(member) ? member.key : member).range![0];
    const lead = isSeq(parent) && !parent.flow ? /-\s+(?:[&!]\S*\s+|#.*\s+)*$/ : /(?:&[^\s,[\]{}]+ +)?$/;
    return start - (lead.exec(this.text.slice(Math.max(0, start - 200), start))?.[0].length ?? 0);
  }

  /** The parser counts later comments and blank lines as part of a block. */
  private endOf(member: Member): number {
    if (isPair(member)) return this.endOf(member.value ?? member.key);
    const last: unknown = isCollection(member) && !member.flow ? member.items.at(-1) : undefined;
    if (isNode(last) || isPair(last)) return this.endOf(last as Member);
    let end = member.range![1];
    while (end > member.range![0] && /\s/.test(this.text[end - 1]!)) end--;
    return end;
  }

  private backOverBlanks(offset: number): number {
    return this.text[offset - 1] === ' ' ? this.backOverBlanks(offset - 1) : offset;
  }

  private column(offset: number): number {
    return offset - this.text.lastIndexOf('\n', offset - 1) - 1;
  }

  private lineEnd(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end - (this.text[end - 1] === '\r' ? 1 : 0);
  }

  private restOfLine(offset: number): string {
    return this.text.slice(offset, this.lineEnd(offset));
  }

  private startsLine(offset: number): boolean {
    return this.text.slice(offset - this.column(offset), offset).trim() === '';
  }

  private endsLine(offset: number): boolean {
    return /^\s*,?\s*(?:#.*)?$/.test(this.restOfLine(offset));
  }

  private insert(offset: number, text: string): void {
    this.splice(offset, offset, text);
  }

  private splice(start: number, end: number, text: string): void {
    this.splices.push({ start, end, text });
  }
}

function nameOf({ key }: Entry): string {
  const source = String(isScalar(key) ? key.value : key.range);
  return isScalar(key) && key.type === 'PLAIN' ? keyText(source) : source;
}
