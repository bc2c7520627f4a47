// @ts-check
// The sliders and tick boxes for the scope and the weights.
import { byId, clockText, make, parseClock } from "./text.js";

/**
 * @typedef {{name: string, label: string, meaning: string}} Indicator
 * @typedef {{first: number, last: number, stations: string[], crews: Record<string, string[]>, merits: boolean,
 *            notes: string[], indicators: Indicator[]}} Choices
 * @typedef {{from: number, to: number?, overtime: number, taxi: number, stations: string[]?, crews: string[]?,
 *            weights: Record<string, number>, normalise: boolean}} Settings
 * @typedef {{show: (value: number) => string, parse: (text: string) => number, remedy: string}} Notation
 */

const HOUR = 3600;
/** @type {Notation} */
const CLOCK = { show: clockText, parse: parseClock, remedy: "Write a time such as 15:30." };
/** @type {Notation} */
const NUMBER = { show: String, parse: (text) => (text.trim() ? Number(text) : NaN), remedy: "Write a number such as 0.5." };

/**
 * A slider, with a box for exact values and those beyond its ends.
 * @param {HTMLElement} parent @param {Indicator} words @param {{min: number, max: number, step: number}} range
 * @param {Notation} notation @param {number} value @param {(value: number) => void} set
 */
function addSlider(parent, { name, label, meaning }, range, notation, value, set) {
  const slider = make("input", { type: "range", id: `slider-${name}`, ...range, value });
  const box = make("input", { id: `value-${name}`, value: notation.show(value), ariaLabel: `${label}, exactly` });
  slider.oninput = () => {
    box.value = notation.show(slider.valueAsNumber);
    box.setCustomValidity("");
    set(slider.valueAsNumber);
  };
  box.oninput = () => {
    const typed = notation.parse(box.value);
    box.setCustomValidity(Number.isFinite(typed) ? "" : notation.remedy);
    if (!Number.isFinite(typed)) return;
    slider.value = typed;
    set(typed);
  };
  parent.append(make("label", { htmlFor: slider.id }, label), slider, box, make("small", {}, meaning));
}

/**
 * Tick boxes under a heading for each group. Null stands for all of them.
 * @param {HTMLElement} parent @param {Record<string, string[]>} groups @param {string[]?} ticked
 * @param {(names: string[]?) => void} set
 */
function showTicks(parent, groups, ticked, set) {
  const labelled = (/** @type {Node} */ box, /** @type {string} */ name) => make("label", { className: "check" }, box, name);
  /** @type {HTMLInputElement[]} */
  const all = [];
  parent.replaceChildren();
  for (const [heading, names] of Object.entries(groups)) {
    const whole = make("input", { type: "checkbox" });
    const boxes = names.map((name) => make("input", { type: "checkbox", value: name, checked: ticked?.includes(name) ?? true }));
    const sumUp = () => {
      whole.checked = boxes.every((box) => box.checked);
      whole.indeterminate = !whole.checked && boxes.some((box) => box.checked);
    };
    const members = make("div", { className: "members" }, ...boxes.map((box) => labelled(box, box.value)));
    const group = make("div", { className: "group" }, labelled(whole, heading), members);
    group.oninput = (/** @type {Event} */ event) => {
      if (event.target === whole) boxes.forEach((box) => (box.checked = whole.checked));
      sumUp();
      const chosen = all.filter((box) => box.checked).map((box) => box.value);
      set(chosen.length === all.length ? null : chosen);
    };
    sumUp();
    all.push(...boxes);
    parent.append(group);
  }
}

/** @param {Choices} choices @param {Settings} settings */
function showScope(choices, settings) {
  const day = { min: Math.floor(choices.first / HOUR) * HOUR, max: (Math.floor(choices.last / HOUR) + 1) * HOUR, step: 60 };
  const length = { min: 0, max: 6 * HOUR, step: 300 };
  const times = byId("times");
  times.replaceChildren();
  addSlider(times, { name: "from", label: "Now", meaning: "trips that left earlier keep their crews" },
    day, CLOCK, settings.from, (time) => (settings.from = time));
  addSlider(times, { name: "to", label: "Until", meaning: "trips that leave later keep their crews" },
    day, CLOCK, settings.to ?? day.max, (time) => (settings.to = time < day.max ? time : null));
  addSlider(times, { name: "overtime", label: "Overtime", meaning: "the latest sign-off, after the planned one" },
    length, CLOCK, settings.overtime, (time) => (settings.overtime = time));
  addSlider(times, { name: "taxi-time", label: "Taxi home", meaning: "how long it takes, from anywhere to the depot" },
    length, CLOCK, settings.taxi, (time) => (settings.taxi = time));
  showTicks(byId("stations"), { "All stations": choices.stations }, settings.stations, (names) => (settings.stations = names));
  showTicks(byId("crews"), choices.crews, settings.crews, (names) => (settings.crews = names));
}

/** @param {Choices} choices @param {Settings} settings */
function showWeights(choices, settings) {
  const size = (/** @type {string} */ name) => Math.abs(settings.weights[name]);
  // An uncovered task outweighs the rest by far, so it has a scale of its own.
  const usual = Math.max(...Object.keys(settings.weights).filter((name) => name !== "uncovered").map(size)) || 100;
  byId("indicators").replaceChildren();
  for (const indicator of choices.indicators) {
    const reach = 2 * Math.max(usual, size(indicator.name));
    const step = 10 ** Math.floor(Math.log10(reach / 100));
    const end = Math.ceil(reach / step) * step;
    addSlider(byId("indicators"), indicator, choices.merits ? { min: -end, max: 0, step } : { min: 0, max: end, step },
      NUMBER, settings.weights[indicator.name], (weight) => (settings.weights[indicator.name] = weight));
  }
  byId("normalise").checked = settings.normalise;
  byId("normalise").oninput = () => (settings.normalise = byId("normalise").checked);
}

/** From now on the controls edit `settings` in place. @param {Choices} choices @param {Settings} settings */
export function showForm(choices, settings) {
  showScope(choices, settings);
  showWeights(choices, settings);
}

/** @param {Settings} settings @returns {string} */
export function scopeText({ from, to, stations, crews, overtime }) {
  const some = (/** @type {string[]?} */ names, /** @type {string} */ noun) =>
    names ? `${names.length} ${noun}${names.length === 1 ? "" : "s"}` : `all ${noun}s`;
  return `Scope: ${clockText(from)} to ${to === null ? "the end of the day" : clockText(to)}, ` +
    `${some(stations, "station")}, ${some(crews, "crew")}, up to ${clockText(overtime)} of overtime.`;
}
