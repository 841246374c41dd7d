// Shows how the list was read, and keeps the user's corrections.

import { byId, html } from "../shared/dom.js";
import { fillChoices } from "./frame.js";

const SIDES = ["length", "width", "height"];
const UNIT_CHOICES = [
  { id: "length-unit", option: "unit", like: "length", units: ["mm", "cm", "m", "in", "ft"] },
  { id: "weight-unit", option: "weight_unit", like: "weight", units: ["kg", "g", "t", "lb"] },
];

export class List {
  #setup;
  #changed;
  #columns = [];
  #corrections = new Map(); // From a field to its {letter, unit}, or to null if no column holds it.
  #layout = {};

  constructor(setup, changed) {
    this.#setup = setup;
    this.#changed = changed;
    for (const [id, option] of [["sheet", "sheet"], ["header-row", "header_row"]]) {
      byId(id).onchange = () => {
        if (option === "sheet") this.#layout = {};
        this.#layout[option] = byId(id).value;
        this.#corrections.clear();
        changed();
      };
    }
    for (const choice of UNIT_CHOICES) byId(choice.id).onchange = () => this.#setUnits(choice);
    byId("decimal").onchange = byId("encoding").onchange = changed;
  }

  reset() {
    this.#corrections.clear();
    this.#layout = {};
    for (const id of ["length-unit", "weight-unit", "decimal", "encoding"]) byId(id).value = "";
    byId("grid").replaceChildren();
    byId("list-settings").hidden = true;
  }

  options() {
    const columns = [...this.#corrections].map(([field, place]) => {
      const target = place ? [place.letter, place.unit].filter(Boolean).join(":") : "none";
      return ["column", `${field}=${target}`];
    });
    const marks = ["decimal", "encoding"].map((id) => [id, byId(id).value]);
    const units = UNIT_CHOICES.map(({ id, option }) => [option, byId(id).value]);
    return [...Object.entries(this.#layout), ...marks, ...units, ...columns];
  }

  draw(preview) {
    this.#columns = preview.columns;
    byId("list-settings").hidden = preview.kind === "job";
    byId("sheet-field").hidden = preview.sheets.length < 2;
    byId("encoding-field").hidden = preview.sheets.length > 0;
    const unsettled = preview.error && !this.#layout.sheet ? [["", "Choose…"]] : [];
    const sheets = preview.sheets.map((name) => [name, name]);
    fillChoices(byId("sheet"), [...unsettled, ...sheets], unsettled.length ? "" : (preview.sheet ?? this.#layout.sheet));
    byId("header-row").value = preview.header_row ?? this.#layout.header_row ?? "";
    for (const choice of UNIT_CHOICES) this.#drawUnits(choice, preview);

    const focused = document.activeElement.id;
    const used = (index) => ({ class: preview.columns[index].field ? "" : "ignored" });
    const row = (cells) => html("tr", {}, cells.map((cell, index) => html("td", used(index), cell)));
    const heads = preview.columns.map((column, index) => html("th", { ...used(index), scope: "col" }, this.#head(column)));
    const table = html("table", {}, html("thead", {}, html("tr", {}, heads)), html("tbody", {}, preview.rows.map(row)));
    byId("grid").replaceChildren(...(heads.length ? [table] : []));
    if (focused.startsWith("column-")) byId(focused)?.focus();
  }

  #measuredLike(field) {
    const [sample] = this.#setup.units[field];
    return this.#columns.filter((column) => this.#setup.units[column.field]?.includes(sample));
  }

  #drawUnits({ id, like, units }, preview) {
    const found = [...new Set(this.#measuredLike(like).map((column) => column.unit))];
    const lacking = Boolean(preview.error) && found.includes(null) && !byId(id).value;
    const first = lacking ? "Choose…" : found.length === 1 && found[0] && !byId(id).value ? `As found: ${found[0]}` : "As found";
    fillChoices(byId(id), [["", first], ...units.map((unit) => [unit, unit])], byId(id).value);
    byId(id).classList.toggle("needed", lacking && like === "length");
  }

  #head(column) {
    const { letter, field, unit, header } = column;
    const holds = html("select", { id: `column-${letter}`, "aria-label": `Column ${letter} holds` });
    fillChoices(holds, [["", "Ignore"], ...Object.entries(this.#setup.fields)], field ?? "");
    holds.title = holds.selectedOptions[0]?.textContent ?? "";
    holds.onchange = () => this.#setField(column, holds.value);
    const title = html("div", {}, html("i", {}, letter), html("span", { title: header }, header));
    if (field in this.#setup.units) {
      const units = [...new Set([unit ?? "", ...this.#setup.units[field]])].map((name) => [name, name || "unit?"]);
      const measure = html("select", { id: `column-${letter}-unit`, "aria-label": `Unit of column ${letter}` });
      fillChoices(measure, units, unit ?? "").onchange = () => {
        this.#corrections.set(field, { letter, unit: measure.value });
        this.#changed();
      };
      title.append(measure);
    }
    return [holds, title];
  }

  #setField(column, field) {
    const rival = this.#columns.find((other) => other !== column && field && other.field === field);
    const swaps = rival && SIDES.includes(field) && SIDES.includes(column.field);
    const unitOf = ({ letter }) => [...this.#corrections.values()].find((place) => place?.letter === letter)?.unit;
    const sameKind = String(this.#setup.units[field]) === String(this.#setup.units[column.field]);
    const place = { letter: column.letter, unit: sameKind ? unitOf(column) : undefined };
    if (column.field) this.#corrections.set(column.field, swaps ? { letter: rival.letter, unit: unitOf(rival) } : null);
    if (field) this.#corrections.set(field, place);
    if (rival) rival.field = swaps ? column.field : null;
    column.field = field || null;
    this.#changed();
  }

  // The user's word also holds against a header that names the wrong unit.
  #setUnits({ id, like }) {
    for (const { field, letter } of this.#measuredLike(like)) this.#corrections.set(field, { letter, unit: byId(id).value });
    this.#changed();
  }
}
