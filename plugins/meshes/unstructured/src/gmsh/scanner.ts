import { InputError } from "@isofront/kernel";

const [SPACE, NEWLINE, DOLLAR, MINUS, POINT, ZERO] = [..." \n$-.0"].map((character) =>
  character.charCodeAt(0),
);
const POWERS = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));
/** Whole numbers below this, times ten plus a digit, are exact. */
const EXACT = 2 ** 53 / 10 - 1;

/** Reads the lines and numbers of an MSH file, as text or binary. */
export class Scanner {
  /** Whether numbers are read as binary. */
  binary = false;
  littleEndian = true;
  /** The bytes of a binary count or tag. */
  sizeBytes = 8;
  /** What is being read, and its number, for messages. */
  subject = "the header";
  number: number | undefined;
  private at = 0;
  private readonly view: DataView;
  private readonly decoder = new TextDecoder();

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  begin(subject: string): void {
    this.subject = subject;
    this.number = undefined;
  }

  /** The next line that is not empty, or nothing at the end of the file. */
  line(): string | undefined {
    const { bytes } = this;
    while (bytes[this.at] <= SPACE) this.at++;
    if (this.at >= bytes.length) return undefined;
    const [first, end] = [this.at, bytes.indexOf(NEWLINE, this.at)];
    this.at = end < 0 ? bytes.length : end + 1;
    return this.decoder.decode(bytes.subarray(first, this.at)).trim();
  }

  /** Goes to the end of a section whose content was read. */
  close(section: string): void {
    this.begin(`$${section}`);
    const line = this.line() ?? this.cutShort();
    if (line === `$End${section}`) return;
    if (`$End${section}`.startsWith(line)) this.cutShort();
    throw new InputError(`$${section} holds more than its counts say${this.place()}`);
  }

  /** Passes over the rest of a section. */
  skip(section: string): void {
    this.begin(`$${section}`);
    for (;;) {
      this.at = this.bytes.indexOf(DOLLAR, this.at);
      if (this.at < 0) this.cutShort();
      const end = `$End${section}`;
      const found = this.decoder.decode(this.bytes.subarray(this.at, this.at + end.length)) === end;
      this.at += found ? end.length : 1;
      if (found) return;
    }
  }

  int(): number {
    return this.binary ? this.view.getInt32(this.take(4), this.littleEndian) : this.text();
  }

  size(): number {
    if (!this.binary || this.sizeBytes === 4) return this.int();
    const [at, low] = [this.take(8), this.littleEndian ? 0 : 4];
    return (
      this.view.getUint32(at + low, this.littleEndian) +
      2 ** 32 * this.view.getUint32(at + 4 - low, this.littleEndian)
    );
  }

  real(): number {
    return this.binary ? this.view.getFloat64(this.take(8), this.littleEndian) : this.text();
  }

  /** Refuses a number of entries that is no count. One that the file has no room for is cut to what would reach its end. */
  room(count: number): number {
    if (!Number.isInteger(count) || count < 0)
      throw new InputError(`expected a count in ${this.what()}; got ${count}${this.place()}`);
    return Math.min(count, this.bytes.length - this.at);
  }

  /** A number as text. Those with few digits, which are most, are built without a string. */
  text(): number {
    const { bytes } = this;
    let at = this.at;
    while (bytes[at] <= SPACE) at++;
    const first = at;
    if (bytes[at] === MINUS) at++;
    let value = 0;
    let point = -1;
    let plain = true;
    for (; bytes[at] > SPACE; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9 && value < EXACT) value = 10 * value + digit;
      else if (bytes[at] === POINT && point < 0) point = at + 1;
      else plain = false;
    }
    this.at = at;
    // A file ends with the end of a section, so a number that reaches its last byte was cut.
    if (at >= bytes.length) this.cutShort();
    const decimals = point < 0 ? 0 : at - point;
    if (plain && decimals < POWERS.length && bytes[at - 1] >= ZERO)
      return (bytes[first] === MINUS ? -value : value) / POWERS[decimals];
    let word = "";
    for (let n = first; n < Math.min(at, first + 64); n++) word += String.fromCharCode(bytes[n]);
    if (!Number.isFinite(+word))
      throw new InputError(`expected a number in ${this.what()}; got "${word}"${this.place()}`);
    return +word;
  }

  /** Passes over the end of the line, after which binary data begin. */
  endLine(): void {
    while (this.at < this.bytes.length && this.bytes[this.at++] !== NEWLINE);
  }

  cutShort(): never {
    throw new InputError(`it is cut short, in ${this.what()}. Write or copy it again`);
  }

  private take(length: number): number {
    if (this.at + length > this.bytes.length) this.cutShort();
    return (this.at += length) - length;
  }

  private what(): string {
    return this.number === undefined ? this.subject : `or just after ${this.subject} ${this.number}`;
  }

  private place(): string {
    if (this.binary) return ` at byte ${this.at}`;
    return ` on line ${this.bytes.subarray(0, this.at - 1).reduce((line, byte) => line + +(byte === NEWLINE), 1)}`;
  }
}
