// How this browser shows the page: the theme, the sidebar and the sampler.

import { addCommands, switchItem } from "../core/commands.js";
import { recall, remember } from "../core/preferences.js";
import { state, update } from "../core/store.js";
import { setTheme } from "../core/theme.js";

export function recallAppearance() {
  update({ showSidebar: !recall("sidebar hidden"), showSampler: Boolean(recall("sampler open")) });
}

export function showSidebar(isShown) {
  update({ showSidebar: isShown });
  remember("sidebar hidden", !isShown);
}

/** The sampler's settings, its traces and all its buttons come and go together. */
export function showSampler(isShown) {
  update({ showSampler: isShown });
  remember("sampler open", isShown);
  if (isShown) showSidebar(true);
}

function setDark(isDark) {
  setTheme(isDark ? "dark" : "light");
  remember("theme", state.theme);
}

export const windowItems = () => [
  switchItem("Sampler settings and traces", state.showSampler, showSampler),
  switchItem("Sidebar", state.showSidebar, showSidebar),
  switchItem("Dark theme", state.theme === "dark", setDark),
];

addCommands("View", windowItems);
