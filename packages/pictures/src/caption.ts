/** The strip below a picture: its colour bar, the values at the ends of that, and the time. */
import { brief } from "@isofront/viewer";
import { PALETTE, type Pixels } from "./painting.js";

/** Each is five rows of three dots, from the top, as octal digits. */
const GLYPHS: Readonly<Record<string, string>> = {
  ...{ 0: "75557", 1: "26227", 2: "71747", 3: "71717", 4: "55711" },
  ...{ 5: "74717", 6: "74757", 7: "71222", 8: "75757", 9: "75717" },
  ...{ ".": "00002", "-": "00700", "+": "02720", "=": "07070", " ": "00000", e: "03743", t: "27223" },
};
/** A narrower picture is widened, so that the numbers fit. */
const LEAST_WIDTH = 160;

/** The same picture on white, with the strip. */
export function withCaption(picture: Pixels, [low, high]: readonly number[], time: number): Pixels {
  const width = Math.max(picture.width, LEAST_WIDTH);
  const dot = Math.max(2, Math.round(width / 320));
  const height = picture.height + 22 * dot;
  const data = new Uint8Array(3 * width * height).fill(255);
  const left = Math.floor((width - picture.width) / 2);
  for (let row = 0; row < picture.height; row++)
    data.set(
      picture.data.subarray(3 * row * picture.width, 3 * (row + 1) * picture.width),
      3 * (row * width + left),
    );

  const fill = (x: number, y: number, across: number, down: number, colour: ArrayLike<number>): void => {
    for (let row = y; row < y + down; row++)
      for (let column = x; column < x + across; column++) data.set(colour, 3 * (row * width + column));
  };
  for (let column = 0; column < width; column++) {
    const step = 3 * Math.round((255 * column) / (width - 1));
    fill(column, picture.height + 2 * dot, 1, 5 * dot, PALETTE.subarray(step, step + 3));
  }
  /** `align` is 0 for the left, and 1 for the right. */
  const write = (text: string, align: number, line: number): void => {
    const first = dot + Math.round(align * (width - (4 * text.length + 1) * dot));
    [...text].forEach((character, n) => {
      [...GLYPHS[character]].forEach((dots, row) => {
        for (let column = 0; column < 3; column++)
          if (Number(dots) & (4 >> column))
            fill(
              first + (4 * n + column) * dot,
              picture.height + (9 + 7 * line + row) * dot,
              dot,
              dot,
              [0, 0, 0],
            );
      });
    });
  };
  [low, high].forEach((end, align) =>
    write(brief(Math.abs(end) < 1e-9 * (high - low) ? 0 : end, 3), align, 0),
  );
  write(`t = ${brief(time)}`, 0.5, 1);
  return { width, height, data };
}
