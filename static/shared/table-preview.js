// Shows how the server reads a table before it is imported, and lets its columns be reassigned.
import { api } from "./api.js";
import { fill, h } from "./dom.js";
import { ask } from "./feedback.js";
import { addMessages, hasMessage, t } from "./i18n.js";
import messages from "./table-messages.js";

addMessages(messages);

const IGNORE = "ignore";

/**
 * @typedef {{ number: number, heading: string, field?: string | null, filled: number, samples: string[] }} Column
 * @typedef {{ fields: string[], sheet: string, sheets: string[], header_row: number, columns: Column[], rows_read: number }} Account
 * @typedef {{ account: Account, notices: { text: string }[], problem: { text: string } | null }} Preview
 * @typedef {{ columns: Record<string, string>, sheet?: string, header_row?: number }} Choices
 * @typedef {(number: number, field: string) => void} Assign
 */

/**
 * Resolves to the form that the import takes, with `file`, `choices` and `extra`, or to null on Cancel.
 * `path` answers with a TablePreview. A field is labelled by the message `column.FIELD`, if it has one.
 * @param {string} path
 * @param {File} file
 * @param {Record<string, string>} [extra] More fields of the form.
 * @param {{ isLayer?: boolean }} [options] A GIS layer has no row of headings, and many columns that nobody needs.
 * @returns {Promise<FormData | null>}
 */
export async function previewTable(path, file, extra = {}, { isLayer = false } = {}) {
  /** @type {Choices} */
  let choices = { columns: {} };
  /** @type {Preview} */
  let preview = await api.post(path, formOf(file, choices, extra));
  const rank = (/** @type {Column} */ { field }) => (field ? preview.account.fields.indexOf(field) : preview.account.fields.length);
  /** Those that were guessed come first, and none moves while it is being corrected. */
  const order = [...preview.account.columns].sort((a, b) => rank(a) - rank(b)).map(({ number }) => number);
  let requests = 0, isWaiting = false;
  const controls = h(".stack"), outcome = h(".stack.tight", { "aria-live": "polite" });

  function draw() {
    const focused = document.activeElement?.getAttribute("name");
    const { columns, fields } = preview.account, used = columns.filter((column) => column.heading || column.filled);
    if (isLayer) used.sort((a, b) => order.indexOf(a.number) - order.indexOf(b.number));
    const rows = used.map((column) => columnRow(column, fields, choices.columns[column.number] ?? (isLayer ? IGNORE : undefined), assign));
    fill(controls, h("ul.list", rows), sourceControls(preview.account, choose, isLayer));
    fill(outcome, verdict(preview));
    outcome.closest("form")?.querySelector("[role=alert]")?.setAttribute("hidden", ""); // An earlier objection is stale.
    if (focused) controls.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
  }

  /** @param {Partial<Choices>} change */
  async function choose(change) {
    const request = ++requests;
    choices = { ...choices, ...change };
    isWaiting = true;
    const answer = await api.post(path, formOf(file, choices, extra))
      .catch((/** @type {Error} */ error) => ({ ...preview, problem: { text: error.message } }));
    if (request !== requests) return;
    preview = answer;
    isWaiting = false;
    draw();
  }

  /** A field has one column, so the one that had it is ignored from now on. @type {Assign} */
  function assign(number, field) {
    const others = preview.account.columns.filter((column) => (choices.columns[column.number] ?? column.field) === field);
    const freed = Object.fromEntries(others.map((column) => [column.number, IGNORE]));
    choose({ columns: { ...choices.columns, ...freed, [number]: field } });
  }

  draw();
  const content = h(".table-preview.stack", outcome, controls);
  const objection = () => (isWaiting || preview.problem ? t("preview.not_ready") : null);
  const agreed = await ask(t("preview.title", { name: file.name }), content, t("preview.import"), objection);
  return agreed ? formOf(file, choices, extra) : null;
}

/** @param {Preview} shown */
function verdict({ account, notices, problem }) {
  if (problem) return h("p.notice.error", problem.text);
  return [
    h("p.notice", t("preview.rows", { count: account.rows_read })),
    notices.length > 0 && h("ul.notice.warning.small", notices.map(({ text }) => h("li", text))),
  ];
}

/** @param {File} file @param {Choices} choices @param {Record<string, string>} extra */
function formOf(file, choices, extra) {
  const form = new FormData();
  for (const [name, value] of Object.entries({ ...extra, file, choices: JSON.stringify(choices) })) form.append(name, value);
  return form;
}

/**
 * Another sheet or row of headings has other columns, so their assignments start afresh.
 * @param {Account} account
 * @param {(change: Partial<Choices>) => void} choose
 * @param {boolean} isLayer
 */
function sourceControls({ sheet, sheets, header_row: row }, choose, isLayer) {
  const onSheet = () => choose({ columns: {}, sheet: sheetList.value, header_row: undefined });
  const onRow = () => choose({ columns: {}, header_row: rowInput.value ? Number(rowInput.value) : undefined });
  const sheetList = h("select", { name: "sheet", value: sheet, onchange: onSheet }, sheets.map((name) => h("option", { value: name }, name)));
  const rowInput = h("input", { name: "header_row", type: "number", min: 0, value: row, onchange: onRow });
  return h(".row",
    sheets.length > 1 && h("label.field.grow", h("span", t(isLayer ? "preview.layer" : "preview.sheet")), sheetList),
    !isLayer && h("label.field.grow", h("span", t("preview.header_row")), rowInput));
}

/** @param {Column} column @param {string[]} fields @param {string | undefined} chosen @param {Assign} assign */
function columnRow({ number, heading, field, filled, samples }, fields, chosen, assign) {
  const name = heading || t("preview.column", { number }), value = field ?? chosen ?? "";
  const onchange = () => assign(number, list.value);
  const list = h("select", { name: `column-${number}`, "aria-label": t("preview.read_as", { name }), value, onchange },
    !value && h("option", { value: "", disabled: true }, t("preview.unknown")),
    fields.map((each) => h("option", { value: each }, hasMessage(`column.${each}`) ? t(`column.${each}`) : each)),
    h("option", { value: IGNORE }, t("preview.ignore")));
  return h(!value && filled ? "li.unassigned" : "li",
    h(".grow", h("strong", name), h("p.small.muted", samples.join(" · ") || t("preview.empty"))), list);
}
