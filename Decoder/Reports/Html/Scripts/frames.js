// The pictures, as FrameTrack.cs and ShadeChanges.cs write them.
import { facts } from "./facts.js";
import { countUpTo } from "./numbers.js";
import { holesIn, isLeftOut, loadPieces, Reader } from "./pieces.js";

/** @import { DisplayFacts } from "./facts.js" */

const OPAQUE_BLACK = [0, 0, 0, 255];
const NEVER_WRITTEN = [62, 40, 88, 255];

// The kinds of a run of shades.
const UNCHANGED = 0;
const ONE_COLOUR = 1;

/**
 * @typedef {object} Frame
 * @property {number} time
 * @property {number} number
 * @property {number} brightness
 * @property {boolean} mayBeWrong Whether undecoded traffic came shortly before it.
 * @property {number} map The index of its pixel map, or -1.
 * @property {Uint8Array} pixels
 * @property {number} base The index of the first frame of its piece, which its shades build on.
 */

/**
 * A run is a byte of its kind and length, then no colour, one for all its pixels, or one for each.
 * @param {Uint8Array} runs
 * @param {Uint8ClampedArray} rgba
 */
function applyChanges(runs, rgba) {
  for (let from = 0, to = 0; from < runs.length; ) {
    const kind = runs[from] >> 6;
    const end = to + 4 * ((runs[from++] & 63) + 1);
    if (kind === UNCHANGED) to = end;
    for (; to < end; to += 4) {
      rgba[to] = runs[from];
      rgba[to + 1] = runs[from + 1];
      rgba[to + 2] = runs[from + 2];
      if (kind !== ONE_COLOUR || to + 4 === end) from += 3;
    }
  }
}

export class Frames {
  /**
   * @param {import("./pieces.js").Piece[]} pieces
   * @param {DisplayFacts} display
   */
  constructor(pieces, display) {
    this.display = display;
    /** @type {Frame[]} */
    this.all = [];
    for (const piece of pieces) this.read(new Reader(piece.bytes));
    this.holes = holesIn(pieces);
    this.starts = this.all.map((frame) => frame.time);
    this.ends = this.all.map((_, index) => this.starts[index + 1] ?? facts.end);
  }

  /** @param {Reader} reader */
  read(reader) {
    const base = this.all.length;
    while (reader.hasMore) {
      const [time, number, brightness] = [reader.time(), reader.count(), reader.count()];
      const [mayBeWrong, map] = [reader.count() === 1, reader.step()];
      this.all.push({ time, number, brightness, mayBeWrong, map, pixels: reader.block(), base });
    }
  }

  /**
   * The index of the frame on view at a moment. -1 before the first, and where the frames are left out.
   * @param {number} time
   */
  indexAt(time) {
    return isLeftOut(this.holes, time) ? -1 : countUpTo(this.starts, time) - 1;
  }

  /** @param {number} index */
  image(index) {
    const image = new ImageData(this.display.width, this.display.height);
    for (let at = 0; at < image.data.length; at += 4) image.data.set(OPAQUE_BLACK, at);
    const frame = this.all[index];
    if (frame && this.display.hasShades) {
      for (const step of this.all.slice(frame.base, index + 1)) applyChanges(step.pixels, image.data);
    } else if (frame) {
      const lit = 128 + (frame.brightness >> 1);
      const colours = [OPAQUE_BLACK, [lit, lit, lit, 255], NEVER_WRITTEN];
      for (let at = 0; at < image.width * image.height; at++) {
        image.data.set(colours[(frame.pixels[at >> 2] >> (2 * (at & 3))) & 3], 4 * at);
      }
    }
    return image;
  }

  /** @param {number} index */
  labels(index) {
    const { number } = this.all[index];
    return [`frame ${number}`, `${number}`];
  }

  tone() {
    return "plain";
  }
}

/** @param {DisplayFacts} display */
export async function loadFrames(display) {
  return new Frames(await loadPieces("frames"), display);
}
