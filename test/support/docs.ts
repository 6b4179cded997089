// Lets tests run the examples in docs/ as they are written.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { parseAllDocuments } from 'yaml';
import { binary } from '../controlplane/binaries.ts';
import { ROOT } from './program.ts';

/** The code blocks of one language between a heading and the next. */
export function codeBlocks(page: string, heading: string, language: string) {
  const sections = readFileSync(join(ROOT, 'docs', page), 'utf8').split(/^#+ /m);
  const section = sections.find((text) => text.startsWith(`${heading}\n`)) ?? '';
  const blocks = [...section.matchAll(new RegExp(`^ *\`\`\`${language}\n(.*?)^ *\`\`\``, 'gms'))].map(
    ([, code]) => code,
  );
  if (blocks.length === 0) throw new Error(`docs/${page} has no ${language} block under "${heading}".`);
  return blocks;
}

export const objectsIn = (yaml: string): any[] => parseAllDocuments(yaml).flatMap((each) => each.toJS() ?? []);

/** Runs shell commands in the project's root. kubectl and Helm see only this kubeconfig, and keep their files beside it. */
export async function shell(kubeconfig: string, script: string, input = '') {
  const PATH = [dirname(binary('kubectl')), dirname(binary('helm')), process.env.PATH].join(':');
  const env = { PATH, HOME: dirname(kubeconfig), KUBECONFIG: kubeconfig };
  const running = promisify(execFile)('sh', ['-ec', script], { cwd: ROOT, env, maxBuffer: 1 << 26 });
  running.child.stdin!.on('error', () => {}).end(input);
  return (await running).stdout;
}
