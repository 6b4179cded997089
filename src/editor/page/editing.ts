import { createContext } from 'preact';
import type { CellAddress, Edit, Matrix, Overview } from '../protocol.ts';

/** What every part of the page may see and do. */
export interface Editing {
  overview: Overview;
  matrix: Matrix;
  openCell: (cell: CellAddress) => void;
  /** Rejects with a message for the form. */
  save: (edit: Edit, revision: string) => Promise<void>;
}

export const EditingContext = createContext(undefined as unknown as Editing);
