// The Export menu's training set. Its form is app/panels/training_set.py.

import { download } from "../core/files.js";
import { extendMenu } from "../core/overlays.js";
import { openPanel } from "../core/panels.js";
import { onEvent } from "../core/server.js";

export function offerTrainingSet() {
  const action = () => openPanel("training_set", "Training set");
  extendMenu("Export", () => [{ label: "Training set…", hint: "NPZ or CSV", action }]);
  onEvent("save_training_set", (options) => download("export_training_set", options));
}
