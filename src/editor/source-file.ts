import { mayHoldManifests, unreadableFile, type FileProblem } from '../engine/manifests.ts';
import { decodeText, type DecodedText } from '../formats/encoding.ts';
import { FormatError } from '../formats/format-error.ts';
import { YamlPositions } from '../formats/yaml-positions.ts';

/** One state of one file. It outlives changes to other files, so the slow parser runs once for it. */
export class SourceFile {
  readonly name: string;
  readonly bytes: Buffer;
  /** Missing for a file that holds no manifests, or cannot be read. */
  readonly decoded?: DecodedText;
  readonly problem?: FileProblem;
  readonly mayHaveComments: boolean;
  private parsed?: YamlPositions;

  constructor(name: string, bytes: Buffer, problem?: FileProblem) {
    this.name = name;
    this.bytes = bytes;
    this.problem = problem;
    this.mayHaveComments = bytes.includes('#');
    try {
      const decoded = decodeText(bytes);
      if (mayHoldManifests(decoded.text)) this.decoded = decoded;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      if (mayHoldManifests(bytes.toString('latin1').replaceAll('\0', ''))) this.problem = unreadableFile(name, error);
    }
  }

  get text(): string {
    return this.decoded?.text ?? '';
  }

  get positions(): YamlPositions {
    return (this.parsed ??= new YamlPositions(this.text));
  }
}
