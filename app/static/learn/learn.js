// The Learn tab.

import { h } from "../core/dom.js";

export function learnTab() {
  return h("div.learn");
}
