// The command log and the registers, as LogTrack.cs writes them.
import { facts } from "./facts.js";
import { countUpTo } from "./numbers.js";
import { holesIn, isLeftOut, loadPieces, Reader } from "./pieces.js";
import { padded } from "./spans.js";

/**
 * @typedef {object} Line
 * @property {number} time
 * @property {number} end
 * @property {string} tone The name of its colour.
 * @property {string} bytes
 * @property {string} meaning
 * @property {number[]} cells The RAM cells that it writes, as triples of first cell, step and count.
 * @property {string[]} registers Their values after it.
 */

export class Log {
  /**
   * @param {import("./pieces.js").Piece[]} pieces
   * @param {number} settings How many registers there are.
   */
  constructor(pieces, settings) {
    /** @type {Line[]} */
    this.lines = [];
    this.pieceStarts = pieces.map((piece) => piece.from);
    this.firstRegisters = pieces.map((piece) => this.read(new Reader(piece.bytes), settings));
    this.lines.sort((a, b) => a.time - b.time);
    this.times = this.lines.map((line) => line.time);
    const lastTimes = this.lines.map((line) => line.end);
    const { starts, ends } = padded(this.times, lastTimes, facts.clockPeriod / 2);
    this.starts = starts;
    this.ends = ends;
    this.holes = holesIn(pieces);
  }

  /**
   * Returns the registers that the piece begins with.
   * @param {Reader} reader
   * @param {number} settings
   */
  read(reader, settings) {
    const first = Array.from({ length: settings }, () => reader.text());
    let registers = first;
    while (reader.hasMore) {
      const [time, end] = [reader.time(), reader.end()];
      const tone = facts.logKinds[reader.count()].toLowerCase();
      const [bytes, meaning] = [reader.text(), reader.text()];
      const cells = Array.from({ length: reader.count() }, () => reader.step());
      for (let changes = reader.count(); changes > 0; changes--)
        registers = registers.with(reader.count(), reader.text());
      this.lines.push({ time, end, tone, bytes, meaning, cells, registers });
    }
    return first;
  }

  /**
   * The index of the line that a moment belongs to or follows, or -1.
   * @param {number} time
   */
  lineAt(time) {
    return isLeftOut(this.holes, time) ? -1 : countUpTo(this.starts, time) - 1;
  }

  /**
   * Null where the log is left out.
   * @param {number} time
   */
  registersAt(time) {
    if (isLeftOut(this.holes, time)) return null;
    const line = this.lines[this.lineAt(time)];
    const follows = line && !isLeftOut(this.holes, line.time, time);
    return follows ? line.registers : this.firstRegisters[Math.max(0, countUpTo(this.pieceStarts, time) - 1)];
  }

  /** @param {number} index */
  labels(index) {
    const { bytes, meaning } = this.lines[index];
    const name = meaning.split(":")[0];
    if (this.tone(index) === "data") return [meaning, name, "Write", "W"];
    return [`${bytes} ${meaning}`.trim(), meaning, name, bytes, bytes.slice(0, 2)];
  }

  /** @param {number} index */
  tone(index) {
    return this.lines[index].tone;
  }
}

/** @param {import("./facts.js").DisplayFacts} display */
export async function loadLog(display) {
  return new Log(await loadPieces("log"), display.settings.length);
}
