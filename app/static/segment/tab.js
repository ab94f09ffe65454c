// The Segment tab: which cards it has, and where they go.

import { across, down, pane } from "../core/panes.js";
import { state, watch } from "../core/store.js";
import { traces } from "../diagnostics/traces.js";
import { player } from "../player/player.js";
import { channels } from "./channels.js";
import { featureMatrix } from "./matrix.js";
import { labelTable } from "./table.js";
import { bars } from "./timeline/bars.js";

const RIGHT = "0 0 clamp(250px, 24vw, 480px)";
const CHARTS_HEIGHT = "0 0 clamp(166px, 25vh, 300px)";
const TABLE_HEIGHT = "0 0 clamp(220px, 34vh, 440px)";

export function segmentTab() {
  const table = pane("Table", labelTable(), "2.15");
  const charts = [pane("Feature matrix", featureMatrix()), pane("Signals", channels(), "1.15")];
  const sampler = pane("Traces", traces(), RIGHT);
  const lower = across("", table, ...charts, sampler);
  const tab = down("1", across("1", pane("Bars", bars()), pane("Replay", player(), RIGHT)), lower);
  // The table takes the place of the charts, so that a row can be replayed without leaving it.
  watch(["showTable", "showSampler"], () => {
    for (const other of lower.children) other.hidden = (other === table) !== state.showTable;
    sampler.hidden ||= !state.showSampler;
    lower.style.setProperty("--size", state.showTable ? TABLE_HEIGHT : CHARTS_HEIGHT);
    if (state.showTable) table.expand();
  });
  tab.classList.add("segment-tab");
  return tab;
}
