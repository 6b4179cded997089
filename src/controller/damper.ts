export interface DamperOptions {
  /** How many times in a row it may happen at once. */
  free: number;
  firstDelayMs: number;
  longestDelayMs: number;
  /** A pause of this long, beyond the delay, forgets the past. */
  quietMs: number;
}

/** Slows down something that keeps happening to one key, such as a repair or a restart. */
export class Damper {
  private readonly streaks = new Map<string, { count: number; at: number }>();
  private sweepAtSize = 1000;

  constructor(private readonly options: DamperOptions) {}

  /** How long it must still wait. */
  wait(key: string): number {
    const streak = this.current(key);
    return streak ? Math.max(0, streak.at + this.delayAfter(streak.count) - performance.now()) : 0;
  }

  /** How long until a key that is being slowed down is forgiven; 0 if it is not being slowed. */
  dampedFor(key: string): number {
    const streak = this.current(key);
    const delay = streak ? this.delayAfter(streak.count) : 0;
    return delay > 0 ? streak!.at + delay + this.options.quietMs - performance.now() : 0;
  }

  note(key: string): void {
    this.streaks.set(key, { count: (this.current(key)?.count ?? 0) + 1, at: performance.now() });
    if (this.streaks.size < this.sweepAtSize) return;
    for (const other of this.streaks.keys()) this.current(other);
    this.sweepAtSize = Math.max(1000, this.streaks.size * 2);
  }

  private delayAfter(count: number): number {
    const { free, firstDelayMs, longestDelayMs } = this.options;
    return count < free ? 0 : Math.min(firstDelayMs * 2 ** (count - free), longestDelayMs);
  }

  private current(key: string): { count: number; at: number } | undefined {
    const streak = this.streaks.get(key);
    if (!streak || performance.now() < streak.at + this.delayAfter(streak.count) + this.options.quietMs) return streak;
    this.streaks.delete(key);
    return undefined;
  }
}
