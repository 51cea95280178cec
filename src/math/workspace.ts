/**
 * Working memory for one routine, which may run millions of times: allocating a typed array costs more than
 * factorising a small matrix. The array may be longer than asked for, and holds what the last call left in it.
 */
export function workspace(): (length: number) => Float64Array {
  let memory = new Float64Array(0);
  return (length) => {
    if (memory.length < length) memory = new Float64Array(length);
    return memory;
  };
}
