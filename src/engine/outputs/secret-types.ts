import { Buffer } from 'node:buffer';
import { isObject } from '../../formats/data.ts';

type Data = ReadonlyMap<string, string | Uint8Array>;

function isJsonMap(content: string | Uint8Array | undefined): boolean {
  try {
    return isObject(JSON.parse(Buffer.from(content ?? '').toString()));
  } catch {
    return false;
  }
}

/** The types that may be written, each with what the API server demands of its data. */
export const SECRET_TYPES: Record<string, { needs: string; accepts(data: Data): boolean }> = {
  Opaque: { needs: 'nothing', accepts: () => true },
  'kubernetes.io/tls': {
    needs: 'the keys tls.crt and tls.key',
    accepts: (data) => data.has('tls.crt') && data.has('tls.key'),
  },
  'kubernetes.io/basic-auth': {
    needs: 'the key username or password',
    accepts: (data) => data.has('username') || data.has('password'),
  },
  'kubernetes.io/ssh-auth': {
    needs: 'the key ssh-privatekey',
    accepts: (data) => (data.get('ssh-privatekey')?.length ?? 0) > 0,
  },
  'kubernetes.io/dockerconfigjson': {
    needs: 'a JSON map under the key .dockerconfigjson',
    accepts: (data) => isJsonMap(data.get('.dockerconfigjson')),
  },
};
