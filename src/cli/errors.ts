export const EXIT = { fine: 0, failed: 1, usage: 2 } as const;

/** A failure that the user can mend. Its message is printed with no stack trace. */
export class CliError extends Error {
  readonly exitCode: number = EXIT.failed;
}

export class UsageError extends CliError {
  override readonly exitCode = EXIT.usage;
}

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a file is in the place of a folder',
  EEXIST: 'a file is in the way',
  ELOOP: 'it is a symbolic link that cannot be followed',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
};

/** Undefined for a fault in the program itself. */
export function userMessage(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  // By name, as importing these classes would load the Kubernetes client.
  if (error instanceof CliError || ['ApiError', 'ConnectionError', 'KubeconfigError'].includes(error.name))
    return error.message;
  const { syscall, code = '', path } = error as NodeJS.ErrnoException;
  return syscall === undefined ? undefined : `${path ?? syscall}: ${FILE_ERRORS[code] ?? error.message}`;
}
