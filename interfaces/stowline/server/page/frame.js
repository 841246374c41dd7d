// Shows one view at a time, and errors above it.

import { byId, html } from "../shared/dom.js";
import { sentence } from "./wording.js";

export function show(id) {
  for (const view of document.querySelectorAll(".view")) view.hidden = view.id !== id;
  byId("new-plan").hidden = id === "start" || id === "sign-in";
  byId("trouble").hidden = true;
  scrollTo(0, 0);
}

export function complain(error) {
  if (error.name === "AbortError") return;
  if (error.status === 401 && byId("sign-in").hidden) return show("sign-in");
  byId("trouble").textContent = sentence(error.message);
  byId("trouble").hidden = false;
  scrollTo(0, 0);
}

// Makes a handler whose failure the user gets to see.
export const guarded = (handler) => async (event) => {
  try {
    await handler(event);
  } catch (error) {
    complain(error);
  }
};

export function fillChoices(select, choices, value) {
  select.replaceChildren(...choices.map(([key, label]) => html("option", { value: key }, label)));
  select.value = value;
  return select;
}

export const fact = (label, value, note) =>
  html("div", {}, html("dt", {}, label), html("dd", {}, value), note && html("dd", { class: "note" }, note));
