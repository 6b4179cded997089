import { ApiError, ConnectionError } from '../../kube/index.ts';

/** The caches are behind the cluster. Nothing is wrong, and the next try will do. */
export class NotYet extends Error {}

/** Trouble with the API server itself, which is worth reporting only if it lasts. */
export function isPassing(error: Error): boolean {
  return (
    error instanceof ConnectionError ||
    (error instanceof ApiError && (error.status >= 500 || [401, 404, 409, 429].includes(error.status)))
  );
}

/** The server's own words may quote a Secret's data, so they are only searched for known causes. */
export function describeFailure(error: Error): string {
  if (!(error instanceof ApiError))
    return error instanceof ConnectionError
      ? 'the API server did not answer.'
      : "an internal error; see the operator's log.";
  const said = error.serverMessage;
  const answer = `the API server answered ${error.status} ${error.reason}`.trimEnd();
  const policy =
    /^(?:\S+ "[^"]*" is (?:forbidden|invalid): (?:: )?)?(ValidatingAdmissionPolicy '[-\w.]+'|admission webhook "[-\w.]+")/.exec(
      said,
    )?.[1];
  if (policy) return `${answer}, because ${policy} refused it. Change the output or the policy.`;
  if (said.includes('exceeded quota')) return `${answer}, because a ResourceQuota is used up. Raise the quota.`;
  if (/is forbidden: User "[^"]*" cannot /.test(said))
    return `${answer}, because the operator lacks the permission. Check its roles.`;
  return error.status === 413
    ? `${answer}, because the object is too large. Split it.`
    : `${answer}. It will be tried again.`;
}

/** An unforeseen error's message might quote data; where it was thrown cannot. */
export function safeCause(error: Error): string {
  if (error.name === 'ApiError' || error.name === 'ConnectionError' || error.name === 'KubeconfigError')
    return error.message;
  return [
    error.name,
    ...(error.stack?.split('\n').filter((line) => /^ {4}at .*:\d+:\d+\)?$/.test(line)) ?? []).slice(0, 5),
  ].join('');
}
