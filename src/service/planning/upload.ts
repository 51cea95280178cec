// A request as the event loop hands it over: bytes that no one has looked into.

/** One part of a form: a file, or the text of a field. */
export interface Part {
  readonly field: string;
  readonly file?: string;
  readonly bytes: Uint8Array;
}

export type Upload =
  | { readonly kind: 'json'; readonly bytes: Uint8Array }
  | { readonly kind: 'multipart'; readonly bytes: Uint8Array; readonly contentType: string }
  | { readonly kind: 'parts'; readonly parts: readonly Part[] };
