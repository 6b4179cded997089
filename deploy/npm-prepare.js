// npm runs this before it packs or installs the checkout. It must start with no dependencies installed.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

if (!existsSync('node_modules/esbuild')) {
  execSync('npm ci --global=false --include=dev --ignore-scripts --no-audit --prefer-offline', { stdio: 'inherit' });
}
execSync('node build.js', { stdio: 'inherit' });

// For `npm install -g GIT_URL`, npm first links its temporary clone into the global folder by mistake, then unpacks
// the package through that link, and deletes the clone. A real folder in the link's place keeps the package.
const { npm_config_global_prefix: prefix = '', _PACOTE_NO_PREPARE_: isFirstPass } = process.env;
const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/laminate');
const clone = realpathSync('.');
const isTemporary = /[\\/]_cacache[\\/]tmp[\\/]git-clone/.test(clone);
if (
  isTemporary &&
  !isFirstPass &&
  existsSync(installed) &&
  lstatSync(installed).isSymbolicLink() &&
  realpathSync(installed) === clone
) {
  unlinkSync(installed);
  mkdirSync(installed);
}
