// @ts-check
// The headline figures and the list of plans.
import { byId, make, scoreText } from "./text.js";

/**
 * @typedef {import("./form.js").Choices} Choices
 * @typedef {{plan: number, found_after: number, score: number, score_now: number, changed: number,
 *            counts: Record<string, number>, weights: Record<string, number>}} Plan
 * @typedef {{phase: "setup"|"running"|"paused"|"ended", revision: number, settings: import("./form.js").Settings,
 *            seconds: number, bound: number?, error: string, tasks: number, stopped_by?: string,
 *            no_replanning?: number, chosen?: number, plans: Plan[]}} State
 */

/** The newest of those that score best by the weights in force. @param {Choices} choices @param {State} state */
function bestPlan(choices, state) {
  const sign = choices.merits ? -1 : 1;
  return state.plans.reduce((best, plan) => (sign * plan.score_now <= sign * best.score_now ? plan : best), state.plans[0]);
}

/** @param {string} label @param {string} value @param {string} note @returns {HTMLElement} */
const tile = (label, value, note, mood = "plain") =>
  make("div", { className: `tile ${mood}` }, make("span", {}, label), make("strong", {}, value), make("small", {}, note));

/** @param {number} score @param {number?} bound @returns {HTMLElement} */
function gapTile(score, bound) {
  if (bound === null) return tile("Gap to bound", "–", "no bound is proved yet");
  const gap = Math.abs(score - bound);
  return tile("Gap to bound", bound ? `${Math.abs((100 * gap) / bound).toFixed(1)} %` : scoreText(gap),
    `no plan in scope beats ${scoreText(bound)}`);
}

/** @param {Choices} choices @param {State} state */
export function showFigures(choices, state) {
  const time = tile("Search time", `${state.seconds.toFixed(1)} s`, `${state.plans.length} plan${state.plans.length === 1 ? "" : "s"} found`);
  const best = bestPlan(choices, state);
  if (!best) return byId("figures").replaceChildren(time);
  const uncovered = best.counts.uncovered ?? 0;
  const baseline = state.no_replanning === undefined ? "" : `; ${scoreText(state.no_replanning)} with no replanning`;
  byId("figures").replaceChildren(
    tile("Best score", scoreText(best.score_now), `plan ${best.plan}${baseline}`),
    gapTile(best.score_now, state.bound),
    tile("Uncovered", String(uncovered), `of ${state.tasks.toLocaleString("en")} tasks`, uncovered ? "bad" : "good"),
    tile("Duties changed", String(best.changed), "in the best plan"),
    time);
}

/** @param {Choices} choices @param {Plan} plan @returns {HTMLElement} */
function newRow(choices, plan) {
  const count = (/** @type {number} */ times) => make("td", { className: times ? "number" : "number zero" }, String(times));
  const weights = choices.indicators.map(({ name, label }) => `${label} ${plan.weights[name]}`).join(", ");
  return make("tr", { id: `plan-${plan.plan}` },
    make("td", {}, make("input", { type: "checkbox", value: plan.plan, ariaLabel: `Compare plan ${plan.plan}` })),
    make("td", {}, make("a", { href: `#plans/${plan.plan}` }, `Plan ${plan.plan}`), make("span", { className: "badge good" })),
    make("td", { className: "number" }, `${plan.found_after.toFixed(1)} s`),
    make("td", { className: "number" }, make("strong", {})),
    make("td", { className: "number", title: `Weights then: ${weights}` }, scoreText(plan.score)),
    count(plan.changed),
    ...choices.indicators.map(({ name }) => count(plan.counts[name] ?? 0)));
}

/**
 * Rows are kept, not rebuilt, so that a click on one is not lost while plans arrive.
 * @param {Choices} choices @param {State} state @param {number[]} ticked
 */
export function showList(choices, state, ticked) {
  const best = bestPlan(choices, state);
  for (const plan of state.plans) {
    const row = byId(`plan-${plan.plan}`) ?? newRow(choices, plan);
    if (!row.isConnected) byId("list").querySelector("tbody").prepend(row);
    const mark = state.phase === "ended" && plan.plan === state.chosen ? "chosen" : plan === best ? "best" : "";
    row.className = mark ? "good" : "";
    Object.assign(row.querySelector(".badge"), { textContent: mark, hidden: !mark });
    row.querySelector("strong").textContent = scoreText(plan.score_now);
    row.querySelector("input").checked = ticked.includes(plan.plan);
  }
  byId("compare").disabled = ticked.length !== 2;
}

/** @param {Choices} choices */
export function clearList(choices) {
  const headings = ["Found after", "Score", "Score then", "Duties changed", ...choices.indicators.map(({ label }) => label)];
  byId("list").querySelector("thead").replaceChildren(make("tr", {}, make("th", {}), make("th", {}),
    ...headings.map((heading) => make("th", { className: "number" }, heading))));
  byId("list").querySelector("tbody").replaceChildren();
}
