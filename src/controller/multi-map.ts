const NOTHING: ReadonlySet<never> = new Set();

/** An index from a key to a set, which holds no empty sets. */
export class MultiMap<V> {
  private readonly sets = new Map<string, Set<V>>();

  get(key: string): ReadonlySet<V> {
    return this.sets.get(key) ?? NOTHING;
  }

  keys(): string[] {
    return [...this.sets.keys()];
  }

  add(key: string, value: V): void {
    if (!this.sets.get(key)?.add(value)) this.sets.set(key, new Set([value]));
  }

  delete(key: string, value: V): void {
    const set = this.sets.get(key);
    if (set?.delete(value) && set.size === 0) this.sets.delete(key);
  }
}
