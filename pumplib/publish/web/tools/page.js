// What the tools share: elements, the address, tables, downloads and Vega. Data is only ever text.

import { MAX_ROWS, workbook } from "./workbook.js";

export const $ = (selector) => document.querySelector(selector);
export const THEME = JSON.parse($("#theme").textContent);
export const MISSING = "–";

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const option = (value, text = value) => element("option", { value }, text);
export const grouped = (count) => count.toLocaleString("en");
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A test of whether a text holds every word of `words`, whatever the case and accents. */
export function finder(words) {
  const terms = folded(words).split(/\s+/);
  return (foldedText) => terms.every((term) => foldedText.includes(term));
}

export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

export function complain(...message) {
  $("#problem").replaceChildren(...message);
  $("#problem").hidden = !message.length;
}

// The address. State goes after the "#", which no server sees or limits.

export const readAddress = () => new URLSearchParams(location.hash.slice(1));

export function addressOf(values) {
  const stated = Object.entries(values).filter(([, value]) => value !== "" && value != null);
  return `#${new URLSearchParams(stated)}`.replaceAll("%2C", ",");
}

export function writeAddress(values, { push = false } = {}) {
  const hash = addressOf(values);
  if (hash !== location.hash) history[push ? "pushState" : "replaceState"](null, "", hash);
}

export async function copyAddress(button) {
  try {
    await navigator.clipboard.writeText(location.href);
  } catch {
    // A page on plain HTTP has no clipboard.
    return void prompt("Copy this link", location.href);
  }
  button.textContent = "Copied";
  setTimeout(() => (button.textContent = "Copy link"), 1500);
}

// Files

export async function fetched(address) {
  // Revalidated, so that files from two builds of the site are not mixed.
  const response = await fetch(address, { cache: "no-cache" }).catch(() => null);
  if (response?.ok) return response;
  const why = response ? `HTTP ${response.status}` : "no connection";
  throw new Error(`${address} did not load (${why}). Reload the page to try again.`);
}

export function loadScript(src) {
  return new Promise((onload, reject) => {
    const onerror = () => reject(new Error(`${src} did not load. Reload the page to try again.`));
    document.head.append(element("script", { src, onload, onerror }));
  });
}

// As in records/downloads.py: text that a spreadsheet would run gets a leading quote.
const FORMULA = /^(\s*[=+\-@]|[\t\r])/;
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$/;

function csvCell(value) {
  let text = String(value ?? "");
  if (FORMULA.test(text) && !NUMBER.test(text)) text = `'${text}`;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csv(names, rows) {
  const lines = [names, ...rows].map((row) => `${row.map(csvCell).join(",")}\r\n`);
  // The byte-order mark tells Excel that this is UTF-8.
  return new Blob(["\ufeff", lines.join("")], { type: "text/csv" });
}

/** The ids of the download buttons, which are also the endings of their files. */
export const FORMATS = ["xlsx", "csv"];

export function download(stem, format, names, rows) {
  if (format === "xlsx" && rows.length > MAX_ROWS) {
    return complain(`Excel holds at most ${grouped(MAX_ROWS)} rows. Download the CSV.`);
  }
  const href = URL.createObjectURL((format === "xlsx" ? workbook : csv)(names, rows));
  element("a", { href, download: `${stem}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Tables

/**
 * Fill `table`. A column is {label, className}, and a cell is text or a node. With `onsort`, a
 * heading asks for the next order, {column, descending}, and then for none.
 */
export function fillTable(table, columns, rows, { order = null, onsort = null } = {}) {
  const focused = [...table.querySelectorAll(".pl-sort")].indexOf(document.activeElement);
  const heads = columns.map(({ label, className = "" }, column) => {
    const head = element("th", { scope: "col", className });
    const sorted = order?.column === column;
    if (sorted) head.ariaSort = order.descending ? "descending" : "ascending";
    const onclick = () => onsort(sorted && order.descending ? null : { column, descending: sorted });
    const button = { type: "button", className: "pl-sort", onclick };
    head.append(onsort ? element("button", button, label) : label);
    return head;
  });
  const cell = (content, at) => element("td", { className: columns[at].className ?? "" }, content);
  table.replaceChildren(
    element("thead", {}, element("tr", {}, ...heads)),
    element("tbody", {}, ...rows.map((row) => element("tr", {}, ...row.map(cell)))),
  );
  heads[focused]?.firstChild.focus();
}

/** Previous and Next for `total` rows, `size` at a time. The page never holds more than that. */
export function fillPager(start, size, total, onturn) {
  const pager = $("#pager");
  if (!pager.firstChild) {
    const button = (text) => element("button", { type: "button", className: "action" }, text);
    pager.append(button("Previous"), element("span", { role: "status" }), button("Next"));
  }
  const [previous, place, next] = pager.children;
  const end = Math.min(start + size, total);
  place.textContent = `${grouped(start + 1)}–${grouped(end)} of ${grouped(total)}`;
  for (const [button, to] of [[previous, start - size], [next, start + size]]) {
    // Not `disabled`, which would drop the keyboard's focus at the last page.
    button.ariaDisabled = to < 0 || to >= total;
    button.onclick = () => button.ariaDisabled === "false" && onturn(to);
  }
  pager.hidden = total <= size;
}

// Charts

let vega;

/** A function that draws a Vega-Lite chart in `box`. It gives nothing if a later call overtook it. */
export function painter(box) {
  let shown;
  let latest;
  return async (spec) => {
    latest = spec;
    // Vega measures labels once, in whatever font has arrived by then.
    const font = () => document.fonts.load(`12px "${THEME.font}"`).catch(() => {});
    await (vega ??= Promise.all([loadScript("../assets/vega.js"), font()]));
    if (latest !== spec) return null;
    const stage = element("div");
    const options = { actions: false, renderer: "svg", tooltip: { theme: "pl" } };
    // One text alternative for the whole chart, in place of one for each of its marks.
    const config = { ...THEME, aria: false };
    const drawn = spec && (await window.vegaEmbed(stage, { ...spec, config }, options));
    if (spec) Object.assign(stage, { role: "img", ariaLabel: spec.description });
    stage.querySelector("svg")?.setAttribute("aria-hidden", true);
    if (latest !== spec) return void drawn?.finalize();
    shown?.finalize();
    shown = drawn;
    box.replaceChildren(stage);
    return drawn?.view;
  };
}

export function onWidthChange(box, redraw) {
  let width = box.clientWidth;
  let timer;
  new ResizeObserver(() => {
    if (box.clientWidth === width) return;
    width = box.clientWidth;
    clearTimeout(timer);
    timer = setTimeout(redraw, 150);
  }).observe(box);
}
