import js from "@eslint/js";
import globals from "globals";

export default [
  { files: ["app/static/**/*.js", "tests/static/*.js"], ...js.configs.recommended },
  { languageOptions: { globals: globals.browser } },
];
