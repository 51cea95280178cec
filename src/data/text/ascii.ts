// The bytes that the readers look for.

export const tab = 9;
export const lineFeed = 10;
export const carriageReturn = 13;
export const space = 32;
export const quote = 34;
export const hash = 35;
export const plus = 43;
export const comma = 44;
export const minus = 45;
export const point = 46;
export const zero = 48;
export const colon = 58;
export const semicolon = 59;
export const openBracket = 91;
export const backslash = 92;
export const closeBracket = 93;
export const openBrace = 123;
export const closeBrace = 125;

export const isDigit = (byte: number): boolean => byte >= zero && byte <= zero + 9;
export const isLineEnd = (byte: number): boolean => byte === lineFeed || byte === carriageReturn;

/** A table by byte, true for the characters of ASCII that match. Bytes beyond ASCII go as the letter é does. */
export function byteClass(pattern: RegExp): readonly boolean[] {
  return Array.from({ length: 256 }, (_, byte) => pattern.test(byte < 128 ? String.fromCharCode(byte) : 'é'));
}
