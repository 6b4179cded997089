/** A request that is turned down, with a message for the person at the page. Nothing has been written. */
export class Refusal extends Error {
  readonly status: number;

  constructor(message: string, status = 422) {
    super(message);
    this.status = status;
  }
}
