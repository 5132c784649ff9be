// The small parts that pages are made of.
import { fill, h } from "../shared/dom.js";
import { action, ask, toast } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { icon } from "./icons.js";

const FOCUSABLE = "button, a, input, select, summary, [tabindex]";
const openSections = new Map();

/** Like `fill`, but the keyboard focus moves to the new twin of the control that had it. */
export function refill(element, ...children) {
  const keyOf = (control) => control.dataset.key ?? control.getAttribute("aria-label") ?? (control.name || control.textContent);
  const key = element.contains(document.activeElement) ? keyOf(document.activeElement) : null;
  fill(element, children);
  if (key === null) return element;
  const controls = [...element.querySelectorAll(FOCUSABLE)].filter((control) => !control.disabled);
  (controls.find((control) => keyOf(control) === key) ?? controls[0])?.focus({ preventScroll: true });
  return element;
}

export const heading = (text) => h("h1", { tabindex: -1 }, text);
export const loading = (text = t("shared.loading")) => h("p.row.muted", { role: "status" }, h("span.spinner"), text);
export const note = (...text) => h("p.muted.small", text);
export const swatch = (colour) => h("span.swatch", { style: { background: colour } });
export const field = (label, control, help) => h("label.field", h("span", label), control, help && h("span.muted.small", help));

export const check = (label, attributes) => h("label.check", h("input", { type: "checkbox", ...attributes }), label);

export const radio = (label, help, attributes) =>
  h("label.option", h("input", { type: "radio", ...attributes }), h("span", label, h("span.muted.small", help)));

/** `options` are [value, label] pairs. */
export const select = (options, attributes) =>
  h("select", attributes, options.map(([value, label]) => h("option", { value }, label)));

export const button = (label, handler, { look = "", symbol, ...attributes } = {}) =>
  h(`button${look}`, { type: "button", onclick: action(handler), ...attributes }, symbol && icon(symbol), label);

export const iconButton = (symbol, label, handler, attributes) =>
  button(null, handler, { look: ".quiet", symbol, "aria-label": label, title: label, ...attributes });

/** A row of a list that does something when pressed. */
export const rowButton = (handler, ...content) => h("button.list-button", { type: "button", onclick: action(handler) }, content);

export function fileButton(label, onFile, { look = "", ...attributes } = {}) {
  const input = h("input", { type: "file", hidden: true, ...attributes });
  const opener = h(`button${look}`, { type: "button", onclick: () => input.click() }, icon("upload"), label);
  const take = action(async () => {
    const [file] = input.files;
    input.value = ""; // So that the same file can be chosen again once it is put right.
    if (file) await onFile(file);
  });
  input.addEventListener("change", () => take({ currentTarget: opener }));
  return [opener, input];
}

/** A part of the panel that folds away, and stays as it was left when the panel is redrawn. */
export function section(code, content, { open = false, badge } = {}) {
  const summary = h("summary", { "data-key": code }, h("h2.grow", t(code)), badge);
  // The toggle event comes too late for a redraw that follows the click at once.
  summary.addEventListener("click", () => openSections.set(code, !details.open));
  const details = h("details.section", { open: openSections.get(code) ?? open }, summary, h(".stack", content));
  return details;
}

export const countBadge = (count, look = "") => count > 0 && h(`span.badge${look}`, String(count));

/** Buttons of which one is pressed. `options` are [value, label] pairs. */
export const tabs = (label, options, current, onChoose) =>
  h(".tabs", { role: "group", "aria-label": label },
    options.map(([value, text]) => h("button", { type: "button", "aria-pressed": value === current, onclick: () => onChoose(value) }, text)));

/** A button that opens a small panel, which closes on Escape or a click elsewhere. */
export function dropdown(label, content, attributes = {}) {
  const menu = h("details.dropdown", h("summary.button", attributes, label), h(".dropdown-panel", content));
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.firstChild.focus();
  });
  return menu;
}

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll(".dropdown[open]")) menu.open = event.composedPath().includes(menu);
});

/** A list that shows a screenful at first, since a city's runs to thousands. */
export function longList(items, row, size = 30) {
  const list = h("ul.list"), more = h("button.quiet", { type: "button", onclick: () => extend()?.querySelector(FOCUSABLE)?.focus() });
  function extend() {
    const rows = items.slice(list.children.length, list.children.length + size).map((item) => h("li", row(item)));
    list.append(...rows);
    more.hidden = list.children.length === items.length;
    more.textContent = t("shell.more", { count: items.length - list.children.length });
    return rows[0];
  }
  extend();
  return [list, more];
}

/** The first column is words and the rest are numbers, unless `numbers` is false. */
export function table(headings, rows, { numbers = true } = {}) {
  const look = (column) => (numbers && column ? ".number" : "");
  return h(".table-scroll", h("table",
    h("thead", h("tr", headings.map((text, column) => h(`${text ? "th" : "td"}${look(column)}`, text)))),
    h("tbody", rows.map((cells) => h("tr", cells.map((cell, column) => h(`td${look(column)}`, cell)))))));
}

/** `figures` are [value, label] pairs. */
export const tiles = (figures) => h("dl.tiles", figures.map(([value, label]) => h("div", h("dt", label), h("dd", value))));

/** A name that is not among `taken`, whatever its case and accents; undefined on Cancel. */
export async function askName(title, value, taken = []) {
  const isTaken = (name) => taken.some((other) => !other.localeCompare(name.trim(), undefined, { sensitivity: "base" }));
  const input = h("input", { name: "name", value, required: true, maxlength: 200, pattern: ".*\\S.*", onfocus: () => input.select() });
  const given = await ask(title, field(t("shell.name"), input), t("shell.save"), ({ name }) => isTaken(name) && t("shell.name_taken"));
  return given?.name.trim().replace(/\s+/g, " ");
}

export const confirmDelete = (name, consequence) => ask(t("shell.delete_named", { name }), h("p", consequence), t("shell.delete"));

/** A secret or a link to pass on. Browsers keep the clipboard from pages served over plain HTTP. */
export function copyable(label, value) {
  const input = h("input.grow", { readonly: true, value, "aria-label": label, onfocus: () => input.select() });
  const copy = async () => {
    input.select();
    const copied = await navigator.clipboard?.writeText(value).then(() => true, () => false);
    toast(t(copied ? "shell.copied" : "shell.copy_by_hand"));
  };
  return h(".row", input, button(t("shell.copy"), copy, { symbol: "copy" }));
}

/** Ctrl+Z and Ctrl+Shift+Z, except where a text field has its own undo. */
export function onUndoKeys(signal, undo, redo) {
  window.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z" || event.target.closest("input, dialog")) return;
    event.preventDefault();
    action(event.shiftKey ? (redo ?? (() => {})) : undo)();
  }, { signal });
}
