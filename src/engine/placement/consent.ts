import type { ConfigLayer, DataKind } from '../../api/types.ts';
import type { Environment } from './environments.ts';
import { selects, type NamespaceInfo } from './selectors.ts';
import { namespaceOf } from './world.ts';

export const TOKEN_TYPES = ['kubernetes.io/service-account-token', 'bootstrap.kubernetes.io/token'];

/** Something that a layer wants to do. A namespace of undefined is any one of the environment's. */
export type Reach =
  | { to: 'write'; namespace: string | undefined; environment: Environment | undefined }
  | { to: 'read'; kind: DataKind; name: string; namespace: string | undefined; environment: Environment | undefined }
  | { to: 'extend'; base: ConfigLayer }
  | { to: 'readBeside'; kind: DataKind; namespace: string; shared: boolean }
  | { to: 'useSecretOfType'; type: string | undefined };

/** Every decision about what a layer in `home` may do elsewhere is made here, and must be given live objects. */
export function permits(home: NamespaceInfo, reach: Reach): boolean {
  switch (reach.to) {
    case 'write':
      return reach.namespace === home.name || selects(reach.environment?.profile.spec?.allowLayersFrom, home);
    case 'read': {
      if (reach.namespace === home.name) return true;
      const allowed = reach.environment?.profile.spec?.allowSecrets ?? [];
      const listed = reach.kind === 'ConfigMap' || allowed.some((pattern) => matchesWildcard(pattern, reach.name));
      return listed && permits(home, { ...reach, to: 'write' });
    }
    case 'extend':
      return namespaceOf(reach.base) === home.name || selects(reach.base.spec?.shareWith, home);
    case 'readBeside':
      return reach.namespace === home.name || reach.kind === 'ConfigMap' || reach.shared;
    case 'useSecretOfType':
      return !TOKEN_TYPES.includes(reach.type ?? '');
  }
}

function matchesWildcard(pattern: string, name: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  let at = first.length;
  for (const piece of rest) {
    at = name.indexOf(piece, at);
    if (at < 0) return false;
    at += piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at <= name.length - last.length;
}
