import { spawn } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import type { Reading } from '../editor/project.ts';
import { serve } from '../editor/server.ts';
import { Session } from '../editor/session.ts';
import { CliError, UsageError } from './errors.ts';
import { findManifestFiles, tidy } from './files.ts';
import { allProblems } from './inputs.ts';
import { print, tell } from './terminal.ts';

export interface EditOptions {
  open: boolean;
  port?: string;
}

export const reading: Reading = {
  findFiles: findManifestFiles,
  tidy,
  allProblems: (files, workspace, found) => allProblems({ files, workspace, query: {} }, found),
};

const OPENERS: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };

export async function edit(folder: string, { open, port = '0' }: EditOptions): Promise<void> {
  if (!/^\d+$/.test(port) || Number(port) > 65535) throw new UsageError('--port takes a number up to 65535');
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`${folder}: no such folder`);
  if (!stats.isDirectory()) throw new UsageError(`${folder} is a file. Name the folder that holds it.`);

  const bundled = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');
  const page = { script: bundled('page.js'), style: bundled('page.css') };
  const { url } = await serve(new Session(folder, reading), page, Number(port)).catch((error: Error) => {
    const cause = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : error.message;
    throw new CliError(`cannot listen on port ${port}: ${cause}. Leave --port out to get a free one.`);
  });
  print(`${url}\n`);
  tell(`Editing ${folder}. Press Ctrl+C to stop.`);
  if (open) openBrowser(url);
}

function openBrowser(url: string): void {
  const [command = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
  const apologise = (): void => tell('No browser could be started. Open the address yourself.');
  spawn(command, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', apologise)
    .on('exit', (status) => status && apologise());
}
