// The fields of one kind of problem, as the server describes them.

import { byId, element, sentence } from "./shared.js";

let fields = new Map();

function control(field) {
  if (field.is_closed) {
    const unset = new Option(field.default ? `default: ${field.default}` : "not given", "");
    return [element("select", {}, unset, ...field.choices.map((word) => new Option(word)))];
  }
  const properties = { placeholder: field.default, spellcheck: false, autocapitalize: "off" };
  if (field.is_table) return [element("textarea", { ...properties, rows: 4, wrap: "off" })];
  const input = element("input", properties);
  if (!field.choices.length) return [input];
  input.setAttribute("list", `list-${field.key}`);
  return [input, element("datalist", { id: `list-${field.key}` }, ...field.choices.map((word) => new Option(word)))];
}

function made(field) {
  const [input, ...list] = control(field);
  const id = (input.id = `key-${field.key}`);
  const label = element("label", { htmlFor: id }, field.label, element("span", {}, field.unit && `, ${field.unit}`));
  // Messages and problem files call a field by its key.
  const head = element("div", { className: "head" }, label, element("code", { className: "help" }, field.key));
  const error = element("p", { id: `${id}-error`, className: "error", role: "alert", hidden: true });
  const help = element("p", { id: `${id}-help`, className: "help" }, field.help);
  input.setAttribute("aria-describedby", `${error.id} ${help.id}`);
  return { ...field, input, error, box: element("div", { className: "field" }, head, input, ...list, error, help) };
}

export function build(described) {
  fields = new Map(described.map((field) => [field.key, made(field)]));
  const groups = new Map();
  byId("first").replaceChildren(...[...fields.values()].filter((field) => field.is_first).map(({ box }) => box));
  for (const { heading, box } of [...fields.values()].filter((field) => !field.is_first)) {
    if (!groups.has(heading)) groups.set(heading, element("details", {}, element("summary", {}, heading)));
    groups.get(heading).append(box);
  }
  byId("folded").replaceChildren(...groups.values());
  find((byId("find").value = ""));
}

// Bring a field out of its fold, so that all that makes up the problem is in sight.
export function unfold(key) {
  const box = fields.get(key)?.box;
  if (!box?.closest("details")) return;
  byId("first").append(box);
  box.hidden = false;
  for (const group of byId("folded").children) group.hidden ||= !group.querySelector(".field:not([hidden])");
}

// Returns the keys that have no field.
export function write(texts) {
  for (const [key, text] of Object.entries(texts)) {
    const field = fields.get(key);
    if (!field) continue;
    // A box of one line drops line breaks, and would run a list's numbers together.
    if (text.includes("\n") && !field.is_table) {
      fields.set(key, made({ ...field, is_table: true }));
      field.box.replaceWith(fields.get(key).box);
    }
    const { input } = fields.get(key);
    // A file may spell a choice in its own way. The server is the judge of it.
    if (input.options && ![...input.options].some((option) => option.value === text)) input.add(new Option(text));
    input.value = text;
    if (text) unfold(key);
  }
  return Object.keys(texts).filter((key) => !fields.has(key));
}

export function read() {
  const typed = [...fields].map(([key, { input }]) => [key, input.value.trim()]);
  return Object.fromEntries(typed.filter(([, text]) => text));
}

export function find(typed) {
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  for (const group of byId("folded").children) {
    const boxes = [...group.querySelectorAll(".field")];
    for (const box of boxes) box.hidden = !words.every((word) => box.textContent.toLowerCase().includes(word));
    group.hidden = boxes.every((box) => box.hidden);
    group.open = words.length > 0;
  }
  byId("unfound").hidden = !words.length || Boolean(byId("folded").querySelector("details:not([hidden])"));
}

export function clearError() {
  for (const { input, error } of fields.values()) {
    error.hidden = true;
    input.removeAttribute("aria-invalid");
  }
  byId("fault").hidden = true;
}

// At its field, or under the first fields if it has none. A value still to be typed is no mistake.
// Returns what was said, and whether it is one.
export function showError({ message, key }) {
  const all = [...fields.values()];
  const field = fields.get(key) ?? all.find((each) => each.key.startsWith(`${key}.`) && each.input.value);
  const words = message.split(/\W+/);
  const wanted = key === "" ? all.filter((each) => each.is_first && !each.input.value && words.includes(each.key)) : [];
  const isMissing = field ? !field.input.value && !field.default : wanted.length > 0;
  const isFolded = field?.box.closest("details") && !field.input.checkVisibility();
  if (isFolded && !isMissing) unfold(field.key);
  const place = !field || (isFolded && isMissing) ? byId("fault") : field.error;
  const empty = wanted.length ? `Still empty: ${wanted.map((each) => each.label.toLowerCase()).join(", ")}.\n` : "";
  Object.assign(place, { textContent: empty + sentence(message), hidden: false });
  place.classList.toggle("missing", isMissing);
  if (field && !isMissing) field.input.setAttribute("aria-invalid", "true");
  return [empty.trim() || sentence(message), !isMissing];
}
