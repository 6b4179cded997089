import { isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseDocument } from 'yaml';
import { isTree, type Node, type Value } from './tree.ts';

interface Comment {
  line: number;
  text: string;
  endsLine: boolean;
}

/** Gives the nodes that were read from this text their lines and comments. Returns all of the text's comments. */
export function annotate(root: Value, text: string): string[] {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, uniqueKeys: false, prettyErrors: false, schema: 'failsafe' });
  const placed: Node[] = [];
  const place = (node: Node | undefined, start: unknown, content: unknown): void => {
    if (!node || !isNode(start) || !start.range) return;
    node.line = lineCounter.linePos(start.range[0]).line;
    placed.push(node);
    visit(node.value, content);
  };
  const visit = (value: Value, syntax: unknown): void => {
    if (isSeq(syntax) && Array.isArray(value)) syntax.items.forEach((item, index) => place(value[index], item, item));
    if (!isMap(syntax) || !isTree(value)) return;
    for (const pair of syntax.items) {
      if (isScalar(pair.key)) place(value.get(String(pair.key.value)), pair.key, pair.value);
    }
  };
  visit(root, document.contents);

  const comments = text.includes('#') ? commentsIn(text) : [];
  let next = 0;
  for (const { line, text, endsLine } of comments) {
    while ((placed[next]?.line ?? Infinity) < line) next++;
    let node = placed[next];
    if (!node) break;
    // In `- key: value # why`, the comment is about the key.
    if (endsLine && placed[next + 1]?.line === line && isTree(node.value) && /^\s*- /.test(lineAt(line)))
      node = placed[next + 1] ?? node;
    if (endsLine && node.line === line) node.beside = text;
    else (node.above ??= []).push(text);
  }
  return comments.map((comment) => comment.text);

  function lineAt(line: number): string {
    return text.slice(lineCounter.lineStarts[line - 1], lineCounter.lineStarts[line]);
  }
}

function commentsIn(text: string): Comment[] {
  const SCALAR_FOLLOWS = '\x1f';
  const comments: Comment[] = [];
  let [line, lineHasText, previous] = [1, false, ''];
  for (const token of new Lexer().lex(text)) {
    if (token.startsWith('#') && previous !== SCALAR_FOLLOWS)
      comments.push({ line, text: token, endsLine: lineHasText });
    line += token.split('\n').length - 1;
    // The lexer marks changes of state with control characters.
    if (token.endsWith('\n')) lineHasText = false;
    else if (/[^\s\p{Cc}]/u.test(token)) lineHasText = true;
    previous = token;
  }
  return comments;
}

export function commentsOf(node: Node | undefined): string[] {
  return [...(node?.above ?? []), ...(node?.beside ? [node.beside] : [])];
}
