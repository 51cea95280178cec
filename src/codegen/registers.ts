// The words of memory by which generated code and the graph tell each other where things stand, by their byte address.

export const registers = {
  /** The byte after the journal's last entry. An entry is a cell's number and, eight bytes on, its old value. */
  journalEnd: 8,
  /** How many cells have been read, and how many operands written. Beyond their limits the lists wrap round. */
  readCount: 12,
  operandCount: 16,
  /** The number, from 1, of the latest fault. */
  fault: 20,
} as const;

export const journalEntryBytes = 16;
