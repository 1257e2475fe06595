// One key of the problem as a labelled input, with its errors under it.
import { make } from "./dom.js";
import { edit } from "./draft.js";
import { objective, state, unitOf, valueAt, within } from "./state.js";

/** A number, or a text such as "210 GPa". @param {string} text */
const entry = (text) => (text.trim() && Number.isFinite(Number(text)) ? Number(text) : text.trim());

/** @param {string} text @param {Field["kind"]} kind */
function parsed(text, kind) {
  const list = (/** @type {string} */ part) =>
    (/^[-+.\deE\s]+$/.test(part) ? part.trim().split(/\s+/) : part.split(",")).map(entry);
  if (!text.trim()) return null;
  if (kind === "lists") return text.split(";").map(list);
  if (kind === "list") return list(text).length > 1 ? list(text) : entry(text);
  return kind === "text" ? text : entry(text);
}

/** @param {any} value @returns {string} */
export function spelt(value) {
  if (Array.isArray(value)) return value.map(spelt).join(Array.isArray(value[0]) ? "; " : ", ");
  return value && typeof value === "object"
    ? Object.entries(value)
        .map(([key, each]) => `${key} = ${spelt(each)}`)
        .join("; ")
    : String(value ?? "");
}

/** @param {Path} path */
export const errorsAt = (path, inside = true) =>
  state.errors
    .filter(({ key }) => within(key, path) && (inside || key.length === path.length))
    .map(({ text }) => make("p", { class: "error", role: "alert" }, text));

/** @param {Field} field @param {any} value @param {Record<string, any>} shared @param {(value: any) => void} set */
function input({ kind, options, otherwise }, value, shared, set) {
  const change = (/** @type {any} */ { target }) =>
    set(kind === "flag" ? target.checked || null : target.value || null);
  if (kind === "flag")
    return make("input", { ...shared, type: "checkbox", checked: Boolean(value), change });
  if (options) {
    const names = [
      ...new Set([
        ...(otherwise === undefined ? [] : [""]),
        ...options,
        value ?? (otherwise === undefined ? options[0] : ""),
      ]),
    ];
    const choices = names.map((name) =>
      make("option", { value: String(name), selected: name === value }, String(name) || otherwise),
    );
    return make("select", { ...shared, change }, choices);
  }
  const commit = (/** @type {any} */ { target, type, key }) => {
    if ((type === "keydown" && key !== "Enter") || target.dataset.leaving) return;
    if (target.value === (target.dataset.sent ?? target.defaultValue)) return;
    target.dataset.sent = target.value;
    set(parsed(target.value, kind));
  };
  return make("input", {
    ...shared,
    type: "text",
    value: spelt(value),
    placeholder: otherwise,
    blur: commit,
    keydown: commit,
    spellcheck: "false",
  });
}

/** It shows if the objective uses it, or if it is set or at fault.
 * @param {Path} table @param {Field} field @param {(value: any) => Change[]} [changes] */
export function field(table, field, changes) {
  const path = field.key ? [...table, field.key] : table;
  const [value, errors] = [valueAt(state.keys, path), errorsAt(path)];
  if (field.of && !field.of.includes(objective()) && value === undefined && !errors.length)
    return [];
  const shared = { name: path.join("."), "aria-invalid": String(errors.length > 0) };
  const set = (/** @type {any} */ now) => void edit(() => changes?.(now) ?? [[path, now]]);
  const unit = field.unit && unitOf(field.unit);
  return [
    make(
      "label",
      { class: "field" },
      make("span", {}, field.label, unit && ` [${unit}]`),
      input(field, value, shared, set),
    ),
    errors,
  ];
}
