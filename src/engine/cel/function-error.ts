/** A failure in our own functions. Unlike the library's messages, its text never quotes data. */
export class FunctionError extends Error {}
