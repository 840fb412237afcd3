// The picture at the selected moment, and the controls that move through the frames.
import { byId, onKeys } from "./dom.js";
import { facts, place } from "./facts.js";
import { clamp, countUpTo } from "./numbers.js";
import { isLeftOut } from "./pieces.js";
import { select, selection } from "./state.js";

const TALLEST_PIXELS = 300;
const FRAMES_OF_LONG_STEP = 8;

/** @param {import("./frames.js").Frames} frames */
export function attachPlayer(frames) {
  const { display } = frames;
  const screen = byId("screen", HTMLCanvasElement);
  const slider = byId("time", HTMLInputElement);
  const play = byId("play", HTMLButtonElement);
  const length = Math.max(1, facts.end - facts.start);
  let shown = Number.NaN;
  let animation = 0;

  /** @param {number} time */
  function describe(time) {
    if (isLeftOut(frames.holes, time)) return "frames left out here";
    if (shown < 0) return "before the first frame";
    const { number, mayBeWrong } = frames.all[shown];
    return `frame ${number} of ${display.frames}${mayBeWrong ? ", may be wrong: traffic was not decoded" : ""}`;
  }

  /** @param {{time: number}} moment */
  function draw({ time }) {
    const index = frames.indexAt(time);
    if (index !== shown) screen.getContext("2d")?.putImageData(frames.image(index), 0, 0);
    shown = index;
    slider.valueAsNumber = (Number(slider.max) * (time - facts.start)) / length;
    slider.ariaValueText = `${place(time)}, ${describe(time)}`;
    byId("now", HTMLOutputElement).value = slider.ariaValueText;
  }

  function stop() {
    cancelAnimationFrame(animation);
    animation = 0;
    play.textContent = "Play";
  }

  function start() {
    if (selection.value.time >= facts.end) select(facts.start);
    play.textContent = "Pause";
    let before = performance.now();
    animation = requestAnimationFrame(function step(now) {
      const speed = Number(byId("speed", HTMLSelectElement).value);
      select(selection.value.time + Math.max(0, now - before) * 1e6 * speed);
      before = now;
      if (selection.value.time >= facts.end) stop();
      else animation = requestAnimationFrame(step);
    });
  }

  /** @param {number} by */
  function stepFrame(by) {
    stop();
    const present = countUpTo(frames.starts, selection.value.time) - 1;
    if (frames.all.length > 0) select(frames.starts[clamp(present + by, 0, frames.all.length - 1)]);
  }

  play.hidden = !facts.hasTimes;
  byId("speed", HTMLSelectElement).hidden = !facts.hasTimes;
  screen.width = display.width;
  screen.height = display.height;
  byId("glass", HTMLElement).style.maxWidth = `${Math.round((TALLEST_PIXELS * display.width) / display.height)}px`;
  slider.addEventListener("input", () => select(facts.start + (length * slider.valueAsNumber) / Number(slider.max)));
  play.addEventListener("click", () => (animation ? stop() : start()));
  screen.addEventListener("pointerdown", stop);
  byId("previous", HTMLElement).addEventListener("click", () => stepFrame(-1));
  byId("next", HTMLElement).addEventListener("click", () => stepFrame(1));
  onKeys(slider, {
    ArrowLeft: (isLong) => stepFrame(isLong ? -FRAMES_OF_LONG_STEP : -1),
    ArrowRight: (isLong) => stepFrame(isLong ? FRAMES_OF_LONG_STEP : 1),
  });
  selection.watch(draw);
}
