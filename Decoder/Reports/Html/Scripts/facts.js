// What PageFacts.cs writes. All times are nanoseconds.
import { byId } from "./dom.js";
import { milliseconds } from "./numbers.js";

/**
 * @typedef {object} LineFacts
 * @property {string} name
 * @property {string} role Empty if it has none.
 * @property {number} lane Its place among the edges, or -1.
 * @property {number} column Its place among the analog samples, or -1.
 * @property {boolean} isClock
 * @property {boolean} isSerialData
 * @property {number} edgeError What noise adds to the uncertainty of an edge.
 * @property {number} threshold The volts at which it is digitised.
 */

/** @typedef {{from: number, to: number}} Stretch */
/** @typedef {Stretch & {tone: string, label: string}} Mark */

/**
 * @typedef {object} DisplayFacts
 * @property {number} width
 * @property {number} height
 * @property {number} frames
 * @property {boolean} hasShades
 * @property {string[]} settings
 * @property {number[][]} maps
 */

/**
 * @typedef {object} Facts
 * @property {string} bus
 * @property {boolean} hasTimes False for a listing without times, where a tick is a line of the file.
 * @property {number} start
 * @property {number} end
 * @property {number} tick The unit of the times in the tracks.
 * @property {number} sample
 * @property {number} clockPeriod 0 if it is unknown.
 * @property {number} clockError The share by which the analyzer's clock may be off.
 * @property {number} vdd 0 if it is unknown.
 * @property {string[]} busKinds
 * @property {string[]} roleKinds
 * @property {string[]} logKinds
 * @property {LineFacts[]} lines
 * @property {Mark[]} marks In the order of time.
 * @property {DisplayFacts} [display]
 */

/** @type {Facts} */
export const facts = JSON.parse(byId("facts", HTMLScriptElement).text);

/**
 * A moment as a bare number: its milliseconds, or its line in a listing without times.
 * @param {number} time
 */
export function position(time) {
  return facts.hasTimes ? milliseconds(time) : String(Math.round(time / facts.tick));
}

/** @param {number} time */
export function place(time) {
  return facts.hasTimes ? `${position(time)} ms` : `line ${position(time)}`;
}

/** What noise adds to the uncertainty of an edge of the bus whose line is not known. */
export const edgeError = Math.max(0, ...facts.lines.map((line) => (line.role ? line.edgeError : 0)));
