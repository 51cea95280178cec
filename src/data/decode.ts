// Text from bytes, in whichever encoding an editor or a spreadsheet saved it.
import { isUtf8 } from 'node:buffer';
import { Problem } from '../problem/problem.js';

/** How files that are not text begin, read as Latin-1, with what to do about each. */
const otherFiles: readonly (readonly [start: string, advice: string])[] = [
  ['PK\x03\x04', 'a spreadsheet, a document or a zip archive. Save it as CSV or plain text'],
  ['\xd0\xcf\x11\xe0', 'an Excel or Word document. Save it as CSV or plain text'],
  ['\x1f\x8b', 'compressed, or an .RData or .rds file. Unpack it, or write it from R with dump()'],
  ['RDX2\n', 'an .RData file. Write it from R with dump()'],
  ['RDX3\n', 'an .RData file. Write it from R with dump()'],
  ['CDOo', 'a WinBUGS .odc document. Save it as plain text'],
  ['%PDF-', 'a PDF document. Copy its text into a plain file'],
  ['{\\rtf', 'rich text (RTF). Save it as plain text'],
  ['\xff\xfe\0\0', 'in UTF-32. Save it as UTF-8'],
  ['\0\0\xfe\xff', 'in UTF-32. Save it as UTF-8'],
];

/** Bytes 0x80 to 0x9f, where Windows-1252 is not Latin-1. Some releases of Node 20 confuse the two in TextDecoder. */
const windowsRow = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** Western text has its accents among plain letters. Other scripts have whole words of high bytes. */
const otherScript = /[\x80-\x9f\xa1-\xff]{4}|(?<![a-z\x80-\xff])[\x81-\x9f\xa1-\xff]{2,3}(?![a-z\x80-\xff])/i;
const utf8Sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}/;

function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be';
  // Without a mark, UTF-16 shows by the zero in every character of ASCII.
  const pairs = Math.min(bytes.length >> 1, 256);
  const zeros = [0, 0];
  for (let at = 0; at < 2 * pairs; at++) if (bytes[at] === 0) zeros[at % 2]++;
  if (zeros[1] > pairs / 2) return 'le';
  return zeros[0] > pairs / 2 ? 'be' : undefined;
}

function fromUtf16(bytes: Buffer, order: 'le' | 'be'): string {
  if (bytes.length % 2 === 1) {
    throw new Problem('bad-encoding', 'The file is in UTF-16 but ends in half a character. Save it again, as UTF-8.');
  }
  return (order === 'le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
}

/** Doubtful bytes become U+FFFD, which is harmless in a comment and which readers refuse anywhere else. */
function fromCodePage(bytes: Buffer): string {
  const latin = bytes.toString('latin1');
  if (otherScript.test(latin) || utf8Sequence.test(latin)) return bytes.toString();
  return latin.replace(/[\x80-\x9f]/g, (character) => windowsRow[character.charCodeAt(0) - 0x80]);
}

/** The text as UTF-8 with no byte-order mark. Bytes that are UTF-8 already are not copied. */
export function asUtf8(input: Uint8Array): Buffer {
  let bytes = Buffer.from(input.buffer, input.byteOffset, input.byteLength);
  const head = bytes.toString('latin1', 0, 8);
  const other = otherFiles.find(([start]) => head.startsWith(start));
  if (other) throw new Problem('bad-encoding', `The file is ${other[1]}.`);
  const order = utf16Order(bytes);
  if (order) bytes = Buffer.from(fromUtf16(bytes, order));
  else if (!isUtf8(bytes)) bytes = Buffer.from(fromCodePage(bytes));
  let start = 0;
  while (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
  return bytes.subarray(start);
}

export function decodeText(bytes: Uint8Array): string {
  return asUtf8(bytes).toString();
}
