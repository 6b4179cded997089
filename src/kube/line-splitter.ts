const NEWLINE = 0x0a;

/** Cuts a byte stream into lines. It works on bytes, so a character split between chunks stays whole. */
export class LineSplitter {
  private partial: Buffer[] = [];
  /** The size of the line that has begun and not yet ended. */
  pendingBytes = 0;

  push(chunk: Buffer, onLine: (line: string) => void): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      const line =
        this.partial.length === 0
          ? chunk.toString('utf8', start, end)
          : Buffer.concat([...this.partial.splice(0), chunk.subarray(start, end)]).toString();
      start = end + 1;
      this.pendingBytes = 0;
      if (line.trim() !== '') onLine(line);
    }
    if (start < chunk.length) this.partial.push(chunk.subarray(start));
    this.pendingBytes += chunk.length - start;
  }

  /** Hands over a last line that had no newline. */
  end(onLine: (line: string) => void): void {
    this.push(Buffer.of(NEWLINE), onLine);
  }
}
