// Makes sure that the control plane's programs are there, and prints their paths.
// Usage: npx tsx test/controlplane/fetch.ts [PROGRAM...]
import { binary, PROGRAMS } from './binaries.ts';

const wanted = process.argv.slice(2);
try {
  for (const program of wanted.length > 0 ? wanted : PROGRAMS) console.log(binary(program));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
