interface Link<T> {
  value: T;
  next?: Link<T>;
}

class Fifo<T> {
  private head: Link<T> | undefined;
  private tail: Link<T> | undefined;

  get empty(): boolean {
    return this.head === undefined;
  }

  push(value: T): void {
    const link = { value };
    if (this.head && this.tail) this.tail.next = link;
    else this.head = link;
    this.tail = link;
  }

  shift(): T | undefined {
    const link = this.head;
    this.head = link?.next;
    return link?.value;
  }
}

/** First in, first out within a group, while the groups take turns. Every operation takes constant time. */
export class FairQueue {
  private readonly groups = new Map<string, Fifo<string>>();
  private readonly turns = new Fifo<[group: string, keys: Fifo<string>]>();

  get empty(): boolean {
    return this.turns.empty;
  }

  push(group: string, key: string): void {
    let keys = this.groups.get(group);
    if (!keys) {
      this.groups.set(group, (keys = new Fifo()));
      this.turns.push([group, keys]);
    }
    keys.push(key);
  }

  shift(): string | undefined {
    const turn = this.turns.shift();
    if (!turn) return undefined;
    const [group, keys] = turn;
    const key = keys.shift();
    if (keys.empty) this.groups.delete(group);
    else this.turns.push(turn);
    return key;
  }
}
