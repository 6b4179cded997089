// Cuts a file into its documents. Spring allows several in a properties file too.

export interface Piece {
  text: string;
  line: number;
}

const SYNTAX = {
  yaml: { separator: /^(?=---(?:\s|$))/m, content: /^(?:---[ \t]+|(?!---(?:\s|$)|\.\.\.|%)[ \t]*)[^\s#]/m },
  properties: { separator: /^(?=[#!]---[ \t]*$)/m, content: /^[ \t]*[^\s#!]/m },
};

/** Leaves out those that hold only comments and markers. `text` has LF line ends. */
export function piecesOf(format: keyof typeof SYNTAX, text: string): Piece[] {
  const { separator, content } = SYNTAX[format];
  let line = 1;
  return text.split(separator).flatMap((own) => {
    const piece = { text: own, line };
    line += own.split('\n').length - 1;
    return content.test(own) ? piece : [];
  });
}

/** With blank lines before it, so that its lines have their numbers in the file. */
export function inPlace({ text, line }: Piece): string {
  return '\n'.repeat(line - 1) + text;
}
