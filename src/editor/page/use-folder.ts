import { useEffect, useRef, useState } from 'preact/hooks';
import type { Status } from '../protocol.ts';
import { call } from './api.ts';

const POLL_MS = 1000;

export interface FolderState {
  status?: Status;
  notice: string;
  /** Runs a request that writes, so that its change is not taken for someone else's. */
  write: (request: Promise<Status>, done: string) => Promise<void>;
  travel: (way: 'undo' | 'redo') => void;
}

/** Follows the files on disk. */
export function useFolder(): FolderState {
  const [status, setStatus] = useState<Status>();
  const [notice, setNotice] = useState('');
  const seen = useRef({ revision: '', writes: 0, writing: false }).current;
  const accept = (next: Status): void => {
    seen.revision = next.revision;
    setStatus(next);
  };

  useEffect(() => {
    const poll = async (): Promise<void> => {
      const { writes } = seen;
      try {
        const next = await call('status');
        if (next.revision !== seen.revision && writes === seen.writes && !seen.writing) {
          if (seen.revision) setNotice('The files changed on disk, and were reloaded.');
          accept(next);
        }
      } catch (error) {
        setNotice((error as Error).message);
      }
      setTimeout(() => void poll(), POLL_MS);
    };
    void poll();
  }, []);

  const write = async (request: Promise<Status>, done: string): Promise<void> => {
    seen.writes++;
    seen.writing = true;
    accept(await request.finally(() => (seen.writing = false)));
    setNotice(done);
  };
  const travel = (way: 'undo' | 'redo'): void => {
    const done = `${way === 'undo' ? 'Undid' : 'Redid'} ${status?.[way]}.`;
    if (status?.[way]) write(call(way), done).catch(({ message }: Error) => setNotice(message));
  };
  return { status, notice, write, travel };
}
