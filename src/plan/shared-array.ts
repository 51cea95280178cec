// Large arrays of a plan lie in shared memory, so that handing the plan to a thread does not copy them.

interface ArrayKind<Kind> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike): Kind;
}

const smallestShared = 4096;

export function shared<Kind extends Int8Array | Int32Array | Float64Array>(
  kind: ArrayKind<Kind>,
  content: number | ArrayLike<number>,
): Kind {
  const bytes = (typeof content === 'number' ? content : content.length) * kind.BYTES_PER_ELEMENT;
  const array = new kind(bytes < smallestShared ? new ArrayBuffer(bytes) : new SharedArrayBuffer(bytes));
  if (typeof content !== 'number') array.set(content);
  return array;
}
