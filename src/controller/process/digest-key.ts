import { createHmac, randomBytes } from 'node:crypto';
import type { DataObject } from '../../api/types.ts';
import { hasStatus, SECRET, type KubeClient } from '../../kube/index.ts';

const DIGEST_KEY_SECRET = 'laminate-digest-key';

/** Signs content digests, so that what is published about a Secret does not help to guess it. */
export class DigestKey {
  private readonly id: string;

  constructor(private readonly key: string) {
    this.id = this.mac('id').slice(0, 6);
  }

  /** Starts with the key's id, so that a digest made under a lost key is not taken for a change. */
  sign(text: string): string {
    return `${this.id}.${this.mac(text).slice(0, 32)}`;
  }

  private mac(text: string): string {
    return createHmac('sha256', this.key).update(text).digest('hex');
  }
}

export async function loadDigestKey(client: KubeClient, namespace: string): Promise<DigestKey> {
  const metadata = { namespace, name: DIGEST_KEY_SECRET };
  let secret = await client.get<Pick<DataObject, 'data'>>(SECRET, metadata);
  try {
    secret ??= await client.create(SECRET, {
      metadata,
      immutable: true,
      data: { key: randomBytes(32).toString('base64') },
    });
  } catch (error) {
    if (hasStatus(error, 409)) return loadDigestKey(client, namespace);
    throw error;
  }
  if (!secret.data?.key)
    throw new Error(`The Secret ${namespace}/${DIGEST_KEY_SECRET} has no key. Delete it, and a new one will be made.`);
  return new DigestKey(secret.data.key);
}
