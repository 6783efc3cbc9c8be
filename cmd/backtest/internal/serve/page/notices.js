// What the page has done to the user's files, said above the report until it is dismissed.

import { byId, el, fill, iconButton } from "./dom.js";
import { save, state } from "./state.js";

export function drawNotices() {
  const dismiss = () => {
    state.notices = [];
    save();
    drawNotices();
  };
  byId("notices").hidden = !state.notices.length;
  fill(byId("notices"), el("p", {}, state.notices.join(" ")), iconButton("remove", "Dismiss", dismiss));
}

/** Names a few things, and counts the rest. @param {string[]} names @returns {string} */
export function listOf(names) {
  const most = 4;
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}
