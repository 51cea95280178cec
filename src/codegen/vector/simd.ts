// Instructions on pairs of doubles (WebAssembly Core Specification 2.0, 5.4.8).
import { access, type Code, instruction, unsigned } from '../wasm.js';

const vector = (opcode: number): ((...operands: Code[]) => Code) => instruction(0xfd, ...unsigned(opcode));

export const v128 = {
  load: access([0xfd, 0x00], 3),
  loadSplat: access([0xfd, 0x0a], 3),
  store: access([0xfd, 0x0b], 3),
  /** Takes an address, and the vector whose second lane it replaces. */
  loadSecond: (offset: number, address: Code, into: Code): Code => [access([0xfd, 0x57], 3)(offset, address, into), 1],
  not: vector(0x4d),
  and: vector(0x4e),
  /** The first without the bits of the second. */
  andNot: vector(0x4f),
  or: vector(0x50),
  /** Takes yes, no and a mask. */
  select: vector(0x52),
};

export const i64x2 = { shiftLeft: vector(0xcb), shiftRight: vector(0xcd), add: vector(0xce), subtract: vector(0xd1) };

export const f64x2 = {
  splat: vector(0x14),
  lane: (lane: number, pair: Code): Code => [pair, 0xfd, 0x21, lane],
  withSecond: (pair: Code, value: Code): Code => [pair, value, 0xfd, 0x22, 1],
  equals: vector(0x47),
  differs: vector(0x48),
  less: vector(0x49),
  greater: vector(0x4a),
  atMost: vector(0x4b),
  atLeast: vector(0x4c),
  ceiling: vector(0x74),
  floor: vector(0x75),
  truncate: vector(0x7a),
  absolute: vector(0xec),
  negate: vector(0xed),
  squareRoot: vector(0xef),
  add: vector(0xf0),
  subtract: vector(0xf1),
  multiply: vector(0xf2),
  divide: vector(0xf3),
  /** One machine instruction each: where either operand is NaN they give the first. */
  minimum: vector(0xf6),
  maximum: vector(0xf7),
};
