interface Stream {
  isTTY?: boolean;
  write(text: string): unknown;
}

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export const unpainted: Paint = (_, text) => text;

export function painterFor(stream: Stream, env = process.env): Paint {
  if (!stream.isTTY || env.NO_COLOR || env.TERM === 'dumb') return unpainted;
  return (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m`;
}

/** Keeps users' text from moving the cursor, reordering the line or starting a new one. */
export function printable(text: string): string {
  return text.replace(/[^\t\P{Cc}]|[\u2028-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A result. */
export function print(data: string | Uint8Array): void {
  process.stdout.write(data);
}

/** A message about the work. */
export function tell(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

const QUIET_MS = 1000;
const REDRAW_MS = 100;

/** Work that takes over a second shows how far it is, on a terminal only. */
export class Progress {
  private due = Date.now() + QUIET_MS;
  private shown = false;

  constructor(
    private readonly label: string,
    private readonly stream: Stream = process.stderr,
  ) {}

  static during<T>(label: string, work: (update: (done: number, total: number) => void) => T): T {
    const progress = new Progress(label);
    try {
      return work((done, total) => progress.update(done, total));
    } finally {
      progress.end();
    }
  }

  update(done: number, total: number): void {
    if (Date.now() < this.due || !this.stream.isTTY) return;
    this.stream.write(`\r${this.label} ${done} of ${total}`);
    [this.due, this.shown] = [Date.now() + REDRAW_MS, true];
  }

  end(): void {
    if (this.shown) this.stream.write('\r\x1b[K');
  }
}

export function* withProgress<T>(label: string, items: readonly T[]): Generator<T> {
  const progress = new Progress(label);
  try {
    for (const [index, item] of items.entries()) {
      progress.update(index + 1, items.length);
      yield item;
    }
  } finally {
    progress.end();
  }
}
