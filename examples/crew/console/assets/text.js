// @ts-check
// Elements, numbers and times as the page shows them.

/** @param {string} id @returns {any} */
export const byId = (id) => document.getElementById(id);

/**
 * Strings among the children become text, never markup.
 * @param {string} tag @param {object} properties @param {...(Node|string)} children @returns {any}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Normalised scores are small, and need more decimals. @param {number} score @returns {string} */
export const scoreText = (score) =>
  (score || 0).toLocaleString("en", { maximumFractionDigits: Math.abs(score) < 10 ? 4 : 2 });

/** @param {number} seconds @returns {string} */
export function clockText(seconds) {
  if (seconds < 0) return `-${clockText(-seconds)}`;
  const part = (/** @type {number} */ count) => `:${String(Math.floor(count) % 60).padStart(2, "0")}`;
  return Math.floor(seconds / 3600) + part(seconds / 60) + (seconds % 60 ? part(seconds) : "");
}

/** @param {string} text @returns {number} seconds, or NaN */
export function parseClock(text) {
  const parts = /^(-?)(\d{1,3}):([0-5]\d)(?::([0-5]\d))?$/.exec(text.normalize("NFKC").trim());
  if (!parts) return NaN;
  return (parts[1] ? -1 : 1) * (Number(parts[2]) * 3600 + Number(parts[3]) * 60 + Number(parts[4] ?? 0));
}
