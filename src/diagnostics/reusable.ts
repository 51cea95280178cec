// Working arrays that outlive a call: to allocate them afresh costs as much as to summarise a short run.

const largestKept = 2 ** 20;

/** A source of one array at a time, of any length. What it holds at first is left over from its last use. */
export function reusable<Values extends Float64Array | Int32Array>(
  Kind: new (length: number) => Values,
): (length: number) => Values {
  let kept = new Kind(0);
  return (length) => {
    if (length > largestKept) return new Kind(length);
    if (length > kept.length) kept = new Kind(length);
    return (length === kept.length ? kept : kept.subarray(0, length)) as Values;
  };
}
