/**
 * The text of a user's file: UTF-8, or UTF-16 as Windows saves it, without its byte-order mark and with `\n` ending
 * each line. What is in neither encoding becomes U+FFFD.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const encoding =
    first === 0xff || (first > 0 && second === 0)
      ? "utf-16le"
      : first === 0xfe || first === 0
        ? "utf-16be"
        : "utf-8";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}
