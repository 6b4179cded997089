import { useEffect, useState } from 'preact/hooks';
import { parseJson, stringifyJson } from '../../formats/json.ts';
import type { Answers } from '../routes.ts';

const STOPPED = 'The editor has stopped. Run "laminate edit" again, and open the address that it prints.';

export async function call<Route extends keyof Answers>(route: Route, body: object = {}): Promise<Answers[Route]> {
  const request = fetch(`/api/${route}${location.search}`, { method: 'POST', body: stringifyJson(body) });
  const response = await request.catch(() => Promise.reject(new Error(STOPPED)));
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return parseJson(text) as unknown as Answers[Route];
}

export interface Loaded<T> {
  /** The last answer stays until the next one comes. */
  data?: T;
  error?: string;
  /** The answer is to the question as it stands now. */
  fresh: boolean;
}

/** Asks again whenever `body` or `revision` changes, after `delay` ms. Asks nothing without a body. */
export function useAnswer<Route extends keyof Answers>(
  route: Route,
  body: object | undefined,
  revision: string,
  delay = 0,
): Loaded<Answers[Route]> {
  const question = stringifyJson([body, revision]);
  const [state, setState] = useState<{ question?: string; data?: Answers[Route]; error?: string }>({});
  useEffect(() => {
    if (!body) return setState({ question });
    let isWanted = true;
    const ask = (): void =>
      void call(route, body).then(
        (data) => isWanted && setState({ question, data }),
        ({ message }: Error) => isWanted && setState({ question, error: message }),
      );
    const timer = setTimeout(ask, delay);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [question]);
  return { ...state, fresh: state.question === question };
}
