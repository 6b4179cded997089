import { spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { program, ROOT } from './program.ts';

/** A folder that lasts for one test. */
export function scratch(files: Record<string, string | Buffer> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'laminate-edit-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return {
    folder,
    read: (name = 'layer.yaml') => readFileSync(join(folder, name), 'utf8'),
    write: (name: string, content: string | Buffer) => writeFileSync(join(folder, name), content),
  };
}

export function shopCopy() {
  const files = scratch();
  cpSync(join(ROOT, 'deploy/examples/shop'), files.folder, { recursive: true });
  return files;
}

/** Runs `laminate edit` until the test ends, and returns the address that it prints. */
export function startEditor(folder: string): Promise<string> {
  const child = spawn(process.execPath, [program(), 'edit', folder, '--no-open'], {
    env: { ...process.env, KUBECONFIG: join(folder, 'no-kubeconfig') },
  });
  onTestFinished(() => void child.kill());
  return new Promise((resolve, reject) => {
    let said = '';
    child.stderr.on('data', (text) => (said += text));
    child.stdout.once('data', (text) => resolve(String(text).trim()));
    child.once('exit', () => reject(new Error(`The editor stopped: ${said}`)));
  });
}
