/** A typed array that grows as it is filled. Plain arrays take several times as long. */
export class Growing<T extends Float64Array | Int32Array> {
  values: T;
  length = 0;

  constructor(private readonly Type: new (length: number) => T) {
    this.values = new Type(1024);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  /** The entries so far. It is overwritten once the array is emptied and filled again. */
  view(): T {
    return this.values.subarray(0, this.length) as T;
  }
}
