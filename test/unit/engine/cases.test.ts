import { test } from 'vitest';
import { CASES, checkCase, runFiles } from '../../support/cases.ts';

test.for(CASES)('$name', (file) => checkCase(runFiles([file], file.expected), file.expected));
