/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | Leaf[][]} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => void)>} Attributes */

const SVG_TAGS = new Set(["svg", "g", "line", "polyline", "circle", "rect", "text", "title"]);

/**
 * Makes an element from "tag.class.class". Strings become text nodes, never markup. An attribute named "--x" sets
 * that CSS variable, and a function listens for the event that it is named after.
 * @param {string} selector
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function el(selector, attributes = {}, ...children) {
  const [tag = "div", ...classes] = selector.split(".");
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (name.startsWith("--")) node.style.setProperty(name, String(value));
    else if (name.startsWith("aria-") || (value !== undefined && value !== false)) node.setAttribute(name, `${value}`);
  }
  for (const child of children.flat(2)) {
    if (child instanceof Node) node.append(child);
    else if (child || child === 0) node.append(String(child));
  }
  return node;
}

export const embeddedJson = () => document.getElementById("data")?.textContent ?? "";

/** @type {(count: number, one: string, many?: string) => string} */
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

/** @param {number} value */
export const rounded = (value) =>
  value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 10 ? 1 : 0, signDisplay: "negative" });

/** @param {number} ms */
export const duration = (ms) => (Math.abs(ms) < 1000 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`);
