import js from "@eslint/js";
import globals from "globals";

// These are older than the checks. Every other script is linted, and opens with `// @ts-check`.
const UNCHECKED = `
  address api cells controls dom downloads drag gestures grid memory page pin plot
  present pump settings share site stage table-editor terms theme tracks views`.trim().split(/\s+/);

const typeChecked = {
  create: (context) => ({
    Program(node) {
      if (!context.sourceCode.text.startsWith("// @ts-check\n")) context.report({ node, message: "Open with // @ts-check." });
    },
  }),
};

export default [
  { ignores: [".venv/", "build/", "assets/boot.js", ...UNCHECKED.map((name) => `assets/js/${name}.js`)] },
  js.configs.recommended,
  {
    files: ["assets/**/*.js"],
    languageOptions: { ecmaVersion: 2022, globals: globals.browser }, // Safari 15.4 reads no later.
    plugins: { own: { rules: { "type-checked": typeChecked } } },
    rules: { "own/type-checked": "error", eqeqeq: "error", "prefer-const": "error" },
  },
  { files: ["tests/js/*.js"], languageOptions: { globals: globals.node } },
];
