// The bytes and the framing of the bus, as BusTrack.cs writes them.
import { facts } from "./facts.js";
import { hex } from "./numbers.js";
import { holesIn, loadPieces, Reader } from "./pieces.js";
import { padded } from "./spans.js";

// As in BusTraits.cs.
const READ = 1;
const REFUSED = 2;
const CUT = 8;
const REPAIRED = 128;

/** @type {Record<string, string[]>} */
const FIXED_LABELS = {
  Start: ["START", "S"],
  RepeatedStart: ["repeated START", "Sr"],
  Stop: ["STOP", "P"],
  Glitch: ["glitch", "!"],
  Undecoded: ["not decoded", "?"],
  Gap: ["not recorded", "gap"],
};

/** @type {Record<string, string>} */
const TONES = { Byte: "plain", Address: "framing", Start: "framing", RepeatedStart: "framing", Stop: "framing" };

export class Bus {
  /** @param {import("./pieces.js").Piece[]} pieces */
  constructor(pieces) {
    /** @type {number[]} */
    this.times = [];
    /** @type {number[]} */
    this.lastTimes = [];
    /** A byte of kind, two of traits and one of value. @type {number[]} */
    this.words = [];
    /** What the recording itself lacks. @type {import("./facts.js").Stretch[]} */
    this.gaps = [];
    for (const piece of pieces) this.read(new Reader(piece.bytes));
    const { starts, ends } = padded(this.times, this.lastTimes, facts.clockPeriod / 2);
    this.starts = starts;
    this.ends = ends;
    this.holes = holesIn(pieces);
  }

  /** @param {Reader} reader */
  read(reader) {
    while (reader.hasMore) {
      const [from, to] = [reader.time(), reader.end()];
      this.times.push(from);
      this.lastTimes.push(to);
      this.words.push((reader.count() << 24) | (reader.count() << 8) | reader.count());
      if (this.kind(this.words.length - 1) === "Gap") this.gaps.push({ from, to });
    }
  }

  /** @param {number} index */
  kind(index) {
    return facts.busKinds[this.words[index] >> 24];
  }

  /**
   * @param {number} index
   * @param {number} trait
   */
  has(index, trait) {
    return ((this.words[index] >> 8) & trait) !== 0;
  }

  /** @param {number} index */
  labels(index) {
    const kind = this.kind(index);
    const value = this.words[index] & 255;
    if (kind === "PartialByte") return [`partial byte of ${value} bits`, `${value} bits`, "?"];
    if (this.has(index, REPAIRED)) return [`${FIXED_LABELS[kind][0]}, repaired`, `${FIXED_LABELS[kind][1]}*`];
    if (kind in FIXED_LABELS) return FIXED_LABELS[kind];

    const isRead = this.has(index, READ);
    const hasAnswer = facts.bus === "i2c" && !this.has(index, CUT);
    const answer = !hasAnswer ? "" : this.has(index, REFUSED) ? " NACK" : " ACK";
    const digits = hex(value);
    if (kind === "Byte") return [`${isRead ? "read " : ""}${digits}${answer}`, digits];
    const direction = isRead ? "read" : "write";
    return [`address 0x${digits} ${direction}${answer}`, `${digits} ${direction[0].toUpperCase()}${answer}`, digits];
  }

  /** @param {number} index */
  tone(index) {
    // The host refuses the last byte of every read.
    if (this.kind(index) === "Byte" && this.has(index, READ)) return "read";
    return this.has(index, REFUSED) ? "broken" : (TONES[this.kind(index)] ?? "broken");
  }
}

export async function loadBus() {
  return new Bus(await loadPieces("bus"));
}
